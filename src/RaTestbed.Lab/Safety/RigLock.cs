using System.Net.Sockets;
using RaTestbed.Devices;

namespace RaTestbed.Lab;

/// <summary>
/// Keeps other controllers off a rig's links, and answers their calls to stop. <see cref="StopCall"/> is the other end.
/// </summary>
internal sealed class RigLock : IDisposable
{
    public const string StopWord = "stop";
    public const string Heard = "heard";
    public const string Done = "done";

    private const int Seats = 16;
    private static readonly TimeSpan KnockTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RequestTime = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly Dictionary<string, Claim> claims = [];
    private readonly List<string> seats = [];
    private readonly IEnumerable<string> addresses;
    private readonly Func<IReadOnlyList<string>> stop;
    private readonly string? rfLeftOn;
    private int calls;
    private bool following;

    private RigLock(IEnumerable<string> addresses, Func<IReadOnlyList<string>> stop, string? rfLeftOn)
    {
        this.addresses = addresses;
        this.stop = stop;
        this.rfLeftOn = rfLeftOn;
    }

    /// <summary>Takes every address or none.</summary>
    /// <param name="addresses">
    /// The names of the rig's links. They are read again and again: a replugged port may change its name.
    /// </param>
    /// <param name="groups">Further names at which to be called, which several controllers may share.</param>
    /// <param name="stop">Cancels all work, makes the rig safe, and tells what could not be made safe.</param>
    /// <param name="rfLeftOn">What a caller is told of RF that no stop switches off.</param>
    /// <exception cref="DeviceException">Another controller has one of the addresses.</exception>
    public static RigLock Take(
        IEnumerable<string> addresses,
        IEnumerable<string> groups,
        Func<IReadOnlyList<string>> stop,
        string? rfLeftOn = null
    )
    {
        RigLock taken = new(addresses, stop, rfLeftOn);

        // Taken in one order, so that of two controllers which start together one wins.
        foreach (
            string address in addresses
                .Distinct()
                .Order(StringComparer.Ordinal)
                .Where(address => !taken.TryHold(address))
        )
        {
            int? owner = Knock(address);
            if (taken.TryHold(address))
                continue;
            taken.Dispose();
            string who = owner is null ? "another controller" : $"another controller (process {owner})";
            throw new DeviceException(
                address,
                $"{who} is using this rig. Wait for it, or use `ratestbed stop`. Nothing was moved."
            );
        }

        taken.seats.AddRange(groups.Select(group => SeatsOf(group).FirstOrDefault(taken.TryHold)).OfType<string>());
        taken.following = true;
        return taken;
    }

    public static IEnumerable<string> SeatsOf(string group) =>
        Enumerable.Range(0, Seats).Select(seat => $"{seat} of {group}");

    /// <summary>
    /// Returns once every call so far is answered. While this process was frozen, a caller may have made the rig safe
    /// by itself, and the reading in hand would be of that state.
    /// </summary>
    public void AwaitCalls(CancellationToken cancellation)
    {
        Follow();
        while (IsCalled())
            TimeProvider.System.Sleep(TimeSpan.FromMilliseconds(1), cancellation);
        cancellation.ThrowIfCancellationRequested();
    }

    public void Dispose()
    {
        lock (gate)
        {
            following = false;
            claims.Keys.ToList().ForEach(Release);
        }
    }

    /// <summary>Has the holder of a name look whether it is still its own, and tells who that is.</summary>
    private static int? Knock(string name)
    {
        using CallLine? line = Claim.Call(name);
        line?.TrySend("");
        line?.AwaitInput(KnockTime);
        return line?.HolderId;
    }

    private bool IsCalled()
    {
        lock (gate)
        {
            return claims.Values.Any(claim => claim.HasCaller) || Volatile.Read(ref calls) > 0;
        }
    }

    private bool TryHold(string name)
    {
        lock (gate)
        {
            if (Claim.TryTake(name) is not { } claim)
                return false;
            claims.Add(name, claim);
            new Thread(() => Listen(name, claim)) { IsBackground = true, Name = "stop listener" }.Start();
            return true;
        }
    }

    private void Release(string name)
    {
        claims[name].Dispose();
        claims.Remove(name);
    }

    /// <summary>
    /// Lets go of names that ports no longer have, and takes their new ones. Tells whether <paramref name="name"/> is
    /// held then.
    /// </summary>
    private bool Follow(string name = "")
    {
        lock (gate)
        {
            if (following)
            {
                string[] now = [.. addresses, .. seats];
                claims.Keys.Except(now).ToList().ForEach(Release);
                now.Except(claims.Keys).ToList().ForEach(fresh => TryHold(fresh));
            }

            return claims.ContainsKey(name);
        }
    }

    private void Listen(string name, Claim claim)
    {
        try
        {
            // A call leaves the queue and is counted in one step, so that AwaitCalls always sees it in one or the
            // other.
            while (claim.AwaitCaller())
            {
                CallLine line;
                lock (gate)
                {
                    line = claim.Accept();
                    Interlocked.Increment(ref calls);
                }

                new Thread(() => Answer(name, line)) { IsBackground = true, Name = "stop" }.Start();
            }
        }
        catch (Exception closed) when (closed is SocketException or IOException or ObjectDisposedException)
        {
            // The name was given up.
        }
    }

    private void Answer(string name, CallLine line)
    {
        try
        {
            if (!Follow(name) || line.ReadLine(RequestTime) != StopWord)
                return;
            line.TrySend(Heard);
            foreach (string failure in stop())
                line.TrySend(failure.ReplaceLineEndings(" "));
            line.TrySend(Done);
            if (rfLeftOn is not null)
                line.TrySend(rfLeftOn);
        }
        finally
        {
            line.Dispose();
            Interlocked.Decrement(ref calls);
        }
    }
}
