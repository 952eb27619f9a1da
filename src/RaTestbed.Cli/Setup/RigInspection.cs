using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Records;
using static RaTestbed.Cli.Inspection;

namespace RaTestbed.Cli;

internal static class RigInspection
{
    private const int MostCurves = 6;

    public static Inspection Of(LoadedRig rig)
    {
        RigLayout layout = rig.Layout;
        IReadOnlyList<Element> elements = layout.Array.Elements;
        Fact[] facts =
        [
            new("Rig", layout.Name + (rig.ReadingsAreSimulated ? " (simulated)" : "")),
            new("Frequency", Numerals.ShowFrequency(layout.FrequencyHz)),
            new(
                "Positions",
                $"{string.Join(' ', elements.Select(element => TerminalText.Short(element.PositionWavelengths)))} "
                    + "wavelengths"
            ),
            .. Alike("Pattern", n => elements[n].Failed ? "failed" : Describe(elements[n].Pattern)),
            .. Alike("Rotation", n => Rotation(elements[n])),
            .. Alike("Shifter", n => States(layout.Channels[n].Shifter)),
            .. Alike("Attenuator", n =>
                layout.Channels[n] is { Attenuator.Count: > 1 } channel
                    ? $"{States(channel.Attenuator)}, "
                        + $"to {TerminalText.Short(-Units.Db(channel.NominalPowers.Min()))} dB"
                    : "none"
            ),
            new(
                "Probe",
                $"{TerminalText.Short(layout.ProbeMinDeg)} to {TerminalText.Short(layout.ProbeMaxDeg)} degrees"
            ),
            new(
                "Isotropic",
                layout.IsotropicDbm is { } level
                    ? $"{TerminalText.Short(level)} dBm"
                    : "not given; calibration finds it"
            ),
            new("Devices", string.Join(", ", rig.Parts.All.Select(device => device.Name))),
            .. rig.Links.Select(link => new Fact("Link", $"{link.Key} at {link.Value}")),
        ];
        JsonObject members = new()
        {
            ["kind"] = "rig",
            ["name"] = layout.Name,
            ["frequency_hz"] = layout.FrequencyHz,
            ["simulated"] = rig.ReadingsAreSimulated,
            ["isotropic_dbm"] = layout.IsotropicDbm,
            ["probe_min_deg"] = layout.ProbeMinDeg,
            ["probe_max_deg"] = layout.ProbeMaxDeg,
            ["elements"] = List(elements.Zip(layout.Channels), pair => Member(pair.First, pair.Second)),
            ["devices"] = List(rig.Parts.All, device => device.Name),
            ["links"] = Map(rig.Links),
            ["files"] = List(rig.Source.Files.Keys, name => name),
            ["traits"] = Map(layout.Traits),
        };
        Series[] curves =
        [
            .. Groups(n => elements[n].Pattern)
                .Take(MostCurves)
                .Select(group => PatternInspection.Curve($"Elements {DeviceTable.Ranges(group)}", group.Key)),
        ];
        Chart chart = PatternInspection.Chart(curves, elements.Max(element => element.Pattern.PeakGainDbi));
        return new(facts, chart, members) { Warnings = rig.Warnings, Notices = rig.Notices };

        IEnumerable<IGrouping<T, int>> Groups<T>(Func<int, T> of) =>
            Enumerable.Range(1, layout.Count).GroupBy(number => of(number - 1));

        IEnumerable<Fact> Alike(string label, Func<int, string?> describe) =>
            Groups(describe).Select(group => new Fact($"{label} {DeviceTable.Ranges(group)}", group.Key));
    }

    private static JsonObject Member(Element element, Channel channel) =>
        new()
        {
            ["position_wavelengths"] = Tidy(element.PositionWavelengths),
            ["peak_gain_dbi"] = Tidy(element.Pattern.PeakGainDbi),
            ["min_deg"] = element.MinDeg,
            ["max_deg"] = element.MaxDeg,
            ["step_deg"] = Tidy(element.StepDeg),
            ["shared_rotator"] = element.SharedRotator,
            ["failed"] = element.Failed,
            ["phase_states"] = channel.Shifter.Count,
            ["attenuator_states"] = channel.Attenuator.Count,
        };

    private static JsonObject Map(IReadOnlyDictionary<string, string> values) =>
        new(values.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));

    private static string Describe(ElementPattern pattern) =>
        (
            pattern is TabulatedPattern table ? $"{table.AnglesDeg.Length} samples"
            : pattern == ElementPattern.ThreeGpp ? "3GPP"
            : "isotropic"
        ) + $", {TerminalText.Fixed(pattern.PeakGainDbi)} dBi";

    private static string States(StateTable table) =>
        table.Bits is { } bits ? $"{bits} bits" : $"{table.Count} measured states";

    private static string Rotation(Element element) =>
        element is { MinDeg: 0, MaxDeg: 0 }
            ? "none"
            : $"{TerminalText.Short(element.MinDeg)} to {TerminalText.Short(element.MaxDeg)} degrees"
                + (element.StepDeg >= 0.005 ? $" in steps of {TerminalText.Short(element.StepDeg)}" : "")
                + (element.SharedRotator is { } first ? $", on the motor of element {first}" : "");
}
