using System.Text;

namespace RaTestbed.Lab;

/// <summary>
/// Lines of text between the holder of a <see cref="Claim"/> and a caller. It needs no thread of the pool, which the
/// optimizer may be keeping busy.
/// </summary>
internal abstract class CallLine(Stream stream) : IDisposable
{
    /// <summary>For a caller, the holder's process, where the system tells.</summary>
    public int? HolderId { get; init; }

    /// <summary>Waits until the other end has spoken or hung up, and tells whether it has.</summary>
    public abstract bool AwaitInput(TimeSpan limit);

    public void TrySend(string line)
    {
        try
        {
            stream.Write(Encoding.UTF8.GetBytes($"{line}\n"));
        }
        catch (IOException)
        {
            // The other end has gone. A stop goes ahead all the same, and a caller sees that no answer comes.
        }
    }

    /// <summary>Null where the other end hangs up, or is silent for that long.</summary>
    public string? ReadLine(TimeSpan limit)
    {
        List<byte> line = [];
        try
        {
            while (AwaitInput(limit) && stream.ReadByte() is >= 0 and int next)
            {
                if (next == '\n')
                    return Encoding.UTF8.GetString([.. line]);
                line.Add((byte)next);
            }
        }
        catch (IOException)
        {
            // It hung up without reading all that it was sent.
        }

        return null;
    }

    public void Dispose() => stream.Dispose();
}
