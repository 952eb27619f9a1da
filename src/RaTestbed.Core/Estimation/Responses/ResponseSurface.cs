using System.Numerics;
using System.Runtime.CompilerServices;
using static RaTestbed.Core.ResponseModel;

namespace RaTestbed.Core;

/// <summary>
/// A <see cref="ResponseModel"/> with values for its unknowns, standing at one pose. Turning an element works out again
/// only what that changes, so a search can try many thousands of poses.
/// </summary>
internal sealed class ResponseSurface(ResponseModel model, Complex[] unknowns)
{
    private const int Scatterings = PairFunctions * Harmonics;

    private readonly Complex[] harmonics = new Complex[model.Elements.Count * Harmonics];

    // Each pair function as a series in the receiving element's rotation alone, with the scattering one's put in.
    private readonly Complex[] scattered = new Complex[model.Elements.Count * Scatterings];
    private readonly Complex[] direct = new Complex[model.Elements.Count];

    /// <summary>Valid once every element has been turned somewhere.</summary>
    public Complex[] Responses { get; } = new Complex[model.Elements.Count];

    [MethodImpl(Kernels.Hot)]
    public void Turn(int n, double commandDeg)
    {
        ExpectedElement element = model.Elements[n];
        Span<Complex> own = harmonics.AsSpan(n * Harmonics, Harmonics);
        model.FillHarmonics(element.RotationDeg(commandDeg), own);
        for (int k = 0; k < Scatterings; k++)
            scattered[(n * Scatterings) + k] = Fields.Sum(own, unknowns.AsSpan(k * Harmonics, Harmonics));
        int at = OwnAt(n);
        direct[n] =
            (element.Expected(commandDeg) * (1 + (element.Change * unknowns[at + Harmonics])))
            + (
                element.Peak
                * (
                    Fields.Sum(own, unknowns.AsSpan(at, Harmonics))
                    + (model.PatternSize * Fields.Sum(own, unknowns.AsSpan(PatternAt, Harmonics)))
                    + (element.Change * unknowns[at + Harmonics + 1])
                )
            );
        foreach (int reached in model.Reached[n])
            Responses[reached] = direct[reached] + (model.Elements[reached].Peak * Coupled(reached));
    }

    [MethodImpl(Kernels.Hot)]
    private Complex Coupled(int n)
    {
        ReadOnlySpan<Complex> own = harmonics.AsSpan(n * Harmonics, Harmonics);
        Complex sum = 0;
        foreach (ref readonly ScatterPath path in model.Paths[n].AsSpan())
        {
            int at = (path.From * Scatterings) + (path.Function * Harmonics);
            sum += path.Far * Fields.Sum(own, scattered.AsSpan(at, Harmonics));
            sum += path.Near * Fields.Sum(own, scattered.AsSpan(at + Harmonics, Harmonics));
        }

        return sum;
    }
}
