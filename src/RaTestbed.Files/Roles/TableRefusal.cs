using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Ends every refusal of a table with the options that would read it.</summary>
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
            swept ??=
                options.ControlColumn is not null ? ColumnRole.Control
                : options.SweptColumn is not null ? ColumnRole.Angle
                : null;
            string[] keys = [TableOptions.OptionFor(swept ?? ColumnRole.Angle), "column", "phase_column", "lines"];
            string[] names =
            [
                .. keys.Select(key => options.RigKey is null ? $"--{key.Replace('_', '-')}" : options.Name(key)),
            ];
            string states = swept is null && options.RigKey is null ? " (for states, --control-column)" : "";
            throw problem.WithAdvice(
                "To read it as it stands, name its columns and its rows with "
                    + $"{names[0]}{states}, {names[1]}, {names[2]} and {names[3]}."
            );
        }
    }
}
