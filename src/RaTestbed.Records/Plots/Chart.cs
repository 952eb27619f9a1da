namespace RaTestbed.Records;

/// <summary>A chart of lines and markers. It only describes: the house style decides how it looks.</summary>
/// <param name="XLabel">The quantity and its unit, such as "Direction (degrees)".</param>
/// <param name="YLabel">The same for the vertical axis.</param>
/// <param name="Series">Drawn in order, each with the next colour, dash and marker.</param>
internal sealed record Chart(string XLabel, string YLabel, IReadOnlyList<Series> Series)
{
    /// <summary>The remark on a picture of simulated readings.</summary>
    public const string Simulated = "Simulated";

    /// <summary>The legend's words for a marker that is drawn at the edge.</summary>
    public const string BeyondAxis = "Beyond the axis";

    public string Title { get; init; } = "";

    /// <summary>The ends of the axis. Without them it fits the data.</summary>
    public AxisRange? XRange { get; init; }

    /// <summary>
    /// The ends of the axis. Lines beyond them are cut off, and markers beyond them are drawn hollow at the edge.
    /// </summary>
    public AxisRange? YRange { get; init; }

    /// <summary>The distance between labelled ticks, such as 30 for directions or 1 for element numbers.</summary>
    public double? XTickStep { get; init; }

    public IReadOnlyList<Guide> Guides { get; init; } = [];

    /// <summary>The size in CSS pixels. The PNG has twice as many each way.</summary>
    public PictureSize Size { get; init; } = new(720, 420);

    /// <summary>Its width on paper, where it is made for print. Its files then say so.</summary>
    public double? PrintedInches { get; init; }

    /// <summary>Whether a marker that others cover is drawn larger, so that it shows around them.</summary>
    public bool NestsMarkers { get; init; }

    /// <summary>Words at the end of the legend.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    public bool HasMarkersBeyondAxis =>
        YRange is { } range
        && Series
            .Where(series => series.Drawn != Drawn.Line)
            .SelectMany(series => series.Y)
            .Any(y => double.IsFinite(y) && (y < range.From || y > range.To));

    /// <summary>Writes the path with ".svg" and with ".png" added, making its folder if need be.</summary>
    public void Save(string pathWithoutExtension) => Picture.Of(this).Save(pathWithoutExtension);
}

/// <summary>Points in order. One that is not finite leaves a gap. An empty name stays out of the legend.</summary>
internal sealed record Series(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y, Drawn Drawn = Drawn.Line)
{
    /// <summary>More than a plot can resolve. A longer series is thinned.</summary>
    public const int MostPoints = 2000;

    /// <summary>Half the length of each point's error bar.</summary>
    public IReadOnlyList<double>? Errors { get; init; }

    /// <summary>
    /// The number of the colour, dash and marker, so that related series can share them. By default, its place in the
    /// chart.
    /// </summary>
    public int? Look { get; init; }

    public Doubt Doubt { get; init; }

    public static Series Of(string name, IEnumerable<(double X, double Y)> points, Drawn drawn = Drawn.Line)
    {
        (double X, double Y)[] all = [.. points];
        return new(name, [.. all.Select(point => point.X)], [.. all.Select(point => point.Y)], drawn);
    }

    /// <summary>
    /// Of each run of neighbours, the lowest, the highest and a gap if there is one, so that no peak or null is lost.
    /// </summary>
    public Series Thinned()
    {
        if (X.Count <= MostPoints)
            return this;
        IEnumerable<int> Extremes(int[] run)
        {
            int[] rising = [.. run.Where(i => double.IsFinite(Y[i])).OrderBy(i => Y[i])];
            return rising.Take(1).Union(rising.TakeLast(1)).Union(run.Except(rising).Take(1)).Order();
        }

        int[] kept = [.. Enumerable.Range(0, X.Count).Chunk(1 + (2 * X.Count / MostPoints)).SelectMany(Extremes)];
        double[] Keep(IReadOnlyList<double> values) => [.. kept.Select(i => values[i])];
        return this with { X = Keep(X), Y = Keep(Y), Errors = Errors is null ? null : Keep(Errors) };
    }
}

/// <summary>How far a series' points can be trusted, which its markers show.</summary>
internal enum Doubt
{
    None,

    /// <summary>Drawn hollow.</summary>
    Warned,

    /// <summary>Drawn as a star.</summary>
    NotPassed,
}

internal enum Drawn
{
    Line,
    Markers,
    LineAndMarkers,

    /// <summary>A short level stroke at each point, for values between which nothing is known.</summary>
    Levels,
}

/// <summary>
/// A line or band across the chart, behind the data. Guides of one name share a look and one entry in the legend.
/// </summary>
internal sealed record Guide(string Name, bool Vertical, double From, double To)
{
    public static Guide AtX(string name, double x) => new(name, Vertical: true, x, x);

    public static Guide AtY(string name, double y) => new(name, Vertical: false, y, y);
}

internal readonly record struct AxisRange(double From, double To);

/// <summary>In pixels.</summary>
internal readonly record struct PictureSize(int Width, int Height);
