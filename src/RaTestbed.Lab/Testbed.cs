using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>
/// A rig and its data folder. Opening one touches neither: the first work takes the rig from other controllers until
/// this is disposed. It does one piece of work at a time, on the caller's thread. Bad input is an
/// <see cref="InputException"/>. A <see cref="DeviceException"/> or a cancellation leaves the rig safe, or says in its
/// message what is not.
/// </summary>
public sealed partial class Testbed : IDisposable
{
    internal const string DefaultDataFolder = ProgramFacts.DefaultDataFolder;
    internal const long DefaultSeed = 1;

    private readonly HealthBoard health = new();
    private readonly RigControl control;
    private readonly JobRunner jobs;
    private readonly CampaignRunner campaigns;
    private readonly StoredReports reports;
    private readonly Timer idleWatch;

    /// <summary>Opens a rig, with more choices than <see cref="Open"/> has.</summary>
    public Testbed(TestbedOptions options)
        : this(options, environment => RigFile.Load(options.RigFile, environment)) { }

    private Testbed(TestbedOptions options, Func<RigEnvironment, LoadedRig> load)
    {
        SimulatedOperator hands = new(options.AskOperator);
        Store = new(options.DataFolder, interruption: options.Interruption);
        StoreWatch watch = new(Store);
        reports = new(Store) { Drivers = options.Drivers };
        Loaded = load(
            new()
            {
                Time = options.Time,
                Operator = hands,
                Drivers = options.Drivers,
                Trace = options.Trace,
                Report = Report,
            }
        );
        hands.Array = Loaded.IsSimulated ? Loaded.SimulatedArray : null;
        control = new(Loaded, Store.Folder, health, safety => options.Listener(new RigStopped(safety)));
        jobs = new(Loaded, options.RigFile, Store, control, watch, hands, Tell);
        campaigns = new(Store, History, control, jobs, Tell);
        foreach (RigDevice device in Loaded.Parts.All)
            health.Add(device.Name);

        // A look may wait for a locked store. Further ones would then use up the threads that a stop request needs.
        int looking = 0;
        idleWatch = new(_ =>
        {
            if (jobs.IsRecording || Interlocked.Exchange(ref looking, 1) == 1)
                return;
            if (watch.Look() is { } loss)
            {
                health.Failed(new(JobRecorder.Device, loss));
                options.Listener(new StoreLost(loss));
            }

            Volatile.Write(ref looking, 0);
        });

        void Tell(LabEvent news)
        {
            options.Listener(news);
            if (news is JobAdvanced { Step: StageStarted or ReadingTaken } advanced)
                options.Progress?.Invoke(advanced.Progress);
        }

        void Report(Incident incident)
        {
            health.Saw(incident);
            jobs?.Note(incident);
            options.Listener(new IncidentSeen(incident));
        }
    }

    /// <summary>Seeds the random choices of the jobs that follow. The store keeps it.</summary>
    public long Seed { get; set; } = DefaultSeed;

    /// <summary>What is doubtful in the rig file, a sentence each.</summary>
    public IReadOnlyList<string> Warnings => Loaded.Warnings;

    /// <summary>
    /// A sentence on a transmitter that no stop switches off, because it is switched by hand or has no such command.
    /// Null where a stop switches all RF off.
    /// </summary>
    public string? RfLeftOn => Loaded.Parts.TransmitterLeftOn;

    internal static string Version => ProgramFacts.Version;

    /// <summary>
    /// The layout, the warnings and, for a simulated rig, its array. Drive the rig only through this class.
    /// </summary>
    internal LoadedRig Loaded { get; }

    internal RigLayout Layout => Loaded.Layout;

    internal RunStore Store { get; }

    /// <summary>
    /// Live, like <see cref="Health"/> and <see cref="Activity"/>: any thread may look, at no cost to the
    /// rig.
    /// </summary>
    internal RigState State => Loaded.State;

    /// <summary>
    /// How far the rig got into its safe state after the last stop, fault or job. Null once it is driven again.
    /// </summary>
    internal Safety? Safety => Loaded.Rig.Safety;

    internal IReadOnlyList<DeviceHealth> Health => health.Devices;

    /// <summary>What the rig is busy with, such as "a sweep", or null.</summary>
    internal string? Activity => control.Activity;

