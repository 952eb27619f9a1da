using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>
/// Follows a routine's events. The time left is the readings to come at the mean pace of those taken, moves included.
/// </summary>
internal sealed class ProgressMeter(string id, JobKind kind, TimeProvider time)
{
    private const int FewestToJudgeBy = 5;

    private readonly long startedAt = time.GetTimestamp();
    private double firstAtS;
    private int taken;

    public JobProgress Now { get; private set; } =
        new()
        {
            Id = id,
            Kind = kind.Key,
            Stage = Stage.Starting.Label,
        };

    public JobProgress Follow(RoutineEvent step)
    {
        double elapsedS = time.GetElapsedTime(startedAt).TotalSeconds;
        var started = step as StageStarted;
        int readings = step is ReadingTaken { Reading.Index: int index } ? index + 1 : Now.Readings;

        // The pace counts from the first new reading. Before it come designing, homing and playing back.
        if (step is ReadingTaken { Replayed: false } && ++taken == 1)
            firstAtS = elapsedS;
        int expected = Math.Max(started?.ExpectedReadings ?? Now.ExpectedReadings, readings);
        double? remainingS =
            taken < FewestToJudgeBy ? null : (expected - readings) * (elapsedS - firstAtS) / (taken - 1);
        return Now = new()
        {
            Id = id,
            Kind = kind.Key,
            Stage = started?.Stage.Label ?? Now.Stage,
            Readings = readings,
            ExpectedReadings = expected,
            RemainingS = remainingS,
        };
    }
}
