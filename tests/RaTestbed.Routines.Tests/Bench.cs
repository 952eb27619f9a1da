using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

/// <summary>A simulated rig, with the routines run on it and its true state in reach.</summary>
internal sealed class Bench
{
    public static readonly Scene PaperScene = new([55, 60], [Sector.At(20), Sector.At(160)]);

    public Bench(SimulationSettings settings, RigLayout? layout = null, IOperator? person = null)
    {
        Layout = layout ?? Uniform(15);
        (Rig, Array) = SimulatedRig.Create(
            Layout,
            settings,
            new RigEnvironment { Time = new VirtualTime(), Operator = person }
        );
        Rig.Connect(CancellationToken.None);
    }

    public RigLayout Layout { get; }

    public Rig Rig { get; }

    public SimulatedArray Array { get; }

    /// <summary>The example rig that has every trouble, with a seed and any changes.</summary>
    public static Bench OrdinaryLab(int seed, Func<SimulationSettings, SimulationSettings>? change = null)
    {
        using LoadedRig example = RigFile.Load(Checkout.PathOf("hil-configs/ordinary-lab.toml"), new RigEnvironment());
        SimulationSettings settings = example.Simulation with { Seed = seed };
        return new Bench(change?.Invoke(settings) ?? settings, example.Layout);
    }

    public static RigLayout Uniform(
        int elements,
        Func<Element, int, Element>? change = null,
        int phaseBits = 6,
        bool attenuators = true
    ) =>
        new(
            "test",
            2.4e9,
            new ArrayModel(
                ArrayModel
                    .Uniform(elements)
                    .Elements.Select(element => element with { MinDeg = -100, MaxDeg = 100 })
                    .Select(change ?? ((element, _) => element))
            ),
            [
                .. Enumerable.Repeat(
                    Channel.Nominal(
                        StateTable.Shifter(phaseBits),
                        attenuators ? StateTable.Attenuator(6, 0.5) : StateTable.Absent
                    ),
                    elements
                ),
            ]
        )
        {
            IsotropicDbm = -45,
        };

    /// <summary>Runs something for seeds 1 to count, on both cores.</summary>
    public static T[] Seeds<T>(int count, Func<int, T> work) =>
        [.. Enumerable.Range(1, count).AsParallel().AsOrdered().Select(work)];

    public static void Say(InvariantText line) => TestContext.Current.TestOutputHelper!.WriteLine(Invariant(ref line));

    public Experiment Experiment(
        Journal? journal = null,
        Action<RoutineEvent>? listener = null,
        CancellationToken? cancellation = null
    ) =>
        new(
            Rig,
            journal ?? new Journal(),
            listener ?? (_ => { }),
            1000 + Array.Settings.Seed,
            cancellation ?? CancellationToken.None
        );

    public CalibrationResult Calibrate(CalibrationParts parts = CalibrationParts.All, Calibration? previous = null) =>
        Calibrator.Calibrate(Experiment(), new CalibrateOptions(parts), previous);

    public Calibration Calibrated()
    {
        CalibrationResult result = Calibrate();
        Assert.True(
            result.Calibration is not null,
            string.Join(" ", result.Reasons.Concat(result.Findings.Select(finding => finding.Message)))
        );
        return result.Calibration;
    }

    public RunResult Run(Calibration calibration, Scene scene, bool openLoop = false) =>
        BeamRun.Run(Experiment(), calibration, new RunOptions(scene, openLoop));

    public RunResult Run(Calibration calibration, RunOptions options) =>
        BeamRun.Run(Experiment(), calibration, options);

    /// <summary>How far the true state lies outside what a pass claims. Zero or less for a true pass.</summary>
    public double Falseness(RunResult result) =>
        result.Directions.Max(direction =>
            direction.Role == Role.Signal
                ? Math.Abs(Array.TrueGainDb(direction.AngleDeg) - direction.PredictedDb) - result.ToleranceDb
                : Array.TrueGainDb(direction.AngleDeg) - result.Scene.CapDb
        );
}

internal sealed class Journal(IEnumerable<Reading>? earlier = null) : IJournal
{
    public IReadOnlyList<Reading> Earlier { get; } = [.. earlier ?? []];

    public List<Reading> Added { get; } = [];

    public void Append(Reading reading) => Added.Add(reading);
}