    /// <summary>
    /// How many times faster than life a simulated rig moves. Infinity, the default, never waits. It does nothing to a
    /// real rig.
    /// </summary>
    internal double Pace
    {
        get => Loaded is { IsSimulated: true, Time: VirtualTime clock } ? clock.Speed : 1;
        set
        {
            if (!(value > 0))
                throw new InputException("The pace must be above zero.");
            if (Loaded is { IsSimulated: true, Time: VirtualTime clock })
                clock.Speed = value;
        }
    }

    private History History => new(Store, Layout);

    /// <summary>Opens a rig file, or with none the built-in simulated rig.</summary>
    public static Testbed Open(string? rigFile = null, string dataFolder = DefaultDataFolder) =>
        new(new TestbedOptions { RigFile = rigFile, DataFolder = dataFolder });

    /// <summary>
    /// From any thread: cancels the work in hand, stops all motion, sets the attenuators to their maximum and switches
    /// the RF off, where the source has a command for that.
    /// </summary>
    /// <returns>
    /// Sentences that name the devices which could not be made safe. The rig is safe where there are none and
    /// <see cref="RfLeftOn"/> is null.
    /// </returns>
    public IReadOnlyList<string> Stop() => control.Stop().NotSafe;

    /// <summary>
    /// Closes the links and lets other controllers have the rig. A beam that is set stays set. Work in hand is
    /// cancelled.
    /// </summary>
    public void Dispose()
    {
        idleWatch.Dispose();
        control.Dispose();
    }

    /// <summary>
    /// Opens the rig of a stored job: the file given, or else the job's file as it is now, or else the copy that the
    /// job keeps.
    /// </summary>
    internal static Testbed OpenFor(string id, TestbedOptions options)
    {
        RunStore store = new(options.DataFolder, interruption: options.Interruption);
        string? path = options.RigFile ?? store.Get(id).Origin.RigPath;
        if (options.RigFile is not null || File.Exists(path))
            return new(options with { RigFile = path });
        RigSource source = StoredReports.SourceOf(store, id);
        return new(options, environment => RigFile.Load(source, environment));
    }

    /// <summary>
    /// Stops a rig from a process that is not driving it. With no rig file, it stops the controllers that use the data
    /// folder.
    /// </summary>
    internal static StopResult StopOthers(TestbedOptions options)
    {
        // A script's unset variable must not keep a rig from being stopped.
        if (string.IsNullOrWhiteSpace(options.DataFolder))
            options = options with { DataFolder = DefaultDataFolder };
        if (options.RigFile is null)
            return Stopper.StopGroup(RigControl.GroupOf(options.DataFolder));
        Testbed testbed;
        try
        {
            testbed = new(options);
        }
        catch (Exception fault) when (!string.IsNullOrWhiteSpace(options.RigFile))
        {
            return FaultyFileStop.Stop(options.RigFile, options.DataFolder, fault.Message);
        }

        using (testbed)
            return testbed.control.StopOthers();
    }

    /// <summary>The newest calibration whose traits are this rig's, or why there is none. It reads the store.</summary>
    internal CalibrationStatus Calibration() => History.Calibration();

    /// <summary>
    /// Throws what <see cref="Execute"/> would refuse before it touches the rig. Returns the job as it would be stored.
    /// </summary>
    internal Job Check(Job job) => jobs.Check(job);

    /// <summary>Runs a job to its end. <see cref="JobStarted"/> tells its id.</summary>
    /// <exception cref="RigBusyException">Other work is in hand.</exception>
    internal StoredJob Execute(Job job, long seed, CancellationToken cancellation) =>
        job is CampaignJob campaign
            ? campaigns.Execute(campaign, seed, cancellation)
            : jobs.Execute(job, seed, cancellation);

    /// <summary>
    /// Continues an interrupted or failed job, after checking that the rig and its devices are the same. A part of a
    /// campaign stands for the whole.
    /// </summary>
    internal StoredJob Continue(string id, CancellationToken cancellation) =>
        Store.Get(id).Summary switch
        {
            { Options: CampaignJob } campaign => campaigns.Resume(campaign.Id, cancellation),
            { Options.Campaign: { } whole } => campaigns.Resume(whole.Id, cancellation),
            _ => jobs.Resume(id, null, cancellation),
        };

    /// <summary>Estimates a job. It opens no port and stores nothing.</summary>
    internal Rehearsal Rehearse(Job job, long seed, CancellationToken cancellation) =>
        Rehearsal.Of(Loaded, job.Settle(Layout, History), History, seed, cancellation);
}
