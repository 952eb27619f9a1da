using System.Globalization;
using System.Text;

namespace RaTestbed.Core;

/// <summary>Puts the values of notices into their wording.</summary>
internal static class NoticeText
{
    /// <summary>The value that lists elements, from 1. Their numbers are names, and not figures.</summary>
    public const string ElementsKey = "elements";

    /// <summary>Where the notices differ in a figure, its range is given: "between 0.6 and 0.8".</summary>
    public static string Of(string wording, IReadOnlyList<Notice> alike)
    {
        string[] pieces = wording.Split('{');
        var text = new StringBuilder(pieces[0]);
        foreach (string piece in pieces.Skip(1))
        {
            int end = piece.IndexOf('}');
            string[] place = piece[..Math.Max(end, 0)].Split(':', 2);
            if (alike.All(notice => notice.Values.ContainsKey(place[0])))
                text.Append(Filled(alike, place[0], place.ElementAtOrDefault(1))).Append(piece.AsSpan(end + 1));
            else
                text.Append('{').Append(piece);
        }

        return text.ToString();
    }

    /// <summary>"a", "a and b", or "a, b and c".</summary>
    public static string List(IReadOnlyList<string> items) =>
        items.Count <= 1 ? string.Concat(items) : $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}";

    private static string Filled(IReadOnlyList<Notice> alike, string key, string? format)
    {
        object[] values = [.. alike.Select(notice => notice.Values[key])];
        string[] texts = [.. values.Select(Single).Distinct()];
        double[] figures = [.. values.OfType<double>(), .. values.OfType<double[]>().SelectMany(list => list)];
        return texts.Length == 1 || figures.Length == 0
            ? List(texts)
            : $"between {Figure(figures.Min())} and {Figure(figures.Max())}";

        string Figure(double figure) => figure.ToString(format, CultureInfo.InvariantCulture);

        string Single(object value) =>
            value switch
            {
                double figure => Figure(figure),
                double[] numbers when key == ElementsKey =>
                    $"element{(numbers.Length == 1 ? "" : "s")} {List([.. numbers.Select(Figure)])}",
                double[] numbers => List([.. numbers.Select(Figure)]),
                string[] names => List(names),
                _ => (string)value,
            };
    }
}
