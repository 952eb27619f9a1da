using System.ComponentModel;
using System.Diagnostics;

namespace RaTestbed.Lab;

/// <summary>
/// A request to the controller that holds a <see cref="RigLock"/> to stop. Its answer is "heard", a line for each
/// failure, and "done". A line after that tells of RF that stays on; earlier versions do not read so far.
/// </summary>
internal sealed class StopCall : IDisposable
{
    private static readonly TimeSpan HearingTime = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan StoppingTime = TimeSpan.FromSeconds(15);

    private readonly CallLine line;

    private StopCall(CallLine line) => this.line = line;

    public int? ProcessId => line.HolderId;

    /// <summary>Once it has answered, what it said of RF that cannot be switched off.</summary>
    public string? RfLeftOn { get; private set; }

    /// <summary>Null where nobody holds the name.</summary>
    public static StopCall? To(string name) => Claim.Call(name) is { } line ? new(line) : null;

    public void Send() => line.TrySend(RigLock.StopWord);

    /// <summary>What the controller could not make safe, or null where it is frozen or gone.</summary>
    public IReadOnlyList<string>? AwaitAnswer()
    {
        if (line.ReadLine(HearingTime) != RigLock.Heard)
            return null;
        List<string> failures = [];
        while (line.ReadLine(StoppingTime) is { } said)
        {
            if (said == RigLock.Done)
            {
                RfLeftOn = line.ReadLine(HearingTime);
                return failures;
            }

            failures.Add(said);
        }

        return null;
    }

    /// <summary>Ends a frozen controller, so that it lets go of its ports. Its job stays resumable.</summary>
    public bool TryEnd()
    {
        // A line that can be read has been answered or hung up.
        if (ProcessId is not { } id || id == Environment.ProcessId || line.AwaitInput(HearingTime))
            return false;
        try
        {
            using Process frozen = Process.GetProcessById(id);
            frozen.Kill();
            return line.AwaitInput(HearingTime);
        }
        catch (Exception refused) when (refused is Win32Exception or ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    public void Dispose() => line.Dispose();
}
