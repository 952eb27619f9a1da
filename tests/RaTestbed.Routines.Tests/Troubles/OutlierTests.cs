using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class OutlierTests
{
    private static readonly Scene Scene = new([60], [Sector.At(115)], -20);

    [Fact]
    public void Bad_readings_are_marked_and_bend_neither_a_calibration_nor_a_run()
    {
        var bench = new Bench(new SimulationSettings { Coupling = 0 }, Bench.Uniform(6));
        var meter = new Jammed(bench.Rig.Parts.Receiver.Device, every: 37);
        using var rig = new Rig(bench.Layout, bench.Rig.Parts with { Receiver = new("meter", meter) }, bench.Rig.Host);
        var journal = new Journal();

        CalibrationResult fit = Calibrator.Calibrate(On(rig, journal), new CalibrateOptions(), null);
        int[] spoilt = [.. meter.Spoilt];
        RunResult run = BeamRun.Run(On(rig, new Journal()), fit.Calibration!, new RunOptions(Scene));

        Assert.Equal((Verdict.Pass, fit.Readings), (fit.Verdict, journal.Added.Count));
        Assert.Subset(spoilt.ToHashSet(), fit.Outliers!.ToHashSet());
        Assert.InRange(fit.Outliers!.Count, 0.8 * spoilt.Length, spoilt.Length);
        Assert.Contains(fit.Reasons, reason => reason.Contains("Something else transmits", StringComparison.Ordinal));
        Assert.InRange(Errors.Of(bench, fit).Rms("phase_deg"), 0, 1);
        Assert.InRange(Errors.Of(bench, fit).Rms("gain_db"), 0, 0.15);
        Assert.Equal((Verdict.Pass, true), (run.Verdict, bench.Falseness(run) <= 0));
        Assert.Equal(bench.Array.TrueGainDb(60), run.Directions[0].MeasuredDb, 3 * run.Directions[0].UncertaintyDb);
    }

    [Theory]
    [InlineData("x")]
    [InlineData(".xxx")]
    [InlineData("xxxx")]
    public void Bursts_in_the_check_of_a_null_do_not_fail_a_good_beam_on_a_rig_that_never_had_one(string train)
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(6));
        Calibration calibration = bench.Calibrated();
        var meter = new Jammed(bench.Rig.Parts.Receiver.Device, every: int.MaxValue);
        using var rig = new Rig(bench.Layout, bench.Rig.Parts with { Receiver = new("meter", meter) }, bench.Rig.Host);
        Experiment experiment = On(rig, new Journal(), what =>
        {
            if (what is GainMeasured { AngleDeg: 60 })
                meter.Next = new(train.Select(mark => mark == 'x'));
        });

        RunResult run = BeamRun.Run(experiment, calibration, new RunOptions(Scene));

        Assert.Equal(Verdict.Pass, run.Verdict);
        Assert.Equal(meter.Spoilt, run.Outliers);
        Assert.Equal(train.Count(mark => mark == 'x'), meter.Spoilt.Count);
    }

    [Theory]
    [InlineData(1)] // The strongest of the first readings is a burst.
    [InlineData(16)] // A train of bursts outlasts the repeats of a validating reading.
    [InlineData(24)] // Over one in twenty of the channels' readings are bursts.
    public void A_small_array_beside_a_loud_and_busy_transmitter_is_calibrated_truly(int seed)
    {
        var bench = new Bench(
            new SimulationSettings
            {
                Seed = seed,
                Troubles = new() { BurstShare = 0.04, BurstDb = 20 },
            },
            Bench.Uniform(4, (element, _) => element with { MinDeg = -90, MaxDeg = 90 })
        );

        CalibrationResult fit = bench.Calibrate();

        Assert.Equal(Verdict.Pass, fit.Verdict);
        Assert.InRange(fit.Calibration!.Conditions!.StateError, 0, 0.02);
        Assert.InRange(Errors.Of(bench, fit).Rms("shifter_deg"), 0, 1.5);
    }

    [Fact]
    public void Bursts_raise_no_alarm_in_a_check_and_leave_no_spike_in_a_sweep()
    {
        var bench = new Bench(
            new SimulationSettings
            {
                Troubles = new() { BurstShare = 0.04, BurstDb = 10 },
            },
            Bench.Uniform(6)
        );
        Calibration calibration = bench.Calibrated();

        CheckResult[] checks =
        [
            .. Enumerable.Range(0, 8).Select(_ => CalibrationCheck.Check(bench.Experiment(), calibration)),
        ];
        SweepResult sweep = Sweeper.Sweep(bench.Experiment(), calibration, new SweepOptions());

        Assert.All(checks, check => Assert.Equal(Verdict.Pass, check.Verdict));
        Assert.NotEmpty(sweep.Outliers!);
        Assert.All(sweep.Pattern.Where(point => point.MeasuredDb > -15), point =>
            Assert.Equal(bench.Array.TrueGainDb(point.AngleDeg), point.MeasuredDb!.Value, 0.6)
        );
    }

    [Theory]
    [InlineData(".x.x")]
    [InlineData(".....xx")]
    [InlineData("xxx")]
    public void Bursts_in_the_check_of_a_calibration_are_not_taken_for_a_changed_array(string train)
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(3));
        Calibration calibration = bench.Calibrated();
        var meter = new Jammed(bench.Rig.Parts.Receiver.Device, every: int.MaxValue)
        {
            Next = new(train.Select(mark => mark == 'x')),
        };
        using var rig = new Rig(bench.Layout, bench.Rig.Parts with { Receiver = new("meter", meter) }, bench.Rig.Host);

        CheckResult check = CalibrationCheck.Check(On(rig, new Journal()), calibration);

        Assert.Equal(Verdict.Pass, check.Verdict);
        Assert.Equal(meter.Spoilt, check.Outliers);
    }

    [Fact]
    public void A_clean_rig_has_no_outliers() =>
        Assert.All(
            Bench.Seeds(4, seed => new Bench(new SimulationSettings { Seed = seed }, Bench.Uniform(5)).Calibrate()),
            result => Assert.Empty(result.Outliers!)
        );

    private static Experiment On(Rig rig, Journal journal, Action<RoutineEvent>? listener = null) =>
        new(rig, journal, listener ?? (_ => { }), 1, TestContext.Current.CancellationToken);

    /// <summary>Adds as much as two elements give to some readings.</summary>
    private sealed class Jammed(IReceiver quiet, int every) : IReceiver
    {
        private int count;

        public List<int> Spoilt { get; } = [];

        /// <summary>Whether each of the next readings is spoilt.</summary>
        public Queue<bool> Next { get; set; } = [];

        public string Connect(CancellationToken cancellation) => "jammed";

        public ReceivedSignal Read(CancellationToken cancellation)
        {
            double levelDbm = quiet.Read(cancellation).LevelDbm;
            bool planned = Next.TryDequeue(out bool spoilt) && spoilt;
            if (++count % every != 0 && !planned)
                return new(levelDbm);
            Spoilt.Add(count - 1);
            return new(10 * Math.Log10(Math.Pow(10, levelDbm / 10) + Math.Pow(10, -3.4)));
        }
    }
}
