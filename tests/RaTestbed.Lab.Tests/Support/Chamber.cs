using System.Diagnostics;
using System.Text;
using Microsoft.Data.Sqlite;
using RaTestbed.Cli;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Records;
using RaTestbed.Routines;
using RaTestbed.Simulation;

namespace RaTestbed.Lab.Tests;

/// <summary>
/// A small rig on a pseudo-terminal and sockets, a folder with its rig file, and the true state by which to judge a
/// controller.
/// </summary>
internal sealed class Chamber : IDisposable
{
    public const double NoiseDb = 0.02;
    public const double FloorDbm = -110;

    public static readonly string[] RunWords = ["run", "--signals", "60", "--interferers", "120"];
    public static readonly string[] SweepWords = ["sweep", "--from", "30", "--to", "150", "--step", "4"];
    public static readonly RunJob Run = new RunJob(new RunOptions(new([60], [Sector.At(120)])));
    public static readonly SweepJob Sweep = new SweepJob(new SweepOptions(FromDeg: 30, ToDeg: 150, StepDeg: 4));

    // Every chamber has the same hidden errors, so one calibration serves them all.
    private static readonly Lazy<byte[]> CalibratedStore = new(() =>
    {
        using Chamber chamber = new(calibrated: false);
        using (Testbed testbed = chamber.Open())
            Assert.True(testbed.Calibrate().Passed);
        return File.ReadAllBytes(chamber.StorePath);
    });

    private readonly ServedRig served;
    private int readings;

    public Chamber(bool calibrated = true, int timeoutMs = 5000, string? toml = null)
    {
        served = new(RigSource.OfText(toml ?? Toml(timeoutMs)), TimeProvider.System, pace: 1e6);
        Scratch.Write("rig.toml", Encoding.UTF8.GetString(served.Source.Toml));
        Ports["meter"].Heard = heard =>
        {
            if (heard.Contains("READ?", StringComparison.Ordinal))
                OnReading(Interlocked.Increment(ref readings));
        };
        if (calibrated)
        {
            Directory.CreateDirectory(Store.Folder);
            File.WriteAllBytes(StorePath, CalibratedStore.Value);
        }
    }

    public Scratch Scratch { get; } = new();

    public RunStore Store => new(Scratch.PathOf(Testbed.DefaultDataFolder));

    public string StorePath => Path.Combine(Store.Folder, RunStore.FileName);

    public SimulatedArray Array => served.Array;

    public IReadOnlyDictionary<string, VirtualPort> Ports => served.Ports;

    public VirtualInstrument Meter => (VirtualInstrument)Ports["meter"].Device;

    /// <summary>How often the meter has been asked for a reading.</summary>
    public int Readings => Volatile.Read(ref readings);

    /// <summary>Called with that count between the query and its reply, which waits for it.</summary>
    public Action<int> OnReading { get; set; } = _ => { };

    public bool IsSafe =>
        !Array.SourceOn
        && Array.AttenuatorCodes.All(code => code == 63)
        && !Array.Probe.Moving
        && !Array.Rotators.Any(axis => axis.Moving);

    /// <summary>A job's incidents, but for the note that the chamber's motors earn by taking no time to move.</summary>
    public static StoredIncident[] Mishaps(StoredJob job) =>
        [.. job.Incidents.Where(incident => !incident.What.Contains("arrived at once", StringComparison.Ordinal))];

    public void Misbehave(double rate, long seed) => served.Misbehave(rate, seed);

    public Testbed Open(Action<LabEvent>? listener = null) => new(Options with { Listener = listener ?? (_ => { }) });

    public TestbedOptions Options => new() { RigFile = Scratch.PathOf("rig.toml"), DataFolder = Store.Folder };

    /// <summary>Changes the store behind the program's back, as damage or another version would.</summary>
    public void EditStore(string sql)
    {
        using SqliteConnection store = Samples.Connect(StorePath);
        store.Execute($"DROP TRIGGER IF EXISTS finished_jobs_stay; DROP TRIGGER IF EXISTS readings_stay; {sql}");
    }

    public void EditRigFile(string from, string to)
    {
        string text = File.ReadAllText(Scratch.PathOf("rig.toml"));
        Assert.Contains(from, text);
        Scratch.Write("rig.toml", text.Replace(from, to, StringComparison.Ordinal));
    }

    public Finished Command(params string[] words) => Tool.Run(Scratch.Folder, words);

    public Finished OnRig(params string[] words) => Command([.. words, "--rig", "rig.toml"]);

