using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using RaTestbed.Core;

namespace RaTestbed.Cli;

/// <summary>
/// Adds a line to a file for all bytes on each link: the time, the link, '>' for sent or '&lt;' for received, and the
/// bytes. Drivers call it while they make the rig safe, so a thread of its own does the writing.
/// </summary>
internal sealed class TraceFile : IDisposable
{
    private const int MostWaiting = 100_000;

    private static readonly TimeSpan LastWait = TimeSpan.FromSeconds(2);

    private readonly BlockingCollection<string> lines = new(MostWaiting);
    private readonly Action<string> say;
    private readonly Thread writer;

    /// <param name="path">The file.</param>
    /// <param name="say">Told why the trace ends early. It must not wait.</param>
    public TraceFile(string path, Action<string> say)
    {
        this.say = say;
        FileStream file = Open(path);
        writer = new(() => Drain(file)) { IsBackground = true, Name = "trace" };
        writer.Start();
    }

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

        lock (lines)
        {
            if (!lines.IsAddingCompleted && !lines.TryAdd(line.Append('\n').ToString()))
                End("its file takes no more.");
        }
    }

    public void Dispose()
    {
        lock (lines)
            lines.CompleteAdding();
        if (!writer.Join(LastWait))
            say("The trace lacks its last lines: its file takes no more.");
    }

    private void Drain(FileStream file)
    {
        try
        {
            using (file)
            {
                foreach (string line in lines.GetConsumingEnumerable())
                    file.Write(Encoding.UTF8.GetBytes(line));
            }
        }
        catch (Exception problem) when (problem is IOException or ArgumentOutOfRangeException)
        {
            End(problem.Message);
        }
    }

    private void End(string cause)
    {
        lock (lines)
            lines.CompleteAdding();
        say($"The trace ends here, and the work goes on: {cause}");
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
