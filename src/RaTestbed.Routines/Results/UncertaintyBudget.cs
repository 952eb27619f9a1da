namespace RaTestbed.Routines;

/// <summary>
/// The standard uncertainties of one measured gain, by cause, in dB. They are taken as independent. A null is a cause
/// whose size is not known, and which is therefore left out.
/// </summary>
/// <param name="NoiseDb">The scatter of the mean of the readings.</param>
/// <param name="FloorDb">The receiver's floor, which adds to the reading and is not subtracted.</param>
/// <param name="RepeatabilityDb">What setting the same beam again may change.</param>
/// <param name="LinearityDb">The receiver's law, between the reference level and this one.</param>
/// <param name="DriftDb">
/// The level's change since the reference was valid, of which any part may be the instruments'.
/// </param>
/// <param name="ReferenceDb">The isotropic level.</param>
internal sealed record UncertaintyBudget(
    double NoiseDb,
    double FloorDb,
    double? RepeatabilityDb,
    double? LinearityDb,
    double DriftDb,
    double? ReferenceDb
)
{
    /// <summary>The causes that scale every reading of a level alike, so that a prediction shares them.</summary>
    public double ScaleDb => double.Hypot(double.Hypot(LinearityDb ?? 0, ReferenceDb ?? 0), DriftDb);

    public double CombinedDb =>
        double.Hypot(double.Hypot(NoiseDb, FloorDb), double.Hypot(RepeatabilityDb ?? 0, ScaleDb));
}
