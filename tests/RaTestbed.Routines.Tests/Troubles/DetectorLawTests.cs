using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class DetectorLawTests
{
    /// <summary>Errors in dB, over the level above the isotropic one.</summary>
    private static readonly Dictionary<string, Func<double, double>> Laws = new()
    {
        ["a slope 4% low"] = db => -0.04 * db,
        ["a ripple"] = db => 0.3 * Math.Sin(db * Math.Tau / 10),
        ["compression"] = db => -10 * Math.Log10(1 + Math.Pow(10, (db - 29) / 10)),
        ["none"] = _ => 0,
    };

    public static TheoryData<string> Names => [.. Laws.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_law_is_measured_and_taken_out_of_a_gain_while_the_readings_stay_raw(string name)
    {
        Func<double, double> errorDb = Laws[name];
        var bench = new Bench(new SimulationSettings { AttenuatorSlope = 0.1 }, Bench.Uniform(6));
        using var rig = new Rig(
            bench.Layout,
            bench.Rig.Parts with
            {
                Receiver = new("meter", new Bent(bench.Rig.Parts.Receiver.Device, errorDb)),
            },
            bench.Rig.Host
        );
        Experiment On(Journal journal) => new(rig, journal, _ => { }, 1, TestContext.Current.CancellationToken);
        var readings = new Journal();

        CalibrationResult fit = Calibrator.Calibrate(On(new Journal()), new CalibrateOptions(), null);
        Calibration calibration = fit.Calibration!;
        RunResult run = BeamRun.Run(On(readings), calibration, new RunOptions(new Scene([70], [])));

        foreach (double db in new double[] { -10, 0, 7, 15, 22 })
            Assert.Equal(-45 + db, calibration.Receiver.Law!.LinearDbm(-45 + db + errorDb(db)), 0.1);
        Assert.Equal(bench.Array.TrueGainDb(70), run.Directions[0].MeasuredDb, 0.12);
        Assert.InRange(fit.Readings, 0, 150 * 6);
        double trueDbm = bench.Array.TrueDbm(70);
        Assert.Equal(trueDbm + errorDb(trueDbm + 45), readings.Added[^1].Signal.LevelDbm, 0.2);
    }

    [Fact]
    public void One_element_has_no_ruler_and_its_gains_say_so()
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(1));

        RunResult run = bench.Run(bench.Calibrated(), new Scene([70], []));

        Assert.Null(run.Directions[0].Budget!.LinearityDb);
        Assert.Contains(run.Notices, notice => notice.Kind == "linearity_unmeasured");
    }

    private sealed class Bent(IReceiver linear, Func<double, double> errorDb) : IReceiver
    {
        public string Connect(CancellationToken cancellation) => "bent";

        public ReceivedSignal Read(CancellationToken cancellation)
        {
            double levelDbm = linear.Read(cancellation).LevelDbm;
            return new(levelDbm + errorDb(levelDbm + 45));
        }
    }
}
