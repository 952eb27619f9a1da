using System.Text;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>Reads the made-up antenna as `inspect` does, from among whatever else a file holds.</summary>
internal static class Beams
{
    public static string Rows(Func<int, FormattableString> row, int from = -180, int to = 170) =>
        Cut("", row, from, to).TrimStart('\n');

    public static string Plain(double offsetDb = 0) => Rows(a => $"{a},{GainDbi(a) + offsetDb:F3}");

    /// <summary>A curve as CST exports it from a plot.</summary>
    public static string Plotted(string title, double offsetDb = 0, int from = -180, int to = 170) =>
        $"#Parameters = {{gap=2}}\n#\"Theta / deg\"\t\"{title} []\"\n#----------\n"
        + Rows(a => $"{a}\t{GainDbi(a) + offsetDb:F3}", from, to);

    public static object Inspect(string text, string options = "") => Inspect(Encoding.UTF8.GetBytes(text), options);

    /// <param name="bytes">The file.</param>
    /// <param name="options">As in "angle_column=2 lines=3-".</param>
    public static object Inspect(byte[] bytes, string options = "")
    {
        using var scratch = new Scratch();
        System.IO.File.WriteAllBytes(scratch.PathOf("table"), bytes);
        TableOptions chosen = options
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(option => option.Split('=', 2))
            .Aggregate((TableOptions)new PatternOptions(), (so, option) => so.With(option[0], option[1]));
        return AnyFile.Read(scratch.PathOf("table"), (PatternOptions)chosen);
    }

    /// <summary>Checks that it is the whole beam and nothing else, and gives the questions.</summary>
    public static IReadOnlyList<string> IsTheBeam(object read)
    {
        PatternReading reading = Assert.IsType<PatternReading>(read);
        Assert.Equal(36, reading.Points.Count);
        Assert.All(reading.Points, point => Assert.Equal(GainDbi(point.AngleDeg), point.GainDbi, 0.06));
        return reading.Questions;
    }
}
