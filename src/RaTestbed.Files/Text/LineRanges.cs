using System.Globalization;

namespace RaTestbed.Files;

/// <summary>Lines of a file as a user gives them: "2-", or "5-19,21-76".</summary>
internal sealed class LineRanges
{
    private readonly List<(int First, int Last)> ranges = [];

    public int First => ranges.Min(range => range.First);

    /// <summary>Null for a text of another form.</summary>
    public static LineRanges? Parse(string text)
    {
        var lines = new LineRanges();
        foreach (string range in text.Split(',', ';'))
        {
            int[] ends =
            [
                .. range
                    .Split(['-', '–'], StringSplitOptions.TrimEntries)
                    .Select(end =>
                        end.Length == 0 ? int.MaxValue
                        : int.TryParse(end, CultureInfo.InvariantCulture, out int line) ? line
                        : 0
                    ),
            ];
            if (ends.Length > 2 || ends[0] is 0 or int.MaxValue || ends[^1] < ends[0])
                return null;
            lines.ranges.Add((ends[0], ends[^1]));
        }

        return lines;
    }

    public bool Contains(int line) => ranges.Exists(range => line >= range.First && line <= range.Last);
}
