using System.Globalization;
using System.Text;

namespace RaTestbed.Devices;

/// <summary>
/// Cuts a link's input into lines at CR or LF, and drops empty ones. A line that is cut short by a timeout is kept for
/// its rest.
/// </summary>
internal sealed class LineReader(Link link)
{
    private const int LongestLine = 4096;
    private const int LongestQuote = 80;

    /// <summary>Some instruments and USB bridges pad their replies with NULs.</summary>
    private static readonly char[] Padding = [' ', '\t', '\0'];

    private readonly StringBuilder partial = new();
    private string? firstLine;

    /// <summary>
    /// What the device prints when it is ready for a command. It is no part of the line that follows.
    /// </summary>
    public string Prompt { get; set; } = "";

    /// <summary>The start of a line whose end has not come.</summary>
    public string Partial
    {
        get
        {
            string text = Unpadded(partial.ToString());
            while (Prompt.Length > 0 && text.StartsWith(Prompt, StringComparison.Ordinal))
                text = Unpadded(text[Prompt.Length..]);
            return text;
        }
    }

    /// <summary>The first text that has come since <see cref="ForgetHeard"/>, for a message to quote.</summary>
    public string Heard => firstLine ?? Partial;

    public static string Unpadded(string line) => line.Trim(Padding);

    /// <summary>A device's text, made safe and short for a message.</summary>
    public static string Quote(string text) =>
        "\""
        + string.Concat(
            text.Take(LongestQuote)
                .Select(c =>
                    IsPrintable(c) ? c.ToString() : "\\x" + ((int)c).ToString("X2", CultureInfo.InvariantCulture)
                )
        )
        + (text.Length > LongestQuote ? "...\"" : "\"");

    public static bool IsPrintable(char c) => c is >= ' ' and <= '~';

    /// <summary>Waits until cancelled. For use inside <see cref="Link.Await"/>.</summary>
    public string Read(CancellationToken cancellation)
    {
        while (true)
        {
            if (Take(link.ReadByte(cancellation)) is { } line)
                return line;
        }
    }

    /// <summary>A line that has already arrived, if any.</summary>
    public string? TryRead(CancellationToken cancellation)
    {
        while (link.HasInput(TimeSpan.Zero, cancellation))
        {
            if (Take(link.ReadByte(cancellation)) is { } line)
                return line;
        }

        return null;
    }

    public void Clear() => partial.Clear();

    public void ForgetHeard() => firstLine = null;

    private string? Take(byte next)
    {
        if (next is not ((byte)'\r' or (byte)'\n') && partial.Append((char)next).Length < LongestLine)
            return null;
        string line = Partial;
        partial.Clear();
        if (line.Length == 0)
            return null;
        firstLine ??= line;
        return line;
    }
}
