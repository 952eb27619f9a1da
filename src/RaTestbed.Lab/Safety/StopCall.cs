using System.ComponentModel;
using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace RaTestbed.Lab;

/// <summary>
/// A request to the controller that holds a <see cref="RigLock"/> to stop. Its answer is "heard", a line for each
/// failure, and "done".
/// </summary>
internal sealed class StopCall : IDisposable
{
    private static readonly TimeSpan HearingTime = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan StoppingTime = TimeSpan.FromSeconds(15);

    private readonly Socket line;

    private StopCall(Socket line)
    {
        this.line = line;
        ProcessId = Claim.ProcessOf(line);
    }

    public int? ProcessId { get; }

    /// <summary>Null where nobody holds the name.</summary>
    public static StopCall? To(string name) => Claim.Call(name) is { } line ? new(line) : null;

    public static void TrySend(Socket line, string text)
    {
        try
        {
            line.Send(Encoding.UTF8.GetBytes($"{text}\n"));
        }
        catch (SocketException)
        {
            // The other end has gone. A stop goes ahead all the same, and a caller sees that no answer comes.
        }
    }

    public void Send() => TrySend(line, RigLock.StopWord);

    /// <summary>
    /// What the controller could not make safe, or null where it is frozen or gone. Call again to wait once more.
    /// </summary>
    public IReadOnlyList<string>? AwaitAnswer()
    {
        if (!line.Poll(HearingTime, SelectMode.SelectRead))
            return null;
        try
        {
            using StreamReader reader = new(
                new NetworkStream(line) { ReadTimeout = (int)StoppingTime.TotalMilliseconds }
            );
            return reader.ReadToEnd().Split('\n') is [RigLock.Heard, .. string[] failures, RigLock.Done, ""]
                ? failures
                : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>Ends a frozen controller, so that it lets go of its ports. Its job stays resumable.</summary>
    public bool TryEnd()
    {
        // A line that can be read has been answered or hung up.
        if (ProcessId is not { } id || id == Environment.ProcessId || line.Poll(HearingTime, SelectMode.SelectRead))
            return false;
        try
        {
            using Process frozen = Process.GetProcessById(id);
            frozen.Kill();
            return line.Poll(HearingTime, SelectMode.SelectRead);
        }
        catch (Exception refused) when (refused is Win32Exception or ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    public void Dispose() => line.Dispose();
}
