using RaTestbed.Records;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace RaTestbed.Cli;

/// <summary>
/// Output for a person: in colour on a terminal, and plain where it is redirected. No text is ever read as markup.
/// </summary>
internal sealed class Page : ITerminal
{
    private readonly IAnsiConsole console;

    private Page(TextWriter writer, bool redirected)
    {
        IsTerminal = !redirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        console = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = IsTerminal ? AnsiSupport.Detect : AnsiSupport.No,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        if (!IsTerminal)
            console.Profile.Width = 4000;
    }

    public bool IsTerminal { get; }

    public int Width => console.Profile.Width;

    public static Page Output() => new(Console.Out, Console.IsOutputRedirected);

    public static Page Errors() => new(Console.Error, Console.IsErrorRedirected);

    /// <summary>Where a command's account goes: beside a JSON document, to standard error.</summary>
    public static Page For(bool json) => json ? Errors() : Output();

    /// <summary>The text is left to the terminal to wrap, so that a path or a command can be copied whole.</summary>
    public void Write(string text, Style? style = null) =>
        console.Write(new Unwrapped(Shell.Printable(text), style ?? Style.Plain));

    public void Line(string text = "", Style? style = null)
    {
        Write(text, style);
        console.WriteLine();
    }

    void ITerminal.Line(string text) => Line(text);

    /// <summary>A line for each sentence, after a label in colour.</summary>
    public void Labelled(string label, Color colour, IEnumerable<string> sentences)
    {
        foreach (string sentence in sentences)
        {
            Write($"{label}: ", new Style(colour, decoration: Decoration.Bold));
            Line(sentence);
        }
    }

    /// <summary>A heading that ends in '>' is that of a column of numbers, set to the right.</summary>
    public void Table(string[] headings, IEnumerable<string[]> rows)
    {
        Table table = new()
        {
            Border = IsTerminal ? TableBorder.Rounded : TableBorder.None,
            BorderStyle = new(Color.Grey),
        };
        foreach (string heading in headings)
        {
            TableColumn column = new(new Text(heading.TrimEnd('>'), new(decoration: Decoration.Bold)));
            table.AddColumn((heading.EndsWith('>') ? column.RightAligned() : column).PadRight(IsTerminal ? 1 : 2));
        }

        foreach (string[] row in rows)
            table.AddRow(row.Select(cell => new Text(Shell.Printable(cell), new(ColourOf(cell)))));
        console.Write(table);
    }

    /// <summary>Goes back to the start of a terminal's line, and wipes it.</summary>
    public void Wipe() =>
        console.Profile.Out.Writer.Write(
            console.Profile.Capabilities.Ansi ? "\r\e[K" : $"\r{new string(' ', Width - 1)}\r"
        );

    public static Color ColourOf(string word) =>
        word switch
        {
            "pass" => Color.Green,
            "fail" or "failed" => Color.Red,
            "inconclusive" or "interrupted" => Color.Yellow,
            _ => Color.Default,
        };

    private sealed class Unwrapped(string text, Style style) : Renderable
    {
        protected override IEnumerable<Segment> Render(RenderOptions options, int maxWidth) => [new(text, style)];
    }
}
