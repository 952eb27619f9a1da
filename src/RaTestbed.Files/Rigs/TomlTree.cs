using System.Text.RegularExpressions;
using RaTestbed.Core;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace RaTestbed.Files;

/// <summary>Turns Tomlyn's syntax tree into tables that know the line of each key.</summary>
internal static partial class TomlTree
{
    private const int MaxDepth = 16;

    public static RigTable Parse(TextFile file)
    {
        var root = new RigTable(file, "", 1);
        Add(root, root, file.Text);
        return root;
    }

    /// <summary>
    /// Adds statements that stand in the table <paramref name="open"/>, and gives the one open after them.
    /// </summary>
    public static RigTable Add(RigTable root, RigTable open, string text)
    {
        DocumentSyntax document = Syntax(root.File, text);
        Fill(open, document.KeyValues, 0);
        foreach (TableSyntaxBase table in document.Tables)
        {
            string[] path = PathOf(root.File, table.Name!);
            int line = LineOf(table.Name!);
            RigTable parent = path[..^1].Aggregate(root, (outer, key) => outer.Open(key, line));
            open = table is TableArraySyntax ? parent.Append(path[^1], line) : parent.Open(path[^1], line);
            Fill(open, table.Items, 0);
        }

        return open;
    }

    public static bool IsValid(TextFile file, string text)
    {
        try
        {
            Syntax(file, text);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>
    /// Says so where a value has letters that the file's encoding may have garbled. Comments do no harm.
    /// </summary>
    public static string? EncodingWarning(TextFile file) =>
        file.Lines.FirstOrDefault(line =>
            WithoutComment()
                .Match(line.Text)
                .Value.Any(letter =>
                    letter == '\uFFFD'
                    || (file.IsEncodingGuessed && letter > '\u00A0')
                    || (file.IsEncodingGuessed && char.IsBetween(letter, '\u0080', '\u009F'))
                )
        )
            is { Number: > 0 } doubted
            ? $"{file.Name}, line {doubted.Number}: this reads {TextFile.Quote(doubted.Text)}. "
                + (
                    file.IsEncodingGuessed
                        ? TextFile.NotUtf8
                        : "Some of its letters are not valid UTF-8. Type them again."
                )
            : null;

    private static DocumentSyntax Syntax(TextFile file, string text)
    {
        DocumentSyntax document;
        try
        {
            // Text pasted from a web page or a word processor is indented with no-break spaces.
            document = SyntaxParser.Parse(text.Replace('\u00A0', ' '), file.Name, validate: true);
        }
        catch (Tomlyn.TomlException problem)
        {
            throw file.Error($"this is not valid TOML: {problem.Message}");
        }

        return document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error
            ? throw SyntaxError(file, error)
            : document;
    }

    private static void Fill(RigTable table, IEnumerable<KeyValueSyntax> pairs, int depth)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = PathOf(table.File, pair.Key!);
            int line = LineOf(pair.Key!);
            RigTable parent = path[..^1].Aggregate(table, (outer, key) => outer.Open(key, line));
            parent.Add(path[^1], line, ValueOf(parent, path[^1], pair.Value!, depth));
        }
    }

    private static object ValueOf(RigTable parent, string key, ValueSyntax value, int depth)
    {
        switch (value)
        {
            case not null when depth > MaxDepth:
                throw parent.File.Error(LineOf(value), "lists or tables are nested too deeply for a rig file.");
            case StringValueSyntax text:
                return text.Value ?? "";
            case IntegerValueSyntax whole:
                return (double)whole.Value;
            case FloatValueSyntax number:
                return number.Value;
            case BooleanValueSyntax flag:
                return flag.Value;
            case ArraySyntax list:
                return list.Items.Select(item => ValueOf(parent, key, item.Value!, depth + 1)).ToList();
            case InlineTableSyntax inline:
                RigTable table = parent.Child(key, LineOf(inline));
                Fill(table, inline.Items.Select(item => item.KeyValue!), depth + 1);
                return table;
            default:
                throw parent.File.Error(LineOf(value!), $"{key} is a date or a time. Put it in quotes.");
        }
    }

    private static string[] PathOf(TextFile file, KeySyntax key) =>
        key.DotKeys.ChildrenCount > MaxDepth
            ? throw file.Error(LineOf(key), "this key has too many parts for a rig file.")
            :
            [
                .. key
                    .DotKeys.Select(item => item.Key)
                    .Prepend(key.Key)
                    .Select(part => (part as BareKeySyntax)?.Key?.Text ?? (part as StringValueSyntax)?.Value ?? ""),
            ];

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static InputException SyntaxError(TextFile file, DiagnosticMessage error)
    {
        (int number, string line) = file.Lines.Take(error.Span.Start.Line + 1).LastOrDefault(new NumberedLine(1, ""));
        string code = line.Split('#')[0];
        string cure = code switch
        {
            _ when code.AsSpan().ContainsAny("“”„‘’") => "Use straight quotes (\").",
            _ when code.AsSpan().ContainsAny("−–—") => "Use a plain minus sign (-).",
            ['`', ..] => "Remove this line, which came with the pasted text.",
            _ when DecimalComma().IsMatch(code) => "Write numbers with a decimal point, and lists in [brackets].",
            _ when NumberWithUnit().IsMatch(code) => "Write the number alone: the unit is in the key's name.",
            _ when code.Contains('\\', StringComparison.Ordinal) =>
                "Put text that has backslashes in 'single quotes', and save the file as UTF-8.",
            _ when BareWord().IsMatch(code) => "Put text in \"quotes\", and write true and false in small letters.",
            _ => string.Concat(error.Message.Take(200).Select(letter => char.IsControl(letter) ? ' ' : letter)),
        };

        // In Shift JIS, GBK and Big5 a letter's second byte can be a backslash, which breaks a later line.
        return EncodingWarning(file) is { } garbled
            ? new($"{garbled} As it stands, line {number} is not valid TOML. {cure}")
            : file.Error(number, $"{TextFile.Quote(line)} is not valid TOML. {cure}");
    }

    [GeneratedRegex("""^("[^"]*"|'[^']*'|[^#])*""", RegexOptions.NonBacktracking)]
    private static partial Regex WithoutComment();

    [GeneratedRegex(@"=\s*[-+]?\d+,\s*\d", RegexOptions.NonBacktracking)]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"=\s*[-+]?[\d.]+\s*(°|[a-zA-Z]{2,}\s*$)", RegexOptions.NonBacktracking)]
    private static partial Regex NumberWithUnit();

    [GeneratedRegex(@"=\s*([A-Z/]|[a-eg-su-z]|tcp)", RegexOptions.NonBacktracking)]
    private static partial Regex BareWord();
}
