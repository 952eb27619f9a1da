using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>Reads the [array] table.</summary>
internal static class ArrayReader
{
    private const double LightMmPerS = 299_792_458e3;

    /// <summary>The elements, with no rotators yet.</summary>
    public static Element[] Read(RigTable table, double frequencyHz, RigImports imports, RigTraits traits)
    {
        int? count = table.Whole("elements", 1, RigLayout.MaxElements);
        (string key, double[] positions) = Positions(table, count, LightMmPerS / frequencyHz);
        imports.Notices.AddRange(
            Spacing.Doubts(positions, key, key.EndsWith("_mm", StringComparison.Ordinal) ? frequencyHz : null)
        );
        IReadOnlyList<int> failed = table.Wholes("failed", 1, positions.Length) ?? [];
        if (failed.Distinct().Count() == positions.Length)
            throw table.Error("failed", "every element is listed. At least one must work.");
        IReadOnlyList<ElementPattern> patterns = imports.Patterns(table, "pattern", positions.Length)
            ?? [.. positions.Select(_ => ElementPattern.ThreeGpp)];
        table.RefuseUnknownKeys();

        traits.Add("array.elements", positions.Length);
        traits.Add("array.positions_wavelengths", positions);
        traits.Add("array.pattern", patterns);
        traits.Add("array.failed", failed.Distinct().Order().Select(number => (double)number));
        return
        [
            .. positions.Select(
                (position, n) =>
                    new Element(position, patterns[n])
                    {
                        MinDeg = 0,
                        MaxDeg = 0,
                        Failed = failed.Contains(n + 1),
                    }
            ),
        ];
    }

    private static (string Key, double[] Wavelengths) Positions(RigTable table, int? count, double wavelengthMm)
    {
        Placement[] ways =
        [
            new(
                "spacing_wavelengths",
                table.Number("spacing_wavelengths", 1e-3, 1e3) is { } wavelengths ? [wavelengths] : null
            ),
            new("spacing_mm", table.Number("spacing_mm", 1e-2, 1e6) is { } mm ? [mm] : null),
            new("positions_wavelengths", table.Numbers("positions_wavelengths", -1e5, 1e5)),
            new("positions_mm", table.Numbers("positions_mm", -1e7, 1e7)),
        ];
        Placement[] given = [.. ways.Where(way => way.Values is not null)];
        if (given.Length > 1)
            throw table.Error(given[1].Key, $"{given[0].Key} already places the elements. Keep one of the two.");

        (string key, IReadOnlyList<double>? values) = given.FirstOrDefault(new Placement("spacing_wavelengths", [0.5]));
        double unit = key.EndsWith("_mm", StringComparison.Ordinal) ? 1 / wavelengthMm : 1;
        if (key.StartsWith("spacing", StringComparison.Ordinal))
        {
            return (
                key,
                [
                    .. Enumerable
                        .Range(0, count ?? throw table.Missing("elements", "the number of antennas"))
                        .Select(n => n * values![0] * unit),
                ]
            );
        }

        if (values!.Count != (count ?? Math.Clamp(values.Count, 1, RigLayout.MaxElements)))
        {
            throw table.Error(
                key,
                $"there are {values.Count} positions. "
                    + $"Give one for each element (at most {RigLayout.MaxElements}), with decimal points."
            );
        }

        if (values.CountBy(value => value).FirstOrDefault(place => place.Value > 1) is { Value: > 1 } twice)
            throw table.Error(key, Invariant($"two elements are at {twice.Key}. Give each its own place."));
        return (key, [.. values.Select(value => value * unit)]);
    }

    /// <summary>One of the keys that can place the elements, and its values where the file has it.</summary>
    private sealed record Placement(string Key, IReadOnlyList<double>? Values);
}
