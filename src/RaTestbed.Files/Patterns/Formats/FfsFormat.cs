using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// CST's far-field source: three powers and the frequency for each block, then the blocks. Each has its counts, and
/// rows of phi, theta, E_theta and E_phi, as peak values at 1 m. Programs word the comments freely, so only numbers
/// count.
/// </summary>
internal static class FfsFormat
{
    private const double FreeSpaceOhms = 376.730313;
    private const int NumbersPerFrequency = 4;
    private const double LowestHz = 1e5;

    // A coarse grid sums to the radiated power no better than this.
    private const double PowerToleranceDb = 2;

    public static bool Recognises(TextFile file) =>
        file
            .Lines.Take(20)
            .Any(line =>
                line.Text.Replace('\u00A0', ' ').Contains("Farfield Source File", StringComparison.OrdinalIgnoreCase)
            );

    public static PatternFile Read(TextFile file, PatternOptions options, Findings findings)
    {
        var store = new SampleStore(file);
        List<double> header = [];
        List<double?> promised = [];
        foreach ((int number, string whole) in file.Lines)
        {
            string line = whole.Split("//", 2)[0];
            if (line.Contains("Multipole", StringComparison.OrdinalIgnoreCase))
            {
                throw file.Error(
                    number,
                    "this source holds multipoles, which are not read. Export it with the data type Farfield."
                );
            }
            bool inHeader = store.Blocks.Count == 0;
            switch (inHeader && Numerals.Parse(line) is { } single ? [single] : Numerals.Row(line))
            {
                case []:
                case null when inHeader:
                    break;
                case [double value] when inHeader && header.Count < NumbersPerFrequency * SampleStore.MaxSheets:
                    header.Add(value);
                    break;
                case [_, _, _] when inHeader:
                    // The position and the axes, which stand between the version and the powers.
                    header.Clear();
                    break;
                case [double phis, double thetas]:
                    Begin(number, phis * thetas);
                    break;
                case [double phi, double theta, double a, double b, double c, double d]:
                    var field = new FarField(new Complex(a, b), new Complex(c, d));
                    store.Add(
                        inHeader ? Begin(number, null) : store.Blocks[^1],
                        new(number, theta, phi, Units.Db(field.Power), field)
                    );
                    break;
                default:
                    throw file.Error(
                        number,
                        $"{TextFile.Quote(line)} is not two angles and the four numbers of a field. "
                            + "Export the file again."
                    );
            }
        }

        int frequencies = Frequencies().Count();
        if (store.Blocks.Count == 0 || (frequencies > 0 && store.Blocks.Count != frequencies))
        {
            throw file.Error(
                $"it holds fields for {store.Blocks.Count} frequencies, and its header has {frequencies}. "
                    + "Export the file again."
            );
        }
        foreach ((int index, SampleBlock block) in store.Blocks.Index())
            store.Expect(block, promised[index]);
        if (
            options.PeakGainDbi is null
            && PowersOf(0) is { } powers
            && RadiatedWatts(store.Blocks[0]) is { } watts
            && Math.Abs(Units.Db(watts / powers.Radiated)) > PowerToleranceDb
        )
        {
            findings.Warnings.Add(
                Invariant(
                    $"its fields carry {watts:G3} W, and its header says {powers.Radiated:G3} W, "
                        + $"so the gain may be wrong. "
                ) + $"If you know it, give {options.Name("peak_gain_dbi")}."
            );
        }

        return new("CST far-field source (.ffs)", [.. store.Blocks.Select(Sheet)]);

        IEnumerable<double> Frequencies() => header.Where(value => value >= LowestHz);

        SampleBlock Begin(int line, double? rows)
        {
            promised.Add(rows);
            int index = store.Blocks.Count;
            return store.Begin(
                line,
                HasPowers(index)
                    ? header[(NumbersPerFrequency * index) + 3]
                    : Frequencies().Cast<double?>().ElementAtOrDefault(index)
            );
        }

        bool HasPowers(int index) =>
            header.Count % NumbersPerFrequency == 0
            && header.ElementAtOrDefault((NumbersPerFrequency * index) + 3) >= LowestHz;

        // CST writes -1 for a power that it does not know.
        Powers? PowersOf(int index) =>
            HasPowers(index)
            && header.GetRange(NumbersPerFrequency * index, 3)
                is [> 0 and double radiated, double accepted, double stimulated]
                ? new(radiated, accepted, stimulated)
                : null;

        Sheet Sheet(SampleBlock block, int index) =>
            PowersOf(index) switch
            {
                { Stimulated: > 0 } known => block.Sheet(
                    "realised gain",
                    LevelBasis.Dbi,
                    GainShiftDb(known.Stimulated)
                ),
                { Accepted: > 0 } known => block.Sheet("gain", LevelBasis.Dbi, GainShiftDb(known.Accepted)),
                { } known => block.Sheet("directivity", LevelBasis.Dbi, GainShiftDb(known.Radiated)),
                null => block.Sheet("field strength", LevelBasis.Relative),
            };
    }

    /// <summary>G = 4 pi |E|^2 / (2 Z0 P).</summary>
    private static double GainShiftDb(double watts) => Units.Db(2 * Math.PI / (FreeSpaceOhms * watts));

    /// <summary>The mean of |E|^2 / (2 Z0) over the sphere, times its area. Null for part of a sphere.</summary>
    private static double? RadiatedWatts(SampleBlock block)
    {
        static double Weight(SpherePoint point) => Math.Abs(double.SinPi(point.ThetaDeg / 180));
        BlockList<SpherePoint> points = block.Points;
        return
            points.Max(point => point.ThetaDeg) == 180
            && points.Max(point => point.PhiDeg) >= 270
            && points.Sum(Weight) > 0
            ? 2 * Math.PI / FreeSpaceOhms * points.Sum(point => point.Field.Power * Weight(point)) / points.Sum(Weight)
            : null;
    }

    private sealed record Powers(double Radiated, double Accepted, double Stimulated);
}
