namespace RaTestbed.Routines;

/// <summary>
/// What calibration found of the rig's steadiness and surroundings. Errors are rms, of each element's response, as a
/// share of it: 0.017 is one degree, or 0.15 dB.
/// </summary>
/// <param name="StateError">
/// What the shifters' and attenuators' states do that their calibrated tables do not say.
/// </param>
/// <param name="Repeatability">The change when the rotators leave a pose and come back.</param>
/// <param name="ChannelDrift">The channels' drift against each other while the calibration ran.</param>
/// <param name="ReferenceError">The uncertainty of the reference poses' responses.</param>
/// <param name="LeakDbm">What reaches the receiver past the channels. Null where none was found.</param>
/// <param name="DriftDbPerReading">The mean pace of the level's drift.</param>
/// <param name="OutlierShare">The share of the readings that were set aside.</param>
internal sealed record RangeConditions(
    double StateError,
    double Repeatability,
    double ChannelDrift,
    double ReferenceError,
    double? LeakDbm,
    double DriftDbPerReading,
    double OutlierShare
)
{
    /// <summary>
    /// How far the responses at a reference pose lie from those stored, on a rig that has not changed.
    /// </summary>
    public double Unsteadiness => double.Hypot(ReferenceError, double.Hypot(Repeatability, ChannelDrift));
}

/// <summary>How a receiver's phases are used.</summary>
/// <param name="Conjugated">They are taken with the other sign.</param>
/// <param name="NoiseDeg">The rms scatter of a strong reading's phase.</param>
internal sealed record PhaseCalibration(bool Conjugated, double NoiseDeg);

/// <summary>What limits a rig.</summary>
/// <param name="DeepestNullDb">The lowest cap that a run can be expected to meet and hold, as array gain.</param>
/// <param name="GainUncertaintyDb">The standard uncertainty to expect of a full beam's gain.</param>
/// <param name="Limits">The causes, the worst first.</param>
/// <param name="Advice">The one change that would help most.</param>
internal sealed record RangeReport(
    double DeepestNullDb,
    double GainUncertaintyDb,
    IReadOnlyList<RangeLimit> Limits,
    string Advice
);

/// <param name="Cause">What it is.</param>
/// <param name="NullDb">The lowest cap that this cause alone would allow.</param>
/// <param name="Evidence">What was measured, as a phrase for the user.</param>
internal sealed record RangeLimit(LimitCause Cause, double NullDb, string Evidence);

internal enum LimitCause
{
    Floor,
    Leakage,
    StateErrors,
    CodeSteps,
    Repeatability,
    Drift,
}
