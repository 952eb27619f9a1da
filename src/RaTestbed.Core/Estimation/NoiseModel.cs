namespace RaTestbed.Core;

/// <summary>
/// How a reading scatters about the field that a model gives. Fits work on amplitudes, where the floor and the tables'
/// errors both add nearly normal noise, even in a null. Powers are in milliwatts.
/// </summary>
/// <param name="NoiseDb">The scatter of a strong reading.</param>
/// <param name="FloorPower">The receiver's own noise.</param>
/// <param name="TableError">The rms error of a channel's transfer, as a share of it.</param>
internal sealed record NoiseModel(double NoiseDb, double FloorPower, double TableError)
{
    /// <summary>What reaches the receiver past the channels, at a phase that is not known.</summary>
    public double LeakPower { get; init; }

    /// <summary>The scatter of a strong reading's phase, in radians.</summary>
    public double PhaseNoise { get; init; }

    /// <summary>Tables with 2% of error leave nulls only 34 dB under an element, and move a beam by 0.05 dB.</summary>
    public bool IsRough => TableError > 0.02;

    /// <summary>The scatter of a strong reading's amplitude, as a share of it.</summary>
    public double LevelNoise => NoiseDb / Units.DbPerNeper;

    /// <summary>
    /// The mean square of the field that the model leaves out. Reading again does not average it away.
    /// </summary>
    /// <param name="incoherentPower">The sum of the powers that the channels add.</param>
    public double Unmodelled(double incoherentPower) => (TableError * TableError * incoherentPower) + LeakPower;

    /// <summary>What the receiver alone does to the mean of some readings of this power.</summary>
    public Scatter OfReceiver(double power, int repeats) =>
        new(
            ((LevelNoise * LevelNoise * power) + (FloorPower / 2)) / repeats,
            ((PhaseNoise * PhaseNoise * power) + (FloorPower / 2)) / repeats,
            FloorPower * (1 - (0.5 / repeats))
        );

    public Scatter Of(Sample sample, double incoherentPower) =>
        OfReceiver(sample.Power, sample.Repeats).Plus(Unmodelled(incoherentPower) / 2);
}

/// <summary>The variances of one sample's field.</summary>
/// <param name="Along">That of its amplitude.</param>
/// <param name="Across">That at right angles to it, which only a phase shows.</param>
/// <param name="Pedestal">What noise adds where power alone is read: E[amplitude]^2 = |field|^2 + this.</param>
internal readonly record struct Scatter(double Along, double Across, double Pedestal)
{
    public Scatter Plus(double variance) => new(Along + variance, Across + variance, Pedestal);
}
