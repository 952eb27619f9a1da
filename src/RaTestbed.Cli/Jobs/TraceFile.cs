using System.Globalization;
using System.Text;
using RaTestbed.Core;

namespace RaTestbed.Cli;

/// <summary>
/// Adds a line to a file for all bytes on each link: the time, the link, '>' for sent or '&lt;' for received, and the
/// bytes.
/// </summary>
internal sealed class TraceFile(string path, Action<string> say) : IDisposable
{
    private readonly Lock gate = new();
    private FileStream? file = Open(path);

    public void Write(string link, bool sent, ReadOnlyMemory<byte> bytes)
    {
        StringBuilder line = new();
        line.Append(CultureInfo.InvariantCulture, $"{DateTime.UtcNow:O} {link} {(sent ? '>' : '<')} ");
        foreach (byte value in bytes.Span)
        {
            line.Append(
                value switch
                {
                    (byte)'\r' => @"\r",
                    (byte)'\n' => @"\n",
                    (byte)'\\' => @"\\",
                    >= 0x20 and < 0x7F => char.ToString((char)value),
                    _ => $@"\x{value:x2}",
                }
            );
        }

        lock (gate)
        {
            try
            {
                file?.Write(Encoding.UTF8.GetBytes(line.Append('\n').ToString()));
            }
            catch (IOException problem)
            {
                // This runs inside drivers, also while they make the rig safe, so it must not throw.
                say($"The trace ends here, and the work goes on: {problem.Message}");
                Dispose();
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            file?.Dispose();
            file = null;
        }
    }

    private static FileStream Open(string path)
    {
        try
        {
            return new(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--trace {path} cannot be written: {problem.Message}", problem);
        }
    }
}
