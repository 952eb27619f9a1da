using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>How steering goes. The first status says that the rig is ready, and has no beam yet.</summary>
/// <param name="CalibrationId">The calibration that predicts its gains.</param>
/// <param name="Doubts">What is doubtful about that calibration.</param>
internal sealed record SteeringStatus(string CalibrationId, IReadOnlyList<Notice> Doubts)
{
    public IReadOnlyList<Notice> Notices => [Notice.Unchecked(), .. Doubts, .. Beam?.Notices ?? []];

    public SteeredBeam? Beam { get; init; }

    /// <summary>How many directions have been set.</summary>
    public int Followed { get; init; }

    /// <summary>The rotators have not yet reached the best angles for the latest direction.</summary>
    public bool Turning { get; init; }
}
