using RaTestbed.Devices;
using RaTestbed.Files;

namespace RaTestbed.Lab;

/// <summary>Something else is being done on this rig, in this process.</summary>
internal sealed class RigBusyException(string activity)
    : InvalidOperationException($"The rig is busy with {activity}. Wait for it, or stop it.");

/// <summary>
/// Who may drive a rig now: one process on the computer, and one piece of work in it. A stop goes past both.
/// </summary>
internal sealed class RigControl(LoadedRig loaded, string dataFolder, HealthBoard health, Action<Safety> tellStopped)
    : IDisposable
{
    private readonly object gate = new();
    private readonly Lock makingSafe = new();
    private CancellationTokenSource untilStop = new();
    private RigLock? rigLock;
    private Lease? current;
    private int stopsUnderWay;
    private int safeStatesBegun;
    private Safety? reached;
    private bool connected;
    private bool disposed;

    public string? Activity => current?.Activity;

    /// <summary>That of the work in hand.</summary>
    public CancellationToken Cancellation => current?.Token ?? CancellationToken.None;

    private string FileGroup => GroupOf(dataFolder, loaded.Source.Path);

    /// <summary>
    /// The names of each link or bus: as the rig file spells it, and what that leads to at the moment of asking.
    /// </summary>
    public static IEnumerable<string[]> NamesOf(IEnumerable<string> addresses, DriverHost host) =>
        addresses
            .Select(address => new[] { address.Trim(), LinkAddress.Canonical(address) })
            .Concat(PiBuses.UsedBy(host).Select(bus => new[] { bus }));

    public static IEnumerable<string[]> NamesOf(LoadedRig loaded) => NamesOf(loaded.Links.Values, loaded.Rig.Host);

    public static IEnumerable<string> AddressesOf(LoadedRig loaded) => NamesOf(loaded).SelectMany(names => names);

    public static string GroupOf(string dataFolder) =>
        $"controllers of {Path.TrimEndingDirectorySeparator(Path.GetFullPath(dataFolder))}";

    /// <summary>
    /// A rig without links is its process's own, so those of one file and folder only share a name to be stopped by.
    /// </summary>
    public static string GroupOf(string dataFolder, string rigFile) =>
        $"{GroupOf(dataFolder)} and {Path.GetFullPath(rigFile)}";

    /// <summary>By which a stop finds the controller of a file whose links it can no longer read.</summary>
    public static string UsersOf(string rigFile) => $"users of {Path.GetFullPath(rigFile)}";

    /// <summary>
    /// Takes the rig for one piece of work. A stop under way is waited for, and so is work that is brief. To cancel any
    /// other work makes the rig safe at once, whatever that work's thread is waiting for.
    /// </summary>
    public Lease Take(string activity, bool brief, CancellationToken cancellation)
    {
        lock (gate)
        {
            CancellationToken stopped = untilStop.Token;
            while (stopsUnderWay > 0 || current is { Brief: true })
            {
                Monitor.Wait(gate, 20);
                cancellation.ThrowIfCancellationRequested();
                stopped.ThrowIfCancellationRequested();
            }

            if (current is not null)
                throw new RigBusyException(current.Activity);
            Lock();
            return current = new(
                this,
                activity,
                brief,
                CancellationTokenSource.CreateLinkedTokenSource(cancellation, stopped)
            );
        }
    }

    /// <summary>Connects every device, and tells what each says it is.</summary>
    public DeviceIdentities Connect(CancellationToken cancellation)
    {
        connected = false;
        DeviceIdentities identities = loaded.Rig.Connect(cancellation);
        health.Connected(identities);
        connected = true;
        return identities;
    }

    public void EnsureConnected(CancellationToken cancellation)
    {
        if (!connected)
            Connect(cancellation);
    }

    /// <inheritdoc cref="RigLock.AwaitCalls"/>
    public void AwaitCalls(CancellationToken cancellation) => rigLock!.AwaitCalls(cancellation);

    /// <summary>
    /// Cancels the work in hand without waiting for it, and makes the rig safe, whoever is driving it.
    /// </summary>
    public StopResult Stop()
    {
        try
        {
            lock (gate)
                Lock();
        }
        catch (DeviceException)
        {
            return StopOthers();
        }

        return new StopResult(["This controller has stopped."], StopHere()).With(loaded.Parts.TransmitterLeftOn);
    }

    /// <summary>Stops the rig on behalf of a process that does not drive it.</summary>
    public StopResult StopOthers() =>
        NamesOf(loaded).ToList() is [_, ..] links
            ? Stopper.Stop(loaded.Rig.MakeSafe, links, []).With(loaded.Parts.TransmitterLeftOn)
            : Stopper.StopGroup(FileGroup);

    /// <summary>Makes the rig safe after work has ended badly, and gives a sentence that says whether it is.</summary>
    public string Secure(Exception cause)
    {
        if (cause is DeviceException fault)
        {
            connected = false;
            health.Failed(fault);
        }

        return EnterSafeState().Words(cause as DeviceException);
    }

    /// <summary>Those who ask while the devices are being told share the next telling.</summary>
    public Safety EnterSafeState()
    {
        int before = Volatile.Read(ref safeStatesBegun);
        lock (makingSafe)
        {
            if (safeStatesBegun == before)
            {
                Interlocked.Increment(ref safeStatesBegun);
                reached = loaded.Rig.EnterSafeState();
            }

            return reached!;
        }
    }

    public IReadOnlyList<string> MakeSafe() => EnterSafeState().NotSafe;

    /// <summary>
    /// Cancels any work and waits for it. The links are closed before the lock goes, so the next controller finds them
    /// free.
    /// </summary>
    public void Dispose()
    {
        lock (gate)
        {
            if (disposed)
                return;
            disposed = true;
        }

        untilStop.Cancel();
        lock (gate)
        {
            while (current is not null || stopsUnderWay > 0)
                Monitor.Wait(gate);
        }

        loaded.Dispose();
        rigLock?.Dispose();
    }

    private void Lock()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        rigLock ??= RigLock.Take(
            AddressesOf(loaded),
            [
                GroupOf(dataFolder),
                FileGroup,
                .. NamesOf(loaded).Any() ? [UsersOf(loaded.Source.Path)] : Array.Empty<string>(),
            ],
            StopHere,
            loaded.Parts.TransmitterLeftOn
        );
    }

    private IReadOnlyList<string> StopHere()
    {
        CancellationTokenSource work;
        lock (gate)
        {
            if (disposed)
                return ["The controller was closing, and did not make the rig safe. Run `ratestbed stop --rig FILE`."];
            work = untilStop;
            untilStop = new();
            stopsUnderWay++;
        }

        try
        {
            work.Cancel();
            Safety safety = EnterSafeState();
            tellStopped(safety);
            return safety.NotSafe;
        }
        finally
        {
            Change(() => stopsUnderWay--);
        }
    }

    /// <summary>The work's own thread follows when it can, and is the one that tells how far the rig got.</summary>
    private void SecureAtOnce()
    {
        Change(() => stopsUnderWay++);
        new Thread(() =>
        {
            EnterSafeState();
            Change(() => stopsUnderWay--);
        })
        {
            Name = "safe state",
        }.Start();
    }

    private void Change(Action change)
    {
        lock (gate)
        {
            change();
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>One piece of work's hold on the rig. Its token is cancelled by its caller or by a stop.</summary>
    internal sealed class Lease(RigControl control, string activity, bool brief, CancellationTokenSource source)
        : IDisposable
    {
        private readonly CancellationTokenRegistration guard = brief
            ? default
            : source.Token.Register(control.SecureAtOnce);

        public string Activity => activity;

        public bool Brief => brief;

        public CancellationToken Token { get; } = source.Token;

        public void Dispose()
        {
            guard.Dispose();
            source.Dispose();
            control.Change(() => control.current = null);
        }
    }
}
