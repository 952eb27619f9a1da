using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

public sealed class OwnRoutineTests : IDisposable
{
    private static readonly RigSetting Broadside = new()
    {
        ProbeDeg = 90,
        RotationsDeg = [0],
        PhaseCodes = [0],
        AttenuatorCodes = [0],
    };

    private readonly Chamber chamber = new(calibrated: false);
    private readonly Testbed testbed;

    public OwnRoutineTests() =>
        testbed = new(
            chamber.Options with
            {
                AskOperator = (_, _) => chamber.Array.Faults = new() { DeadChannels = [1, 2] },
            }
        );

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        testbed.Dispose();
        chamber.Dispose();
    }

    [Fact]
    public void It_is_recorded_and_leaves_the_rig_safe_unless_it_leaves_a_beam()
    {
        Outcome found = testbed.Perform(new Scripted(rig => Wander(rig, 8)), Token);
        Assert.True(chamber.IsSafe);
        Assert.Equal(Verdict.Inconclusive, found.Verdict);
        Assert.False(found.Passed);
        Assert.Equal(chamber.Store.Readings(found.Id).Max(reading => reading.Signal.LevelDbm), found.Values["<peak>"]);
        Assert.Empty(chamber.WrongReadings(found.Id));
        Assert.Contains("&lt;peak&gt;", File.ReadAllText(testbed.WriteReport(found.Id)));

        Outcome left = testbed.Perform(
            new Scripted(_ => new() { Leave = Broadside with { PhaseCodes = [1, 2, 3] } }),
            Token
        );
        Assert.True(chamber.Array.SourceOn);
        Assert.Equal([1, 2, 3], chamber.Array.PhaseCodes);
        Assert.Equal([1, 2, 3], left.Beam!.PhaseCodes);
    }

    [Fact]
    public void It_resumes_only_with_the_same_routine_and_takes_no_reading_twice()
    {
        Interrupt(rig => Wander(rig, 6));
        double[] before = [.. chamber.Store.Readings("last").Select(reading => reading.Signal.LevelDbm)];

        Assert.Contains("Testbed.Resume", Refusal(null));
        Assert.Contains("revision 2", Refusal(new(rig => Wander(rig, 9), revision: 2)));
        Assert.Contains("not a job of that routine", Refusal(new(rig => Wander(rig, 9), parameter: "b")));
        Assert.Contains("ends after 4 of the 6", Refusal(new(rig => Wander(rig, 4))));

        Outcome found = testbed.Resume("last", new Scripted(rig => Wander(rig, 9)), Token);
        double[] after = [.. chamber.Store.Readings(found.Id).Select(reading => reading.Signal.LevelDbm)];
        Assert.Equal(before, after[..^3]);
        Assert.Empty(chamber.WrongReadings(found.Id));
    }

    [Fact]
    public void What_the_operator_changed_is_not_taken_for_drift_on_resuming()
    {
        Interrupt(rig => AroundRequest(rig, 2));
        Assert.Equal("routine-1", testbed.Resume("last", new Scripted(rig => AroundRequest(rig, 4)), Token).Id);

        static RoutineResult AroundRequest(RoutineContext rig, int readings)
        {
            Wander(rig, 6);
            rig.AskOperator("Cover two elements.", Broadside);
            return Wander(rig, readings);
        }
    }

    [Theory]
    [InlineData(91, 0)]
    [InlineData(double.NaN, 0)]
    [InlineData(0, 64)]
    public void A_setting_past_a_limit_moves_nothing(double rotationDeg, int code)
    {
        Scripted routine = new(rig =>
            new() { Leave = Broadside with { RotationsDeg = [20, 20, rotationDeg], PhaseCodes = [code] } }
        );
        Assert.Throws<InputException>(() => testbed.Perform(routine, Token));
        Assert.Equal([0, 0, 0], chamber.Array.Rotators.Select(axis => axis.MotorDeg));
        Assert.True(chamber.IsSafe);
    }

    [Fact]
    public void Its_own_bug_ends_the_job_with_the_rig_safe_and_its_hold_on_the_rig_gone()
    {
        RoutineContext? kept = null;
        Scripted routine = new(rig =>
        {
            Wander(kept = rig, 2);
            throw new ArithmeticException("Oops.");
        });
        Exception failure = Assert.Throws<InvalidOperationException>(() => testbed.Perform(routine, Token));
        Assert.IsType<ArithmeticException>(failure.InnerException);
        Assert.Throws<InvalidOperationException>(() => kept!.Read(Broadside));
        Assert.True(chamber.IsSafe);
        Assert.Equal(JobStatus.Failed, chamber.Store.Get("last").Summary.Status);
    }

    [Fact]
    public void It_cannot_finish_by_swallowing_a_devices_fault()
    {
        chamber.Meter.Spoil = _ => "9.91E37";
        Scripted routine = new(rig =>
        {
            Assert.Throws<DeviceException>(() => rig.Read(Broadside));
            return new() { Verdict = Verdict.Pass };
        });
        Assert.Throws<DeviceException>(() => testbed.Perform(routine, Token));
        Assert.True(chamber.IsSafe);
    }

    private static RoutineResult Wander(RoutineContext rig, int readings)
    {
        rig.BeginStage("wandering", readings);
        double peakDbm = Enumerable
            .Range(0, readings)
            .Max(_ => rig.Read(Broadside with { PhaseCodes = [0, 0, (int)(64 * rig.NextRandom())] }).LevelDbm);
        return new()
        {
            Verdict = Verdict.Inconclusive,
            Values = new Dictionary<string, double> { ["<peak>"] = peakDbm },
        };
    }

    private void Interrupt(Func<RoutineContext, RoutineResult> first)
    {
        Scripted routine = new(rig =>
        {
            first(rig);
            throw new OperationCanceledException();
        });
        Assert.ThrowsAny<OperationCanceledException>(() => testbed.Perform(routine, Token));
    }

    private string Refusal(Scripted? routine)
    {
        string message = Assert.Throws<InputException>(() => testbed.Resume("last", routine, Token)).Message;
        Assert.Equal(JobStatus.Interrupted, chamber.Store.Get("last").Summary.Status);
        return message;
    }

    private sealed class Scripted(Func<RoutineContext, RoutineResult> script, int revision = 1, string parameter = "a")
        : Routine("scripted", revision)
    {
        protected override IReadOnlyDictionary<string, string> Parameters =>
            new Dictionary<string, string> { ["p"] = parameter };

        protected override RoutineResult Run(RoutineContext rig) => script(rig);
    }
}
