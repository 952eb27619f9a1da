using RaTestbed.Core;
using RaTestbed.Routines;
using static RaTestbed.Records.Numbers;

namespace RaTestbed.Records;

/// <summary>The middle of a report on a run or a sweep.</summary>
internal static class BeamReport
{
    // Far below any receiver's floor, a figure is only rounding error, or the stand-in for no power.
    private const double LeastDb = -100;

    /// <summary>Half the usual tolerance.</summary>
    private const double WorthEffortDb = 0.25;

    public static void Run(HtmlPage page, RunResult run, JobOrigin origin)
    {
        string tolerance = $"predicted ± {Plain(run.ToleranceDb)}";
        page.Heading("Array gain");
        page.Table(
            run.Directions,
            new("Direction (°)", one => Plain(Math.Round(one.AngleDeg, 3))),
            new("Role", one => one.Role.Word(), Holds.Word),
            new("Model (dB)", one => Gain(one.ModelDb)),
            new("Predicted (dB)", one => Gain(one.PredictedDb)),
            new("Measured (dB)", one => one.MeasuredDb < LeastDb ? Gain(one.MeasuredDb) : Measured(one).Text(2)),
            new("Must be", one => one.Role == Role.Signal ? tolerance : $"≤ {Plain(run.Scene.CapDb)}", Holds.Word),
            new("Verdict", one => one.Verdict.Word(), Holds.Word)
        );
        string array = run.OpenLoop ? "calibrated array (open loop)" : "array as this run identified it";
        string interval = run.Directions.All(one => one.Budget is null)
            ? "the 95% interval of their noise alone"
            : "its 95% interval by the budget below";
        page.Note(
            "Model is the ideal array's design. "
                + $"Predicted is for the codes that were set, on the {array}, and was fixed before "
                + $"the checking readings. Measured is from those readings, with {interval}. "
                + $"0 dB is {Fixed(run.IsotropicDbm, 2)} dBm at the receiver with one unattenuated channel."
        );
        Series measured = Intervals.Series("Measured", run.Directions.Select(one => (one.AngleDeg, Measured(one))));
        page.Figure(
            "pattern",
            BeamCharts.Pattern(run.Pattern, measured, run.Scene, floorDb: null),
            "The beam. A run measures only the scene's directions. "
                + "Elsewhere the prediction is unchecked until a sweep."
        );
        page.Figure(
            "residuals",
            BeamCharts.Residuals(run),
            "Residuals, with the 95% intervals of their noise. "
                + "Interferers are judged by the cap, not by their residuals."
        );

        BudgetSection.Write(page, run.Directions);
        Elements(page, run.Beam, run.Scene, origin);
        if (RotationGain(run) is not { } gain)
            return;
        page.Heading("What rotation gained");
        page.Paragraph(gain);
        page.Table(
            run.Candidates,
            new("Candidate", one => one.Name, Holds.Text),
            new("Rotations (°)", one => Span(one.RotationsDeg)),
            new("Weakest signal (dB)", one => Gain(one.MinGainDb)),
            new("Known from", one => one.Measured ? "readings" : "calibration", Holds.Word),
            new("Chosen", one => one.Chosen ? "yes" : "", Holds.Word)
        );
        if (run.FurtherGainDb is not null)
            page.Note("These gains are for weights with no steps and no margin under the cap.");
    }

    /// <summary>
    /// Null for a run that compared no rotations: one of the fixed array, or of the user's own design.
    /// </summary>
    public static string? RotationGain(RunResult run)
    {
        if (run.RotationGainDb is not { } gainDb || run is { Candidates.Count: < 2, FurtherGainDb: null })
            return null;
        string basis = run.Candidates.Any(candidate => candidate is { Chosen: true, Measured: true })
            ? ""
            : ", by the calibrated model";
        string gain =
            Math.Round(gainDb, 2) == 0
                ? "nothing"
                : $"{new Estimate(gainDb, run.RotationGainUncertaintyDb ?? 0).Text(2)} dB";
        string further = run.FurtherGainDb is { } furtherDb
            ? $" Other rotations may give about {Fixed(furtherDb, furtherDb < WorthEffortDb ? 2 : 1)} dB more"
                + (furtherDb < WorthEffortDb ? "." : ": a higher --effort tries more poses.")
            : "";
        return $"Rotation gained {gain} over the best unrotated beam{basis}.{further}";
    }

