using RaTestbed.Core;

namespace RaTestbed.Files;

internal enum StateKind
{
    Shifter,
    Attenuator,
}

/// <summary>How a table of a shifter's or an attenuator's states was understood.</summary>
/// <param name="Format">The format's name, for users.</param>
/// <param name="Control">What sets the state, for users.</param>
/// <param name="States">By rising control value.</param>
internal sealed record StateReading(string Format, string Control, IReadOnlyList<MeasuredState> States)
{
    public const int MaxStates = 4096;

    /// <summary>Null where the table has no frequencies.</summary>
    public double? FrequencyHz { get; init; }

    /// <summary>What became of each column. Empty for a folder.</summary>
    public IReadOnlyList<ColumnUse> Columns { get; init; } = [];

    public required Findings Findings { get; init; }

    public bool HasGain { get; init; } = true;

    public bool HasPhase { get; init; } = true;

    public double MinGainDb => States.Min(state => state.GainDb);

    public double MaxGainDb => States.Max(state => state.GainDb);

    /// <summary>The arc that holds every state's phase: a full turn less the widest gap.</summary>
    public double PhaseSpanDeg
    {
        get
        {
            double[] phases = [.. States.Select(state => Units.WrapDeg(state.PhaseDeg)).Order()];
            return 360 - phases.Zip([.. phases[1..], phases[0] + 360], (from, to) => to - from).Max();
        }
    }

    /// <summary>The states, with <paramref name="referenceDb"/> as unity.</summary>
    public StateTable Table(double referenceDb)
    {
        double[] controls = [.. States.Select(state => state.Control)];
        return new([.. States.Select(state => Units.Phasor(state.GainDb - referenceDb, state.PhaseDeg))])
        {
            Controls = controls.Index().All(control => control.Item == control.Index) ? null : controls,
        };
    }
}

internal readonly record struct MeasuredState(double Control, double GainDb, double PhaseDeg)
{
    /// <summary>
    /// The state at one frequency of a rising sweep. Gain and phase are interpolated apart, because the delay of cables
    /// turns the phase between points, and a straight line in the complex plane would show that as loss.
    /// </summary>
    public static MeasuredState At(
        double control,
        IEnumerable<TransferSample> sweep,
        double? frequencyHz,
        Func<string, InputException> error
    )
    {
        TransferSample first = sweep.First();
        TransferSample last = sweep.Last();
        string band =
            first.Hertz == last.Hertz
                ? $"only {Numerals.ShowFrequency(first.Hertz)}"
                : $"{Numerals.ShowFrequency(first.Hertz)} to {Numerals.ShowFrequency(last.Hertz)}";
        double wanted = frequencyHz
            ?? (
                first.Hertz == last.Hertz
                    ? first.Hertz
                    : throw error(
                        $"it covers {band}. Choose one with --frequency, as in --frequency 2.4GHz. "
                            + "A rig uses its frequency_hz."
                    )
            );
        const double Rounding = 1e-9;
        if (wanted < first.Hertz * (1 - Rounding) || wanted > last.Hertz * (1 + Rounding))
            throw error($"it covers {band}, not {Numerals.ShowFrequency(wanted)}. Measure the part at that frequency.");

        TransferSample below = sweep.LastOrDefault(point => point.Hertz <= wanted, first);
        TransferSample above = sweep.FirstOrDefault(point => point.Hertz >= wanted, last);
        double share = above.Hertz > below.Hertz ? (wanted - below.Hertz) / (above.Hertz - below.Hertz) : 0;
        double turnDeg = Units.WrapDeg(Units.PhaseDeg(above.Transfer) - Units.PhaseDeg(below.Transfer));
        if (Math.Abs(turnDeg) > 120 && Math.Min(share, 1 - share) > 1e-3)
        {
            throw error(
                $"its phase turns too far between the points around {Numerals.ShowFrequency(wanted)} to "
                    + "be interpolated. "
                    + "Measure with finer steps."
            );
        }

        double magnitude = double.Lerp(below.Transfer.Magnitude, above.Transfer.Magnitude, share);
        return new(
            control,
            Units.Db(magnitude * magnitude),
            Units.WrapDeg(Units.PhaseDeg(below.Transfer) + (share * turnDeg))
        );
    }
}
