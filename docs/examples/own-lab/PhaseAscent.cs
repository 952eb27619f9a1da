using RaTestbed.Lab;
using RaTestbed.Routines;

namespace OwnLab;

/// <summary>
/// Steers with no model and no calibration, by coordinate ascent: each element in turn tries some phases, and keeps the
/// one that gives the most power.
/// </summary>
internal sealed class PhaseAscent(double directionDeg) : Routine("phase ascent", revision: 1)
{
    private const int Passes = 2;
    private const int Tries = 16;
    private const double ToleranceDb = 0.5;

    protected override IReadOnlyDictionary<string, string> Parameters =>
        new Dictionary<string, string> { ["direction_deg"] = $"{directionDeg}" };

    protected override RoutineResult Run(RoutineContext rig)
    {
        int elements = rig.Array.Elements.Count;
        RigSetting best = new()
        {
            ProbeDeg = directionDeg,
            RotationsDeg =
            [
                .. rig.Array.Elements.Select(element => Math.Clamp(directionDeg - 90, element.MinDeg, element.MaxDeg)),
            ],
            PhaseCodes = new int[elements],
            AttenuatorCodes = [0],
        };

        rig.BeginStage("climbing", readingsToCome: (Passes * elements * Tries) + 1);
        double bestDbm = double.NegativeInfinity;
        for (int step = 0; step < Passes * elements; step++)
        {
            int element = step % elements;
            for (int attempt = 0; attempt < Tries; attempt++)
            {
                int[] codes = [.. best.PhaseCodes];
                codes[element] = attempt * rig.PhaseStates(element).Count / Tries;
                RigSetting trial = best with { PhaseCodes = codes };
                double levelDbm = rig.Read(trial).LevelDbm;
                if (levelDbm > bestDbm)
                {
                    best = trial;
                    bestDbm = levelDbm;
                }
            }
        }

        // The highest of many readings is partly luck, so the result is a fresh one.
        rig.BeginStage("checking", readingsToCome: 1);
        double freshDbm = rig.Read(best).LevelDbm;
        return new()
        {
            Verdict = bestDbm - freshDbm <= ToleranceDb ? Verdict.Pass : Verdict.Inconclusive,
            Reasons = [$"A fresh reading differs from the best by {freshDbm - bestDbm:F2} dB."],
            Values = new Dictionary<string, double> { ["level_dbm"] = freshDbm },
            Leave = best,
        };
    }
}
