namespace RaTestbed.Core;

/// <summary>The standard uncertainty of a complex factor's logarithm: nepers and radians.</summary>
internal readonly record struct LogSpread(double Level, double Phase);

/// <summary>How well one channel's tables are known, state by state.</summary>
/// <param name="Shifter">Each shifter state against state 0.</param>
/// <param name="Attenuator">Each attenuator state against the loudest.</param>
/// <param name="MeanShifter">
/// The mean of all shifter states against state 0. Every response fitted with the table shares this error.
/// </param>
/// <param name="StateError">The rms error of a shifter state against that mean.</param>
internal sealed record ChannelSpread(
    LogSpread[] Shifter,
    LogSpread[] Attenuator,
    LogSpread MeanShifter,
    double StateError
);
