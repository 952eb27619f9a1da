using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Gathers the samples of a simulator's file in blocks, and keeps the limits while it does.</summary>
internal sealed class SampleStore(TextFile file)
{
    /// <summary>The most frequencies times quantities in one file.</summary>
    public const int MaxSheets = 50_000;

    private const double WidestAngleDeg = 720;

    private readonly List<SampleBlock> blocks = [];
    private int samples;

    public IReadOnlyList<SampleBlock> Blocks => blocks;

    public static InputException TooManySheets(TextFile file) =>
        file.Error(
            $"it passes the limit of {MaxSheets} frequencies and columns of levels. Export only what is needed."
        );

    public SampleBlock Begin(int line, double? hertz)
    {
        blocks.Add(blocks.Count < MaxSheets ? new(line, hertz) : throw TooManySheets(file));
        return blocks[^1];
    }

    public void Add(SampleBlock block, SpherePoint point)
    {
        if (++samples > Columns.MaxRows)
        {
            throw file.Error(
                point.Line,
                Invariant(
                    $"here it passes the limit of {Columns.MaxRows / 1e6} million rows. Export only what is needed."
                )
            );
        }
        if (!(Math.Max(Math.Abs(point.ThetaDeg), Math.Abs(point.PhiDeg)) <= WidestAngleDeg))
            throw file.Error(point.Line, "an angle here is more than two turns. Export the file again.");
        block.Points.Add(point);
    }

    /// <summary>Refuses a block that has not as many rows as its header promises.</summary>
    public void Expect(SampleBlock block, double? rows)
    {
        if (block.Points.Count == 0 || block.Points.Count != (rows ?? block.Points.Count))
        {
            throw file.Error(
                block.Line,
                Invariant(
                    $"{block.Points.Count} rows follow, and the grid in the header needs {rows ?? 1}. "
                        + $"Export the file again."
                )
            );
        }
    }
}

/// <summary>The samples at one frequency, which begin on a line.</summary>
internal sealed record SampleBlock(int Line, double? Hertz)
{
    public BlockList<SpherePoint> Points { get; } = [];

    public Sheet Sheet(string column, LevelBasis level, double shiftDb = 0) =>
        Sphere.Sheet(column, Hertz, level, Points.Count, i => Points[i] with { Db = Points[i].Db + shiftDb });
}
