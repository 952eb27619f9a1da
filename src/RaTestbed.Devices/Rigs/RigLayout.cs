using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>What a rig is, as its file says, without its devices.</summary>
/// <param name="Name">The user's name for it.</param>
/// <param name="FrequencyHz">The carrier.</param>
/// <param name="Array">
/// Positions, patterns and rotation limits. An element with no rotator has both limits at zero.
/// </param>
/// <param name="Channels">The nominal shifter and attenuator of each element.</param>
internal sealed record RigLayout(string Name, double FrequencyHz, ArrayModel Array, FrontEnd Channels)
{
    /// <summary>Calibration fits about 26 numbers for each element at once, which sets this limit.</summary>
    public const int MaxElements = 64;

    public int Count => Channels.Count;

    public double ProbeMinDeg { get; init; }

    public double ProbeMaxDeg { get; init; } = 180;

    /// <summary>
    /// What one 0 dBi antenna reads through a nominal, unattenuated channel, where the rig file says.
    /// </summary>
    public double? IsotropicDbm { get; init; }

    /// <summary>
    /// The standard uncertainty of that level, or of a known antenna's gain, where the rig file says.
    /// </summary>
    public double? IsotropicUncertaintyDb { get; init; }

    /// <summary>
    /// Everything whose change voids a calibration, by a name that users know, such as "frequency_hz" or
    /// "rotators[1].driver": frequency, geometry, patterns and tables (as a digest of their values) and device
    /// settings. Not names, addresses or timeouts.
    /// </summary>
    public TraitSet Traits { get; init; } = new();
}