    public static void Sweep(HtmlPage page, SweepResult sweep, JobOrigin origin)
    {
        PatternPoint? peak = sweep
            .Pattern.Where(point => point.MeasuredDb is not null)
            .MaxBy(point => point.MeasuredDb);
        page.Heading("Pattern");
        page.Facts(
            (
                "Highest measured gain",
                peak is null ? null : $"{Measured(peak)} dB at {Plain(Math.Round(peak.AngleDeg, 3))}°"
            ),
            ("Error of the prediction", $"{Fixed(sweep.RmsErrorDb, 2)} dB rms, where it is within 10 dB of its peak"),
            ("Receiver floor", sweep.FloorDb is { } floor ? $"{Fixed(floor, 1)} dB as array gain" : null)
        );
        Series measured = Intervals.Series(
            "Measured",
            sweep.Pattern.Select(point => (point.AngleDeg, point.Measured()))
        );
        string bars = sweep.Pattern.Any(point => point.UncertaintyDb is not null)
            ? "Error bars are the 95% intervals of the measured gains, and a short one is inside its marker."
            : "This sweep was stored without uncertainties.";
        page.Figure(
            "pattern",
            BeamCharts.Pattern(sweep.Pattern, measured, sweep.Scene, sweep.FloorDb),
            $"The beam. {bars}"
        );
        page.Figure("residuals", BeamCharts.Residuals(sweep), $"Residuals. {bars}");
        if (sweep.Pattern.Any(point => point.MeasuredPhaseDeg is not null))
        {
            page.Figure(
                "phase",
                BeamCharts.Phase(sweep.Pattern),
                "The phase as read. It includes what the probe's cable adds as it bends, "
                    + "so trust only its jumps at the nulls, unless that cable is phase-stable."
            );
        }

        if (sweep.Pattern.Count <= Series.MostPoints)
        {
            page.Folded("Every direction", () => Directions(page, sweep.Pattern));
        }
        else
        {
            page.Note(
                "There are too many directions to list here. `ratestbed runs export --format results` gives them all."
            );
        }
        Elements(page, sweep.Beam, sweep.Scene, origin);
    }

    private static void Directions(HtmlPage page, IReadOnlyList<PatternPoint> pattern) =>
        page.Table(
            pattern,
            new("Direction (°)", point => Plain(Math.Round(point.AngleDeg, 3))),
            new("Model (dB)", point => Gain(point.ModelDb)),
            new("Predicted (dB)", point => Gain(point.PredictedDb)),
            new("Measured (dB)", Measured)
        );

    public static void Elements(HtmlPage page, Beam beam, Scene? scene, JobOrigin origin)
    {
        page.Heading("Elements");
        page.Figure(
            "elements",
            new ArrayDrawing(origin.PositionsWavelengths, beam.RotationsDeg, scene).Picture(),
            "The array from above. Under each element are its number and its rotation from broadside."
        );
        page.Folded("Each element's setting", () =>
            page.Table(
                Enumerable.Range(0, beam.RotationsDeg.Count),
                new("Element", n => Whole(n + 1)),
                new("Position (wavelengths)", n => Fixed(origin.PositionsWavelengths[n], 3)),
                new("Rotation (°)", n => Fixed(beam.RotationsDeg[n], 1)),
                new("Commanded (°)", n => Fixed(beam.CommandedDeg[n], 1)),
                new("Phase code", n => Whole(beam.PhaseCodes[n])),
                new("Attenuator code", n => Whole(beam.AttenuatorCodes[n]))
            )
        );
    }

    private static Estimate Measured(DirectionResult direction) => new(direction.MeasuredDb, direction.UncertaintyDb);

    private static string Measured(PatternPoint point) =>
        point is { MeasuredDb: >= LeastDb, UncertaintyDb: not null }
            ? point.Measured().Text(2)
            : Gain(point.MeasuredDb);

    private static string Gain(double? db) => db < LeastDb ? $"< {Plain(LeastDb)}" : Fixed(db, 2);

    private static string Span(IReadOnlyList<double> rotationsDeg) =>
        string.Join(
            " to ",
            new[] { rotationsDeg.Min(), rotationsDeg.Max() }.Select(angle => Fixed(angle, 1)).Distinct()
        );
}
