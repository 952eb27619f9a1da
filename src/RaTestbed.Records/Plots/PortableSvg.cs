using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using SkiaSharp;

namespace RaTestbed.Records;

/// <summary>
/// Makes Skia's SVG scalable, and turns its text into outlines, so that it looks the same where the font is not
/// installed.
/// </summary>
internal static class PortableSvg
{
    // Outlines are drawn once at this size, and scaled to each text's.
    private const float GlyphSize = 256;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly XNamespace Link = "http://www.w3.org/1999/xlink";

    public static string From(byte[] skiaSvg, double? inchesPerPixel = null)
    {
        using var reader = XmlReader.Create(new MemoryStream(skiaSvg));
        XElement root = XElement.Load(reader);
        root.SetAttributeValue("viewBox", $"0 0 {root.Attribute("width")!.Value} {root.Attribute("height")!.Value}");
        if (inchesPerPixel is { } inches)
        {
            foreach (string side in new[] { "width", "height" })
                root.SetAttributeValue(side, Invariant($"{Values(root, side)[0] * inches:0.###}in"));
        }

        var letters = new SortedSet<Rune>();
        foreach (XElement text in root.Descendants(Svg + "text").ToList())
            text.ReplaceWith(Outlined(text, letters));

        using var font = new SKFont(HouseStyle.Typeface, GlyphSize) { Hinting = SKFontHinting.None };
        root.AddFirst(new XElement(Svg + "defs", letters.Select(letter => Glyph(font, letter))));
        return root.ToString();
    }

    private static XElement Outlined(XElement text, SortedSet<Rune> letters)
    {
        float scale = Values(text, "font-size")[0] / GlyphSize;
        float[] xs = Values(text, "x");
        float[] ys = Values(text, "y");
        string words = text.Value.Trim();
        var group = new XElement(
            Svg + "g",
            new XAttribute("aria-label", words),
            text.Attribute("fill"),
            text.Attribute("fill-opacity")
        );
        group.SetAttributeValue("transform", Invariant($"{text.Attribute("transform")?.Value} scale({scale})").Trim());
        foreach (
            (int place, Rune letter) in words
                .EnumerateRunes()
                .Take(xs.Length)
                .Index()
                .Where(one => !Rune.IsWhiteSpace(one.Item))
        )
        {
            letters.Add(letter);
            group.Add(
                new XElement(
                    Svg + "use",
                    new XAttribute(Link + "href", $"#u{letter.Value:X}"),
                    new XAttribute("x", MathF.Round(xs[place] / scale)),
                    new XAttribute("y", MathF.Round(ys[Math.Min(place, ys.Length - 1)] / scale))
                )
            );
        }

        return group;
    }

    private static XElement Glyph(SKFont font, Rune letter)
    {
        using SKPath? outline = font.GetGlyphPath(font.GetGlyph(letter.Value));
        return new XElement(
            Svg + "path",
            new XAttribute("id", $"u{letter.Value:X}"),
            new XAttribute("d", outline?.ToSvgPathData() ?? "")
        );
    }

    private static float[] Values(XElement text, string attribute) =>
        [
            .. text.Attribute(attribute)!
                .Value.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(number => float.Parse(number, CultureInfo.InvariantCulture)),
        ];
}
