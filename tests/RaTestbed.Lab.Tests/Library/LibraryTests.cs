using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

/// <summary>The public members of <see cref="Testbed"/>, judged by the rig's true state.</summary>
public sealed class LibraryTests : IDisposable
{
    private readonly Chamber chamber = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => chamber.Dispose();

    [Fact]
    public void A_run_gives_its_beam_which_can_be_swept_set_again_and_read()
    {
        using Testbed testbed = new(chamber.Options) { Seed = 42 };
        Outcome run = testbed.Run(Chamber.Run.Scene, new() { OpenLoop = true, ToleranceDb = 2 }, Token);
        Assert.Equal(chamber.Array.PhaseCodes, run.Beam!.PhaseCodes);
        Assert.Matches("""(?s)"open_loop": true,\s+"tolerance_db": 2,.*"seed": 42""", run.ToJson());

        Outcome sweep = testbed.Sweep(
            new()
            {
                FromDeg = 50,
                ToDeg = 70,
                StepDeg = 10,
            },
            Token
        );
        Assert.Null(sweep.Verdict);
        Assert.Equal([50, 60, 70], sweep.Pattern.Select(point => point.AngleDeg));
        Assert.All(sweep.Pattern, point =>
            Assert.Equal(chamber.Array.TrueGainDb(point.AngleDeg), point.MeasuredDb!.Value, 0.2)
        );

        Assert.Equal(Verdict.Pass, testbed.CheckCalibration(Token).Verdict);
        Assert.True(chamber.IsSafe);
        testbed.Move(testbed.JogTo(run.Id) with { ProbeDeg = 65 }, Token);
        Assert.Equal(run.Beam.AttenuatorCodes, chamber.Array.AttenuatorCodes);
        Assert.Equal(chamber.Array.TrueDbm(65), testbed.Read(Token).LevelDbm, 0.15);
        Assert.Equal(run.ToJson(), testbed.Recall(run.Id).ToJson());
    }

    [Fact]
    public void Progress_tells_the_id_by_which_an_interrupted_job_is_resumed()
    {
        using CancellationTokenSource interrupt = new();
        string? id = null;
        using Testbed testbed = new(
            chamber.Options with
            {
                Progress = now =>
                {
                    id = now.Id;
                    if (now.Readings == 3)
                        interrupt.Cancel();
                },
            }
        );
        Assert.ThrowsAny<OperationCanceledException>(() => testbed.Sweep(new() { StepDeg = 30 }, interrupt.Token));
        Assert.Throws<InputException>(() => testbed.Recall(id!));
        Assert.Equal(7, testbed.Resume(id!, cancellation: Token).Pattern.Count);
    }

    [Fact]
    public void The_operator_is_asked_for_the_known_antenna_with_the_rf_off()
    {
        List<bool> radiating = [];
        using Testbed testbed = new(
            chamber.Options with
            {
                AskOperator = (_, _) =>
                {
                    radiating.Add(chamber.Array.SourceOn);
                    chamber.Array.KnownAntennaDbi = radiating.Count == 1 ? 9 : null;
                },
            }
        );
        Assert.True(testbed.Calibrate(new() { Parts = 0, KnownAntennaDbi = 9 }, Token).Passed);
        Assert.Equal([false, false], radiating);
    }
}
