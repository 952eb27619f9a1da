using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using RaTestbed.Cli;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Simulation;

// These tests mostly wait for ports.
[assembly: CollectionBehavior(MaxParallelThreads = 8)]

namespace RaTestbed.Devices.Tests;

/// <summary>
/// A rig's real drivers on virtual devices, over real ports. Motors and the rig share a clock that does not wait.
/// </summary>
internal sealed class VirtualBench : IDisposable
{
    /// <summary>Short, so that faults cost little. A loaded machine may add retries, which no test counts.</summary>
    public const string Hasty = "timeout_ms = 200\nretries = 8\nreconnect_ms = 20000";

    /// <summary>For links on which no reply goes missing.</summary>
    public const string Calm = "timeout_ms = 30000";

    public const string TextMotors = """
        driver = "text"
        link = "a"
        move = "ROT {element} {degrees}"
        position = "ROT? {element}"
        stop = "STOP"
        ok = "OK"
        """;

    public const string TextShifters = """
        driver = "text"
        link = "a"
        set = "PHASE {element} {code}"
        ok = "OK"
        """;

    public const string Meter = "driver = \"scpi\"\nlink = \"a\"";

    private readonly ConcurrentQueue<Incident> incidents = [];
    private readonly ConcurrentQueue<string> heard = [];
    private readonly LoadedRig loaded;

    public VirtualBench(RigSource source, TimeProvider? time = null)
    {
        time ??= new VirtualTime();
        Served = new ServedRig(source, time);
        loaded = RigFile.Load(Served.Source, new RigEnvironment { Time = time, Report = incidents.Enqueue });
        if (Served.Ports.TryGetValue("a", out VirtualPort? port))
            port.Heard = heard.Enqueue;
    }

    public VirtualBench(string toml, TimeProvider? time = null)
        : this(RigSource.OfText(toml), time) { }

    public static CancellationToken Patience => TestContext.Current.CancellationToken;

    public ServedRig Served { get; }

    public Rig Rig => loaded.Rig;

    public SimulatedArray Array => Served.Array;

    /// <summary>The port of the link under test, [links.a].</summary>
    public VirtualPort Port => Served.Ports["a"];

    /// <summary>All that has reached that port, as Latin-1.</summary>
    public string Heard => string.Concat(heard);

    public string Incidents => string.Join('\n', incidents.Select(incident => $"{incident.Device}: {incident.What}"));

    /// <summary>
    /// Two ideal elements. Jobs that are not given get the simulator's stand-ins, on links of their own.
    /// </summary>
    public static string Toml(
        string? rotators = null,
        string? shifters = null,
        string? probe = null,
        string? receiver = null,
        string? source = null,
        string link = Calm,
        string address = "/dev/virtual",
        string frequency = "2.4e9"
    )
    {
        const string Sim = "driver = \"sim\"";
        return $"""
            frequency_hz = {frequency}
            [array]
            elements = 2
            spacing_wavelengths = 0.5
            [links.a]
            address = "{address}"
            {link}
            [[rotators]]
            min_deg = -80
            max_deg = 80
            {rotators ?? Sim}
            [[phase_shifters]]
            bits = 6
            {shifters ?? Sim}
            [[attenuators]]
            bits = 6
            step_db = 0.5
            {shifters?.Replace("PHASE", "ATT", StringComparison.Ordinal) ?? Sim}
            [probe]
            {probe ?? Sim}
            [receiver]
            {receiver ?? Sim}
            [source]
            {source ?? Sim}
            [simulation]
            ideal = true
            speed_deg_per_s = 1000
            probe_speed_deg_per_s = 1000
            """;
    }

    /// <summary>The message with which a rig file is refused.</summary>
    public static string Refusal(string toml) =>
        Assert.Throws<InputException>(() => RigFile.Load(RigSource.OfText(toml), new RigEnvironment())).Message;

    public static Setting RandomSetting(Rng rng) =>
        new(
            new Source(60 + rng.Below(60)),
            new Pose([rng.Below(60) - 30, rng.Below(60) - 30]),
            new Codes([rng.Below(64), rng.Below(64)], [rng.Below(8), 12 + rng.Below(8)])
        );

    public static void WaitUntil(Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(30)));

    /// <summary>A test blocks its thread, and link timeouts need one to spare.</summary>
    [ModuleInitializer]
    internal static void SpareThreads() => ThreadPool.SetMinThreads(32, 32);

    public VirtualBench Connected()
    {
        Rig.Connect(Patience);
        return this;
    }

    /// <summary>The next reply to a request that holds this text meets the mishap.</summary>
    public void Once(Mishap mishap, string request = "")
    {
        int left = 1;
        Port.Mishaps = text => text.Contains(request, StringComparison.Ordinal) && left-- > 0 ? mishap : Mishap.None;
    }

    /// <summary>
    /// Asks the driver itself, since a busy machine may spend the safe state's time limit on timeouts.
    /// </summary>
    public string FailureToStopRotators() =>
        Assert.Throws<DeviceException>(() => Rig.Parts.Rotators[0].Device.Stop(Patience)).Message;

    /// <summary>Takes readings at random settings, and holds each to the array's true state.</summary>
    public void MeasureTruly(int count, long seed = 1)
    {
        var rng = new Rng(seed);
        for (int i = 0; i < count; i++)
            MeasureTruly(RandomSetting(rng));
    }

    public void MeasureTruly(Setting setting)
    {
        double level = Rig.Measure(setting, Patience).LevelDbm;
        Assert.Equal(setting.Codes.Phases, Array.PhaseCodes);
        Assert.Equal(setting.Codes.Attenuations, Array.AttenuatorCodes);
        Assert.All(setting.Pose.RotationsDeg.Zip(Array.TrueRotationsDeg()), pair =>
            Assert.Equal(pair.First, pair.Second, 0.1)
        );
        Assert.Equal(setting.Source.AzimuthDeg, Array.Probe.TrueDeg, 0.1);
        Assert.Equal(Array.TrueDbm(Array.Probe.TrueDeg), level, 1e-3);
        Assert.Equal(0, Array.ReadingsWhileMoving);
    }

    public void Dispose()
    {
        loaded.Dispose();
        Served.Dispose();
    }
}
