using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>One reading, or the mean of some, as the receiver showed it: before its law is taken out.</summary>
/// <param name="Setting">The rig's state.</param>
/// <param name="Power">In milliwatts.</param>
/// <param name="Repeats">How many readings were averaged.</param>
/// <param name="Index">The place in the job of the last of them.</param>
/// <param name="Phase">Null from a receiver that reads power alone.</param>
internal sealed record RawSample(Setting Setting, double Power, int Repeats, int Index, RelativePhase? Phase)
{
    public double Amplitude => Math.Sqrt(Power);
}

/// <summary>The responses at one pose, and the samples that gave them.</summary>
internal sealed record PoseResponses(Geometry Geometry, IReadOnlyList<RawSample> Samples, ResponseFit Fit)
{
    public Source Source => Geometry.Source;

    public Pose Pose => Geometry.Pose;
}
