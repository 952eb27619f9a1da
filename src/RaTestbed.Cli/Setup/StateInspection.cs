using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Records;
using static RaTestbed.Cli.Inspection;

namespace RaTestbed.Cli;

internal static class StateInspection
{
    public static Inspection Of(StateReading reading)
    {
        IReadOnlyList<MeasuredState> states = reading.States;
        double[] steps = [.. states.Zip(states.Skip(1), (from, to) => Units.WrapDeg(to.PhaseDeg - from.PhaseDeg))];
        Fact[] facts =
        [
            new("State table", reading.Format),
            new("Frequency", reading.FrequencyHz is { } hertz ? Numerals.ShowFrequency(hertz) : null),
            new(
                "States",
                $"{states.Count}, from {TerminalText.Short(states[0].Control)} to "
                    + $"{TerminalText.Short(states[^1].Control)} "
                    + $"by {reading.Control}"
            ),
            new(
                "Phase",
                reading.HasPhase
                    ? $"spans {TerminalText.Fixed(reading.PhaseSpanDeg, 1)} degrees, "
                        + $"in steps of {Range(steps.Min(), steps.Max())}"
                    : "not given, and taken as constant"
            ),
            new(
                "Loss",
                reading.HasGain
                    ? $"{Range(-reading.MaxGainDb, -reading.MinGainDb)} dB; a rig counts it from the least"
                    : "not given, and taken as constant"
            ),
            .. ColumnFacts(reading.Columns),
        ];
        JsonObject members = new()
        {
            ["kind"] = "states",
            ["format"] = reading.Format,
            ["columns"] = ColumnMembers(reading.Columns),
            ["frequency_hz"] = reading.FrequencyHz,
            ["phase_span_deg"] = Tidy(reading.PhaseSpanDeg),
            ["min_loss_db"] = Tidy(-reading.MaxGainDb),
            ["max_loss_db"] = Tidy(-reading.MinGainDb),
            ["states"] = List(states, state => new JsonObject
            {
                ["control"] = state.Control,
                ["gain_db"] = Tidy(state.GainDb),
                ["phase_deg"] = Tidy(state.PhaseDeg),
            }),
        };

        // The chart shows what the part is for: its phase, unless its loss changes more, with a decibel counted as 12
        // degrees.
        bool shifts = reading.PhaseSpanDeg > 12 * (reading.MaxGainDb - reading.MinGainDb);
        double unwrappedDeg = 0;
        double[] values = shifts
            ? [0, .. steps.Select(step => unwrappedDeg += step)]
            : [.. states.Select(state => -state.GainDb)];
        var series = new Series("", [.. states.Select(state => state.Control)], values, Drawn.LineAndMarkers);
        return new(
            facts,
            new Chart("Control value", shifts ? "Phase from the first state (degrees)" : "Loss (dB)", [series]),
            members
        )
        {
            Warnings = reading.Findings.Warnings,
            Questions = reading.Findings.Questions,
        };
    }

    private static string Range(double from, double to) =>
        string.Join(" to ", new[] { TerminalText.Short(from), TerminalText.Short(to) }.Distinct());
}
