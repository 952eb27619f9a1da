using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// A beam that steering has set, with the gains that the calibration predicts. No reading checks them.
/// </summary>
/// <param name="Scene">What it is for.</param>
/// <param name="Beam">Its codes, and the angles at which the elements stood then.</param>
/// <param name="MinGainDb">The weakest signal's gain.</param>
/// <param name="MaxInterfererDb">The highest gain toward an interferer. Null where there is none.</param>
/// <param name="Forecast">How far the truth may lie from those.</param>
internal sealed record SteeredBeam(Scene Scene, Beam Beam, double MinGainDb, double? MaxInterfererDb, Forecast Forecast)
{
    /// <summary>What must be said of this beam in particular.</summary>
    public IReadOnlyList<Notice> Notices => [.. Caveats.OfSeparation(MinGainDb, MaxInterfererDb)];

    public bool MeetsCap => !(MaxInterfererDb > Scene.CapDb);
}
