namespace RaTestbed.Routines;

/// <summary>Says why a direction did not pass: where its reading lies, and what leaves the verdict open.</summary>
/// <param name="options">Gives the cap and the tolerance.</param>
/// <param name="floorDb">The receiver's floor, as array gain.</param>
internal sealed class DirectionReason(RunOptions options, double floorDb)
{
    public string Of(DirectionResult result) => result.Role == Role.Signal ? OfSignal(result) : OfInterferer(result);

    /// <summary>The largest term of the budget, and what reduces it.</summary>
    private static (string Cause, string Cure) Largest(UncertaintyBudget budget)
    {
        (double Db, string Cause, string Cure)[] terms =
        [
            (budget.NoiseDb, "noise", "Average more in the receiver."),
            (budget.FloorDb, "the receiver's floor", "Raise the source's power or the cap."),
            (
                budget.RepeatabilityDb ?? 0,
                "the rig's repeatability",
                "More readings would not cure that. Raise the cap."
            ),
            (budget.ScaleDb, "the level's scale", "More readings would not cure that. Raise the cap."),
        ];
        (_, string cause, string cure) = terms.MaxBy(term => term.Db);
        return (cause, cure);
    }

    private string OfSignal(DirectionResult signal)
    {
        double headroomDb = signal.MeasuredDb - floorDb;
        if (signal.Verdict == Verdict.Inconclusive && headroomDb < Verification.HeadroomDb)
        {
            string where = headroomDb < 1 ? "lost in" : Invariant($"only {headroomDb:0} dB above");
            return Invariant(
                $"The signal at {signal.AngleDeg:0.##} degrees is {where} the receiver's floor. "
                    + $"Raise the source's power."
            );
        }

        string reading = Invariant(
            $"The signal at {signal.AngleDeg:0.##} degrees measures {signal.MeasuredDb:0.00} dB, "
                + $"{Math.Abs(signal.MeasuredDb - signal.PredictedDb):0.00} dB from its prediction; "
                + $"the tolerance is {options.ToleranceDb:0.##} dB."
        );
        return signal.Verdict == Verdict.Fail
            ? reading
            : Invariant(
                $"{reading} Noise of {signal.Budget!.NoiseDb:0.00} dB hides whether it is within that. "
                    + $"Average more in the receiver."
            );
    }

    private string OfInterferer(DirectionResult interferer)
    {
        double overDb = interferer.MeasuredDb - options.Scene.CapDb;
        string reading = Invariant(
            $"The interferer at {interferer.AngleDeg:0.##} degrees measures {interferer.MeasuredDb:0.00} dB, "
                + $"{Math.Abs(overDb):0.00} dB {(overDb > 0 ? "over" : "under")} the cap."
        );
        if (interferer.Verdict == Verdict.Fail)
            return reading;
        if (Math.Max(interferer.MeasuredDb, options.Scene.CapDb) < floorDb + Verification.NearFloorDb)
        {
            return Invariant(
                $"{reading} The receiver's floor, {floorDb:0.0} dB as gain, hides whether its true gain is under "
                    + $"the cap. Raise the source's power or the cap."
            );
        }

        // The verdict's limits are on the field, so they lie further below a reading in decibels than above it.
        (string cause, string cure) = Largest(interferer.Budget!);
        string open = overDb > 0 ? "failure: its true gain may be under" : "pass: its true gain may be over";
        return $"{reading} That is no sure {open} the cap. The largest uncertainty is {cause}. {cure}";
    }
}
