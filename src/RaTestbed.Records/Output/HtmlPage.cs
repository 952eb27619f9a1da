using System.Net;
using System.Text;

namespace RaTestbed.Records;

/// <summary>
/// An HTML page that needs no other file. Every string that it is given is text: only this class writes markup.
/// </summary>
/// <param name="title">The heading.</param>
/// <param name="draw">Gives a picture's SVG, given its file name without an extension.</param>
internal sealed class HtmlPage(string title, Func<string, Picture, string> draw)
{
    private readonly StringBuilder body = new();

    public void Heading(string text) => Element("h2", text);

    public void Paragraph(string text) => Element("p", text);

    public void Note(string text) => Element("p", text, "note");

    /// <summary>A shaded list under a word. The style is pass, fail, inconclusive, warning or plain.</summary>
    public void Box(string style, string word, IEnumerable<string> items)
    {
        body.Append("<section class=\"box ").Append(style).Append("\">");
        Element("strong", word);
        body.Append("<ul>");
        foreach (string item in items)
            Element("li", item);
        body.Append("</ul></section>\n");
    }

    /// <summary>Names and values. One with no value is left out.</summary>
    public void Facts(params IEnumerable<(string Name, string? Value)> facts)
    {
        body.Append("<dl>");
        foreach ((string name, string? value) in facts.Where(fact => fact.Value is not null))
        {
            Element("dt", name);
            Element("dd", value!);
        }

        body.Append("</dl>\n");
    }

    public void Table<T>(IEnumerable<T> rows, params Column<T>[] columns)
    {
        body.Append("<div class=\"table\"><table><thead><tr>");
        foreach (Column<T> column in columns)
            Element("th", column.Heading, column.Holds.Word());
        body.Append("</tr></thead><tbody>");
        foreach (T row in rows)
        {
            body.Append("<tr>");
            foreach (Column<T> column in columns)
                Element("td", column.Cell(row), column.Holds.Word());
            body.Append("</tr>");
        }

        body.Append("</tbody></table></div>\n");
    }

    public void Figure(string name, Chart chart, string caption)
    {
        if (chart.Series.Any(series => series.X.Count > Series.MostPoints))
        {
            caption +=
                " There are more points than can be shown, "
                + "so only the highest and lowest of neighbouring ones are drawn.";
        }
        Figure(name, Picture.Of(chart), caption);
    }

    public void Figure(string name, Picture picture, string caption)
    {
        // As images, the plots keep their ids apart, and a reader can save each one from the page.
        body.Append("<figure><img alt=\"")
            .Append(Text($"Plot: {name}"))
            .Append("\" src=\"data:image/svg+xml;base64,")
            .Append(Convert.ToBase64String(Encoding.UTF8.GetBytes(draw(name, picture))))
            .Append("\">");
        Element("figcaption", caption);
        body.Append("</figure>\n");
    }

    /// <summary>What <paramref name="content"/> adds is hidden until the reader opens it.</summary>
    public void Folded(string summary, Action content)
    {
        body.Append("<details>");
        Element("summary", summary);
        content();
        body.Append("</details>\n");
    }

    public string Html()
    {
        const string Policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("report.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <link rel="icon" href="data:,">
            <title>{Text(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Text(title)}</h1>
            {body}</body>
            </html>

            """;
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private void Element(string tag, string text, string? style = null) =>
        body.Append('<')
            .Append(tag)
            .Append(style is null ? ">" : $" class=\"{style}\">")
            .Append(Text(text))
            .Append("</")
            .Append(tag)
            .Append(">\n");
}

internal sealed record Column<T>(string Heading, Func<T, string> Cell, Holds Holds = Holds.Number);

/// <summary>Numbers are set flush right. Only text is wrapped.</summary>
internal enum Holds
{
    Number,
    Word,
    Text,
}
