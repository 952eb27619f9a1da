using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Reads what can be read of a file that is not valid TOML, one statement at a time. A line that cannot be read becomes
/// one of the <see cref="RigTable.Faults"/> of its table.
/// </summary>
internal static partial class TomlSalvage
{
    /// <summary>A list of a value for each of the most elements, one to a line, fits.</summary>
    private const int MostLinesOfAValue = 300;

    /// <summary>Beyond this it is no rig file, and the stop should not be kept.</summary>
    private const int MostBadLines = 50;

    public static RigTable Parse(TextFile file)
    {
        try
        {
            return TomlTree.Parse(file);
        }
        catch (InputException)
        {
            return ByStatement(file);
        }
    }

    private static RigTable ByStatement(TextFile file)
    {
        string[] lines = file.Text.Split('\n');
        RigTable root = new(file, "", 1);
        RigTable table = root;
        for (int first = 0, bad = 0; first < lines.Length; first++)
        {
            string line = lines[first].Trim();
            if (line is "" or ['#', ..])
                continue;
            try
            {
                int count = Length(file, lines, first);
                table = TomlTree.Add(root, table, new string('\n', first) + string.Join('\n', lines, first, count));
                first += count - 1;
            }
            catch (InputException fault) when (++bad <= MostBadLines)
            {
                if (line[0] == '[' && !line.Contains(','))
                {
                    // What follows a broken heading belongs to no table that is known.
                    root.Faults.Add(new(null, fault.Message));
                    table = new(file, line, first + 1);
                }
                else
                {
                    table.Faults.Add(
                        new(FirstWord().Match(line) is { Success: true } key ? key.Value : null, fault.Message)
                    );
                }
            }
        }

        return root;
    }

    /// <summary>The lines of the statement that begins here: the fewest that are valid together, or else one.</summary>
    private static int Length(TextFile file, string[] lines, int first)
    {
        int most = OpensValue().IsMatch(lines[first]) ? Math.Min(MostLinesOfAValue, lines.Length - first) : 1;
        return Enumerable
            .Range(1, most)
            .FirstOrDefault(count => TomlTree.IsValid(file, string.Join('\n', lines, first, count)), 1);
    }

    [GeneratedRegex(@"^\w+", RegexOptions.NonBacktracking)]
    private static partial Regex FirstWord();

    [GeneratedRegex("=\\s*([[{]|\"\"\"|''')", RegexOptions.NonBacktracking)]
    private static partial Regex OpensValue();
}
