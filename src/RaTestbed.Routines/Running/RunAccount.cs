using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>A run's verdict, and what the user is told about it.</summary>
internal sealed class RunAccount(
    CalibratedArray array,
    RunOptions options,
    DirectionResult[] results,
    IReadOnlyList<Finding> changes,
    Verification verification
)
{
    private bool Jammed => changes.Any(change => change.Kind == FindingKind.JammedRotator);

    private bool LevelMoved => changes.Any(change => change.Kind == FindingKind.ChangedLevel);

    private bool Unexplained => changes.Any(change => change.Kind == FindingKind.ChangedArray);

    /// <summary>
    /// Good readings are not enough where the rotations or the level that they are reported with cannot be trusted.
    /// </summary>
    public Verdict Verdict =>
        Jammed || results.Any(result => result.Verdict == Verdict.Fail) ? Verdict.Fail
        : LevelMoved || Unexplained || results.Any(result => result.Verdict == Verdict.Inconclusive)
            ? Verdict.Inconclusive
        : Verdict.Pass;

    /// <summary>What a reader of any gain from this rig must know.</summary>
    public static IEnumerable<string> RigWarnings(CalibratedArray array, IEnumerable<string> unconfirmed)
    {
        if (array.GainsAreRelative)
        {
            yield return "Gains are relative: the rig file gives no isotropic_dbm, "
                + "so they assume the pattern's peak gain and channels without loss.";
        }
        if (unconfirmed.ToArray() is [_, ..] names)
            yield return $"No sensor confirms the angles of {Words.List(names)}: they are as commanded.";
    }

    public IEnumerable<string> Reasons(Design ideal)
    {
        DirectionResult[] signals = [.. results.Where(result => result.Role == Role.Signal)];
        DirectionResult[] interferers = [.. results.Except(signals)];
        if (Verdict == Verdict.Pass)
        {
            yield return Invariant(
                $"Each signal measures within "
                    + $"{signals.Max(result => Math.Abs(result.MeasuredDb - result.PredictedDb)):0.00} dB of its "
                    + $"prediction; the tolerance is {options.ToleranceDb:0.##} dB."
            );
            if (interferers.Length > 0)
            {
                yield return Invariant(
                    $"Each interferer is at least "
                        + $"{options.Scene.CapDb - interferers.Max(result => result.MeasuredDb):0.0} dB under the "
                        + $"cap of {options.Scene.CapDb:0.##} dB."
                );
            }
            yield break;
        }

        if (
            interferers.Length > 0
            && interferers.Max(result => result.PredictedDb) is var least
            && least > options.Scene.CapDb
        )
        {
            yield return Invariant(
                $"This rig cannot meet the cap of {options.Scene.CapDb:0.##} dB: "
                    + $"the best codes found leave {least:0.0} dB. "
            )
                + (
                    ideal.TurnDownDb > 0.1
                        ? "Even ideal weights meet it only by turning the whole array down, "
                            + "which does not change its gain. Use fewer interferers or a higher cap."
                        : "Ideal weights could, "
                            + "so the limit is the steps and range of its shifters and attenuators. Raise the cap."
                );
        }

        foreach (DirectionResult result in results.Where(result => result.Verdict != Verdict.Pass))
            yield return verification.Explain(result);
        if (Jammed)
            yield return "A rotator does not turn as calibrated, so the rotations reported are not the array's.";
        if (LevelMoved)
            yield return "The received level has moved since calibration, so every gain may be off by as much.";
        if (Unexplained)
        {
            yield return "The array has changed since calibration in a way that may include its rotators or its level, "
                + "so angles and gains may be off.";
        }
        if (options.OpenLoop && changes.Count == 0 && results.Any(result => result.Verdict == Verdict.Fail))
        {
            yield return Invariant(
                $"The calibration still holds, and responses lie {100 * array.Calibration.Misfit:0}% from its "
                    + $"model of lone elements. Without --open-loop, a run measures them."
            );
        }
    }

    public IEnumerable<string> Warnings(Design ideal, CodeDesign unrotated, IEnumerable<string> unconfirmed)
    {
        foreach (
            string warning in RigWarnings(array, unconfirmed)
                .Concat(
                    ideal.Warnings.Select(warning =>
                        ideal.TurnDownDb > 0.1 ? $"In the ideal model: {warning}" : warning
                    )
                )
        )
        {
            yield return warning;
        }

        if (changes.Count > 0 && !options.OpenLoop)
        {
            yield return "The rig has changed since calibration. This run identified it as it is now; "
                + "calibrate again before the next.";
        }
        if (array.Layout.Array.Elements.Any(element => element.MinDeg > 0 || element.MaxDeg < 0))
        {
            yield return "The rig's limits keep some elements from zero, "
                + "so \"unrotated\" means as near to zero as they allow.";
        }
        if (!unrotated.CapsMet && Verdict == Verdict.Pass)
        {
            yield return "No unrotated beam was found that meets the cap, "
                + "so the gain from rotation is against one that does not.";
        }
        if (
            results.Where(result => result.Role == Role.Signal).Min(result => result.MeasuredDb)
                <= options.Scene.CapDb + 3
            && results.Any(result => result.Role == Role.Interferer)
        )
        {
            yield return "The weakest signal is hardly stronger than the cap, "
                + "so this beam does not separate it from the interferers.";
        }

        if (options.Scene.Interferers.Any(sector => sector.FromDeg < sector.ToDeg))
            yield return "A sector is checked at the directions listed, six to a lobe of the array, and not between them.";
        string[] buried =
        [
            .. results
                .Where(result => result.Role == Role.Interferer && result.MeasuredDb < verification.FloorDb + 6)
                .Select(result => Invariant($"{result.AngleDeg:0.##}")),
        ];
        if (buried.Length > 0)
        {
            yield return Invariant(
                $"At {Words.List(buried)} degrees the reading is near the receiver's floor "
                    + $"({verification.FloorDb:0.0} dB as gain), so the true gain may be lower."
            );
        }
    }
}
