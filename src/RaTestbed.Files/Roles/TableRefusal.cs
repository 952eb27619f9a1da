using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Ends every refusal of a table with the options left to try, or with how to change the file.</summary>
internal static class TableRefusal
{
    /// <param name="options">What the user has said, and where.</param>
    /// <param name="swept">The angle or the control value. Null while the table may be of either kind.</param>
    /// <param name="read">Reads the table.</param>
    public static T Guard<T>(TableOptions options, ColumnRole? swept, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException problem) when (!problem.IsComplete())
        {
            throw problem.WithAdvice(Advice(options, swept));
        }
    }

    private static string Advice(TableOptions options, ColumnRole? swept)
    {
        bool lacksValues = (options.Column ?? options.RealColumn) is null;
        if (options is { SweptColumn: not null, Lines: not null } && !(lacksValues && options.PhaseColumn is null))
        {
            return "If the columns and lines that are named are the right ones, change the file: "
                + "give it a header, and one row of plain numbers for each angle or state.";
        }

        string states = swept is null && options.RigKey is null ? " (for states, --control-column)" : "";
        string?[] open =
        [
            options.SweptColumn is null ? Name(TableOptions.OptionFor(swept ?? ColumnRole.Angle)) + states : null,
            lacksValues ? Name("column") : null,
            options.PhaseColumn is null ? Name("phase_column") : null,
            options.Lines is null ? Name("lines") : null,
        ];
        string[] names = [.. open.OfType<string>()];
        return "To read it as it stands, name its columns and its rows with "
            + $"{string.Join(", ", names[..^1])}{(names.Length > 1 ? " and " : "")}{names[^1]}.";

        string Name(string key) => options.RigKey is null ? $"--{key.Replace('_', '-')}" : options.Name(key);
    }
}
