using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>
/// How far a job has come. The expected readings and the time left are estimates; the latter is null until there is
/// one.
/// </summary>
internal sealed record JobProgress(
    string Id,
    JobKind Kind,
    string Stage,
    int Readings,
    int ExpectedReadings,
    double ElapsedS,
    double? RemainingS
);

/// <summary>
/// Follows a routine's events. The time left is the readings to come at the mean pace of those taken, moves included.
/// </summary>
internal sealed class ProgressMeter(string id, JobKind kind, TimeProvider time)
{
    private const int FewestToJudgeBy = 5;

    private readonly long startedAt = time.GetTimestamp();
    private double firstAtS;
    private int taken;

    public JobProgress Now { get; private set; } = new(id, kind, "starting", 0, 0, 0, null);

    public JobProgress Follow(RoutineEvent step)
    {
        double elapsedS = time.GetElapsedTime(startedAt).TotalSeconds;
        (string stage, int expected) = step is StageStarted started
            ? (started.Stage.Label, started.ExpectedReadings)
            : (Now.Stage, Now.ExpectedReadings);
        int readings = step is ReadingTaken { Reading.Index: int index } ? index + 1 : Now.Readings;

        // The pace counts from the first new reading. Before it come designing, homing and playing back.
        if (step is ReadingTaken { Replayed: false } && ++taken == 1)
            firstAtS = elapsedS;
        expected = Math.Max(expected, readings);
        double? remainingS =
            taken < FewestToJudgeBy ? null : (expected - readings) * (elapsedS - firstAtS) / (taken - 1);
        return Now = new(id, kind, stage, readings, expected, elapsedS, remainingS);
    }
}
