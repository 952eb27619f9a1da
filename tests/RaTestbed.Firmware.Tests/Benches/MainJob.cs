using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Simulation;

namespace RaTestbed.Firmware.Tests;

internal static class MainJob
{
    /// <summary>
    /// Calibrates, runs and says goodbye. The beam that is left is judged by the physics, and described.
    /// </summary>
    public static string CalibrateAndRun(TestbedOptions options, SimulatedArray physics)
    {
        var scene = new Scene([60], [Sector.At(130)], CapDb: -10);
        CancellationToken token = TestContext.Current.CancellationToken;
        Outcome calibration;
        Outcome run;
        using (var testbed = new Testbed(options))
        {
            calibration = testbed.Calibrate(token);
            Assert.True(calibration.Passed, string.Join(' ', calibration.Reasons));
            run = testbed.Run(scene, token);
            Assert.True(run.Passed, string.Join(' ', run.Reasons));
        }

        DirectionGain signal = run.Directions[0];
        double signalDb = physics.TrueGainDb(60);
        double interfererDb = physics.TrueGainDb(130);
        Assert.Equal(signalDb, signal.PredictedDb, tolerance: 0.5);
        Assert.InRange(signalDb, signal.ModelDb - 3, signal.ModelDb + 3);
        Assert.InRange(interfererDb, Units.NoPowerDb, scene.CapDb);
        Assert.Equal(0, physics.ReadingsWhileMoving);
        return Invariant(
                $"calibrated, and the run passed. Signal: "
                    + $"predicted {signal.PredictedDb:0.00}, measured {signal.MeasuredDb:0.00}, "
            ) + Invariant($"true {signalDb:0.00} dB. Interferer: true {interfererDb:0.0} dB, cap {scene.CapDb} dB");
    }
}
