namespace RaTestbed.Devices;

/// <summary>Reads the keys that hold text for a device.</summary>
internal static class LineSettings
{
    public static string Terminator(ISettings settings) =>
        settings
            .Text("terminator")
            ?.ToUpperInvariant()
            .Replace(@"\R", "\r", StringComparison.Ordinal)
            .Replace(@"\N", "\n", StringComparison.Ordinal) switch
        {
            null or "\n" or "LF" => "\n",
            "\r" or "CR" => "\r",
            "\r\n" or "CRLF" or "CR LF" or "CR+LF" => "\r\n",
            _ => throw settings.Error(
                "terminator",
                "use \"LF\", \"CR\" or \"CRLF\". It is sent once after each command."
            ),
        };

    public static string? Command(this ISettings settings, string key) =>
        settings.Text(key) is { } text ? Clean(settings, key, text) : null;

    /// <summary>
    /// A line end that was typed into a command is dropped, because the link adds its own and two can silence an
    /// instrument.
    /// </summary>
    public static string Clean(ISettings settings, string key, string text)
    {
        string command = text.Trim();
        while (command.EndsWith(@"\n", StringComparison.Ordinal) || command.EndsWith(@"\r", StringComparison.Ordinal))
            command = command[..^2].TrimEnd();
        return command.All(LineReader.IsPrintable)
            ? command
            : throw settings.Error(
                key,
                $"{LineReader.Quote(command)} must be one line of plain ASCII. "
                    + "Look for a line break or a typographic sign."
            );
    }
}
