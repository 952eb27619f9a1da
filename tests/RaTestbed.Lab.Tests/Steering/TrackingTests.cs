using RaTestbed.Devices;
using RaTestbed.Routines;
using RaTestbed.Simulation;

namespace RaTestbed.Lab.Tests;

/// <summary>Steering on the built-in rig, on its own clock, judged by the simulator's true gains.</summary>
public sealed class TrackingTests
{
    private const double SpeedDegPerS = 10;

    /// <summary>
    /// A camera's 25 frames a second. The gain is judged just before the next, when its direction is oldest.
    /// </summary>
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(40);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void A_source_at_ten_degrees_a_second_keeps_within_a_decibel_of_a_checked_beam()
    {
        using Scratch scratch = new();
        using Testbed testbed = Testbed.Open(dataFolder: scratch.Folder);
        SimulatedArray truth = testbed.Loaded.SimulatedArray!;
        Dictionary<double, double> checkedDb = [];
        foreach (double angle in new double[] { 150, 130, 110, 90, 70, 50, 30 })
        {
            Assert.True(testbed.Run(new([angle], []), Token).Passed);
            checkedDb[angle] = truth.TrueGainDb(angle);
        }

        // It starts at broadside, runs to one end, and crosses to the other and back.
        testbed.Move(new() { RotationsDeg = [0] }, Token);
        Rig rig = testbed.Loaded.Rig;
        CalibratedArray array = new(testbed.Layout, testbed.Calibration().Calibration!);
        using Steerer steerer = new(rig, array, new AtOnce(), Token);
        double sourceDeg = 90;
        List<double> lossesDb = [];
        foreach (double endDeg in new double[] { 30, 150, 90 })
        {
            while (sourceDeg != endDeg)
            {
                steerer.Aim(new([sourceDeg], []));
                steerer.Step();
                rig.Time.Sleep(Frame, Token);
                sourceDeg = Math.Round(
                    sourceDeg + Math.CopySign(SpeedDegPerS * Frame.TotalSeconds, endDeg - sourceDeg),
                    6
                );
                if (checkedDb.TryGetValue(sourceDeg, out double bestDb))
                    lossesDb.Add(bestDb - truth.TrueGainDb(sourceDeg));
            }
        }

        TestContext.Current.TestOutputHelper!.WriteLine(
            string.Join(' ', lossesDb.Select(loss => Invariant($"{loss:0.00}")))
        );
        Assert.Equal(12, lossesDb.Count);
        Assert.All(lossesDb, loss => Assert.InRange(loss, -1, 1));
    }

    /// <summary>Plans within the step that asks, so that the result does not depend on this computer's speed.</summary>
    private sealed class AtOnce : TaskScheduler
    {
        protected override void QueueTask(Task task) => TryExecuteTask(task);

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

        protected override IEnumerable<Task> GetScheduledTasks() => [];
    }
}
