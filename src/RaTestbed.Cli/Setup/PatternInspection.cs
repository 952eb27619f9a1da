using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Records;
using static RaTestbed.Cli.Inspection;

namespace RaTestbed.Cli;

internal static class PatternInspection
{
    private const double DepthDb = 40;

    public static Inspection Of(PatternReading reading)
    {
        PatternFilePoint peak = reading.Peak;
        double? beamwidthDeg = reading.BeamwidthDeg;
        Fact[] facts =
        [
            new("Pattern", $"{reading.Format}: {reading.Column}"),
            new("Frequency", reading.FrequencyHz is { } hertz ? Numerals.ShowFrequency(hertz) : null),
            new("Peak gain", $"{TerminalText.Fixed(reading.PeakGainDbi)} dBi"),
            new("Cut", reading.Cut == reading.Cuts ? reading.Cut : $"{reading.Cut} (the file has {reading.Cuts})"),
            new("Angle", reading.Angle),
            new(
                "Boresight",
                $"at {TerminalText.Short(reading.BoresightDeg)} degrees; "
                    + $"the file's angle {(reading.Reversed ? "falls" : "rises")} as psi rises"
            ),
            new(
                "Samples",
                $"{reading.Points.Count}, "
                    + $"{(reading.HasPhase ? "with phase" : "without phase, which is taken as constant")}"
            ),
            new(
                "Beam",
                $"{TerminalText.Fixed(peak.GainDbi)} dBi at {TerminalText.Short(peak.AngleDeg)} degrees off boresight"
                    + (beamwidthDeg is { } width ? $", {TerminalText.Fixed(width, 0)} degrees wide at -3 dB" : "")
            ),
            .. ColumnFacts(reading.Columns),
        ];
        JsonObject members = new()
        {
            ["kind"] = "pattern",
            ["format"] = reading.Format,
            ["columns"] = ColumnMembers(reading.Columns),
            ["peak_gain_dbi"] = Tidy(reading.PeakGainDbi),
            ["column"] = reading.Column,
            ["frequency_hz"] = reading.FrequencyHz,
            ["cut"] = reading.Cut,
            ["boresight_deg"] = Tidy(reading.BoresightDeg),
            ["reversed"] = reading.Reversed,
            ["cut_peak_gain_dbi"] = Tidy(peak.GainDbi),
            ["cut_peak_deg"] = peak.AngleDeg,
            ["beamwidth_deg"] = beamwidthDeg is { } known ? Tidy(known) : null,
            ["has_phase"] = reading.HasPhase,
            ["angles_deg"] = List(reading.Points, point => point.AngleDeg),
            ["gains_dbi"] = List(reading.Points, point => Tidy(point.GainDbi)),
            ["phases_deg"] = reading.HasPhase ? List(reading.Points, point => Tidy(point.PhaseDeg)) : null,
        };

        // Markers show the samples where they are few enough to tell apart.
        Series[] samples =
            reading.Points.Count > 90
                ? []
                :
                [
                    Series.Of(
                        "Samples in the file",
                        reading.Points.Select(point => (point.AngleDeg, point.GainDbi)),
                        Drawn.Markers
                    ),
                ];
        Chart chart = Chart(
            [Curve(samples.Length > 0 ? "As the rig uses it" : "", reading.Pattern), .. samples],
            peak.GainDbi
        );
        return new(facts, chart, members) { Warnings = reading.Warnings, Questions = reading.Questions };
    }

    public static Series Curve(string name, ElementPattern pattern) =>
        Series.Of(
            name,
            Enumerable.Range(-360, 721).Select(halves => (halves / 2.0, Units.Db(pattern.Response(halves / 2.0))))
        );

    public static Chart Chart(IReadOnlyList<Series> series, double peakDbi)
    {
        double top = 5 * Math.Ceiling((peakDbi + 0.5) / 5);
        return new("Angle off boresight (degrees)", "Element gain (dBi)", series)
        {
            XRange = new(-180, 180),
            XTickStep = 45,
            YRange = new(top - DepthDb, top),
        };
    }
}