    /// <summary>
    /// Starts a command on this rig, and acts on its process between the query and the reply of one of its readings.
    /// </summary>
    public Process Start(string[] words, int atReading, Action<Process> act)
    {
        TaskCompletionSource<Process> started = new();
        int due = Readings + atReading;
        OnReading = count =>
        {
            if (count == due)
                act(started.Task.Result);
        };
        started.SetResult(Posix.Start(Scratch.Folder, [.. words, "--rig", "rig.toml"]));
        return started.Task.Result;
    }

    /// <summary>
    /// The stored readings that differ, by more than noise can, from what the array gives at their settings.
    /// </summary>
    public IEnumerable<string> WrongReadings(string id)
    {
        SimulatedArray twin = new(Array.Layout, Array.Settings, new VirtualTime());
        foreach (Reading reading in Store.Readings(id))
        {
            foreach ((SimulatedAxis axis, double angle) in twin.Rotators.Zip(reading.Setting.Pose.RotationsDeg))
                axis.JumpTo(angle);
            reading.Setting.Codes.Phases.ToArray().CopyTo(twin.PhaseCodes, 0);
            reading.Setting.Codes.Attenuations.ToArray().CopyTo(twin.AttenuatorCodes, 0);
            double trueDbm = twin.TrueDbm(reading.Setting.Source.AzimuthDeg);
            double field = Units.AmplitudeOfDb(trueDbm);

            // The last term is for angles, which the links round to a hundredth of a degree.
            double allowed =
                (field * (Units.AmplitudeOfDb(6 * NoiseDb) - 1))
                + (5 * Units.AmplitudeOfDb(FloorDbm))
                + (0.002 * Units.AmplitudeOfDb(twin.IsotropicDbm));
            if (!(Math.Abs(Units.AmplitudeOfDb(reading.Signal.LevelDbm) - field) <= allowed))
            {
                yield return $"reading {reading.Index} of {id} is {reading.Signal.LevelDbm:F2} dBm, "
                    + $"and should be {trueDbm:F2}";
            }
        }
    }

    /// <summary>
    /// Whether the beam that is set truly meets what a run's pass claims, to within the reading noise.
    /// </summary>
    public bool Bears(RunResult run) =>
        run.Directions.All(row =>
            row.Role == Role.Signal
                ? Math.Abs(Array.TrueGainDb(row.AngleDeg) - row.PredictedDb) <= run.ToleranceDb + NoiseDb
                : Array.TrueGainDb(row.AngleDeg) <= run.Scene.CapDb + NoiseDb
        );

    public void Dispose()
    {
        served.Dispose();
        Scratch.Dispose();
    }

    private static string Toml(int timeoutMs) =>
        Invariant(
            $$"""
            name = "chamber"
            frequency_hz = 2.4e9
            array = { elements = 3, spacing_wavelengths = 0.5 }
            links.board = { address = "/dev/null", timeout_ms = {{timeoutMs}}, boot_ms = 0, reconnect_ms = 500 }
            links.meter = { address = "tcp://127.0.0.1:1", timeout_ms = {{timeoutMs}}, reconnect_ms = 500 }
            links.probe = { address = "tcp://127.0.0.1:2", timeout_ms = {{timeoutMs}}, reconnect_ms = 500 }
            links.generator = { address = "tcp://127.0.0.1:3", timeout_ms = {{timeoutMs}}, reconnect_ms = 500 }

            [[rotators]]
            driver = "text"
            link = "board"
            min_deg = -90
            max_deg = 90
            settle_ms = 0
            move = "TURN {element} {degrees}"
            position = "ANGLE? {element}"
            stop = "HALT"
            ok = "OK"

            [[phase_shifters]]
            driver = "text"
            link = "board"
            bits = 6
            set = "SHIFT {element} {code}"
            ok = "OK"

            [[attenuators]]
            driver = "text"
            link = "board"
            bits = 6
            step_db = 0.5
            set = "DAMP {element} {code}"
            ok = "OK"

            [probe]
            driver = "rotctld"
            link = "probe"
            settle_ms = 0

            [source]
            driver = "scpi"
            link = "generator"
            power_dbm = -10

            [receiver]
            driver = "scpi"
            link = "meter"
            read = "READ?"
            isotropic_dbm = -45

            [simulation]
            noise_db = {{NoiseDb}}
            floor_dbm = {{FloorDbm}}
            backlash_deg = 0
            resolution_deg = 0
            drift_db_per_hour = 0
            drift_deg_per_hour = 0
            """
        );
}
