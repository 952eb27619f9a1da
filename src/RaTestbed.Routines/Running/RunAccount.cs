using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>A run's verdict, and what the user is told about it.</summary>
internal sealed class RunAccount(
    RunSetup setup,
    RunOptions options,
    IReadOnlyList<DirectionResult> results,
    Verification verification
)
{
    /// <summary>Twice the usual tolerance.</summary>
    private const double NotableCostDb = 1;

    private const string ModelLacks =
        "The model's codes meet it, so the limit is what the model lacks: "
        + "errors of single states, a leak, or a rig that does not hold still. "
        + "The calibration's report on the range sizes each. Raise the cap, or search afresh with another --seed.";

    /// <summary>
    /// A level that has moved by this much more than twice the calibration's drift has not merely drifted.
    /// </summary>
    private const double LevelStepDb = 1;

    /// <summary>
    /// Coupling and the room move a gain by a decibel or two. Twice or half the model's power calls for a word.
    /// </summary>
    private const double FarFromModelDb = 3;

    /// <summary>A uniform array's first side lobe lies this far under its full gain.</summary>
    private const double OutOfBeamDb = 13;

    /// <summary>A design that is turned down by less than this has only been rounded.</summary>
    private const double TurnedDownDb = 0.1;

    private readonly CalibratedArray array = setup.Array;
    private readonly DirectionResult[] signals = [.. results.Where(result => result.Role == Role.Signal)];
    private readonly DirectionResult[] interferers = [.. results.Where(result => result.Role == Role.Interferer)];

    /// <summary>The ideal model's design. Null where the user gave the weights.</summary>
    public required Design? Ideal { get; init; }

    public required ChosenBeam Choice { get; init; }

    /// <inheritdoc cref="RunResult.PointingUncertaintyDb"/>
    public required double? PointingUncertaintyDb { get; init; }

    /// <summary>
    /// Good readings are not enough where the rotations or the level that they are reported with cannot be trusted.
    /// </summary>
    public Verdict Verdict =>
        Jammed || Missed ? Verdict.Fail
        : LevelStepped || Unexplained || results.Any(result => result.Verdict == Verdict.Inconclusive)
            ? Verdict.Inconclusive
        : Verdict.Pass;

    public IReadOnlyList<string> Reasons =>
        [.. Verdict == Verdict.Pass ? WhyPassed() : WhyNot(), .. OfMethod(), .. OfModel().Texts(), .. OfPointing()];

    public IReadOnlyList<Notice> Notices =>
        [.. OfModel(), .. Caveats.OfGains(array, setup.Sampler), .. OfDesign(), .. OfReadings()];

    private bool Missed => results.Any(result => result.Verdict == Verdict.Fail);

    private bool Jammed => setup.Changes.Has(FindingKind.JammedRotator);

    private bool Unexplained => setup.Changes.Has(FindingKind.ChangedArray);

    private bool LevelStepped =>
        setup.Changes.Has(FindingKind.ChangedLevel)
        && Math.Abs(setup.Changes.LevelDb) > LevelStepDb + (2 * Math.Abs(array.Calibration.Receiver.DriftDb.Value));

    private double CapDb => options.Scene.CapDb;

    private IEnumerable<string> WhyPassed()
    {
        // Each figure is a bound, so it is rounded the way that keeps it true.
        double worstDb = signals.Max(result => Math.Abs(result.MeasuredDb - result.PredictedDb));
        yield return Invariant(
            $"Each signal measures within {Math.Ceiling(100 * worstDb) / 100:0.00} dB of its prediction; "
                + $"the tolerance is {options.ToleranceDb:0.##} dB."
        );
        if (interferers.Length > 0)
        {
            double spareDb = CapDb - interferers.Max(result => result.MeasuredDb);
            yield return Invariant(
                $"Each interferer measures {Math.Floor(10 * spareDb) / 10:0.0} dB "
                    + $"or more under the cap of {CapDb:0.##} dB."
            );
        }
    }

    private IEnumerable<string> WhyNot()
    {
        if (WhyCapIsOutOfReach() is { } outOfReach)
            yield return outOfReach;
        if (Ideal is not null && !options.OpenLoop && interferers.Any(result => result.Verdict != Verdict.Pass))
            yield return WhatItHolds();
        foreach (DirectionResult result in results.Where(result => result.Verdict != Verdict.Pass))
            yield return new DirectionReason(options, verification.FloorDb).Of(result);
        if (Jammed)
            yield return "A rotator does not turn as calibrated, so the rotations reported are not the array's.";
        if (LevelStepped)
        {
            yield return "The received level has moved since calibration by more than drift explains, "
                + "so every gain may be off by as much.";
        }
        if (Unexplained)
        {
            yield return "The array has changed since calibration in a way that may include its rotators or its level, "
                + "so angles and gains may be off.";
        }
        if (options.OpenLoop && setup.Changes.Findings.Count == 0 && Missed)
        {
            yield return Invariant(
                $"The calibration still holds, and responses lie {100 * array.Calibration.Misfit:0}% from its "
                    + $"model of lone elements. Without --open-loop, a run measures them."
            );
        }
    }

    /// <summary>The bound has the certainty of a pass, which is on amplitudes.</summary>
    private string WhatItHolds()
    {
        double boundDb = interferers.Max(result =>
            result.MeasuredDb
            + (2 * Units.Db(1 + (GainUncertainty.Certainty * (Units.AmplitudeOfDb(result.UncertaintyDb) - 1))))
        );
        return Invariant(
            $"The best beam that was found is set. It gives the weakest signal "
                + $"{signals.Min(result => result.MeasuredDb):0.0} dB, "
                + $"and holds the interferers under {Math.Ceiling(boundDb):0} dB."
        );
    }

    private string? WhyCapIsOutOfReach()
    {
        if (interferers.All(result => result.Verdict == Verdict.Pass))
            return null;

        if (CapDb < verification.FloorDb)
        {
            return Invariant(
                $"The cap of {CapDb:0.##} dB is under the receiver's floor, {verification.FloorDb:0.0} dB as "
                    + $"gain, so no reading can show that it is met. Raise the source's power or the cap."
            );
        }
        double predictedDb = interferers.Max(result => result.PredictedDb);
        if (Ideal is null && predictedDb > CapDb)
        {
            return Invariant(
                $"On this array the weights given are predicted to leave {predictedDb:0.00} dB. "
                    + $"With the rotations alone, a run finds weights that suit it."
            );
        }

        bool foreseen = predictedDb > CapDb || (!options.OpenLoop && setup.Changes.Findings.Count == 0);
        if (Ideal is null || !foreseen || interferers.All(result => result.Verdict != Verdict.Fail))
            return null;
        string cause =
            Ideal.TurnDownDb > TurnedDownDb
                ? "Even ideal weights meet it only by turning the whole array down, "
                    + "which does not change its gain. Use fewer interferers or a higher cap."
            : Choice.AtBareCap.CapsMet && !options.OpenLoop ? ModelLacks
            : "Ideal weights could, so the limit is the steps and range of the shifters and attenuators. "
                + "Raise the cap.";
        return Invariant($"No codes were found that meet the cap of {CapDb:0.##} dB. {cause}");
    }

    private IEnumerable<string> OfMethod()
    {
        if (options.Design is { Weights: null })
            yield return "The design gives rotations alone, so the weights are this run's own.";
        if (Choice.Tries > 1)
        {
            yield return $"{Choice.Tries} designs were tried on the rig. "
                + "The verdict rests on fresh readings of the best.";
        }
    }

    private IEnumerable<string> OfPointing()
    {
        if (PointingUncertaintyDb is not ({ } pointingDb and > PoseSearch.NothingDb))
            yield break;
        double zeroDeg = array.Calibration.Elements.Max(element => element.Rotator?.ZeroDeg.Uncertainty ?? 0);
        yield return Invariant(
            $"Calibration knows broadside only to {Estimate.Coverage95 * zeroDeg:0.#} degrees (95%). "
                + $"With every element exactly there, "
                + $"the gain may differ by {Estimate.Coverage95 * pointingDb:0.0#} dB."
        );
    }

    /// <summary>A pass says that the array does as predicted, and not that the reference level is right.</summary>
    private IEnumerable<Notice> OfModel()
    {
        double measuredDb = signals.Min(result => result.MeasuredDb);
        double modelDb = signals.Min(result => result.ModelDb);
        double fullDb = Units.Db(array.Layout.Array.FullGain);
        double offDb = measuredDb - modelDb;
        if (Math.Abs(offDb) <= FarFromModelDb)
            yield break;
        if (Ideal is null && modelDb < fullDb - OutOfBeamDb)
            yield return Notice.OutsideMainBeam();
        else if (offDb < 0)
            yield return Notice.BelowModel(-offDb);
        else if (measuredDb - fullDb > FarFromModelDb)
            yield return Notice.AboveFullGain(offDb, measuredDb - fullDb);
        else
            yield return Notice.AboveModel(offDb);
    }

    private IEnumerable<Notice> OfDesign()
    {
        foreach (Notice notice in Ideal?.Notices ?? [])
            yield return Ideal!.TurnDownDb > TurnedDownDb ? notice.OfIdealModel() : notice;
        if (array.Layout.Array.Elements.Any(element => element.MinDeg > 0 || element.MaxDeg < 0))
            yield return Notice.UnrotatedOffZero();
        if (Choice.Gained is { IsFair: false } && Verdict == Verdict.Pass)
            yield return Notice.UnrotatedMissesCap();
        double weakestDb = signals.Min(result => result.MeasuredDb);
        foreach (Notice notice in Caveats.OfSeparation(weakestDb, interferers.Max(one => (double?)one.MeasuredDb)))
            yield return notice;
        double costDb = Choice.AtBareCap.MinGainDb - signals.Min(result => result.PredictedDb);
        if (Ideal is not null && !options.OpenLoop && interferers.Length > 0 && costDb > NotableCostDb)
            yield return Notice.CostlyNulls(costDb);
        if (options.Scene.Interferers.Any(sector => sector.FromDeg < sector.ToDeg))
            yield return Notice.SampledSector();
    }

    private IEnumerable<Notice> OfReadings()
    {
        if (setup.Changes.Findings.Count > 0 && !options.OpenLoop)
            yield return Notice.RigChanged();
        double intervalDb = Estimate.Coverage95 * signals.Max(result => result.UncertaintyDb);
        if (intervalDb > options.ToleranceDb)
            yield return Notice.UncertainGains(intervalDb);
        double[] buriedDeg =
        [
            .. interferers
                .Where(result => result.MeasuredDb < verification.FloorDb + Verification.NearFloorDb)
                .Select(result => result.AngleDeg),
        ];
        if (buriedDeg.Length > 0)
            yield return Notice.NearFloor(buriedDeg, verification.FloorDb);
    }
}
