using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;
using Spectre.Console;
using static RaTestbed.Cli.Words;

namespace RaTestbed.Cli;

/// <summary>Jobs as the terminal shows them.</summary>
internal static class JobView
{
    public static string Goal(JobOptions options) =>
        options switch
        {
            { Run: { } run } => $"{Goal(run.Scene)}{(run.OpenLoop ? ", open loop" : "")}",
            { BeamOf: { } id } => $"the beam of {id}",
            { Sweep.Scene: { } scene } => $"the calibrated model's beam for {Goal(scene)}",
            { Sweep: not null } => "a broadside beam",
            { Calibrate.Parts: CalibrationParts.All } => "the whole rig",
            { Calibrate.Parts: 0 } => "the known antenna",
            { Calibrate.Parts: var parts } => $"only {parts.Word()}",
            _ => "whether the calibration holds",
        };

    public static void ShowResult(Page page, StoredJob job)
    {
        switch (job.Result)
        {
            case { Run: { } run }:
                ShowRun(page, run);
                Conclude(page, run.Verdict, run.Reasons, run.Findings, run.Warnings);
                break;
            case { Calibration: { } result }:
                if (result.Calibration is { } calibration)
                    ShowCalibration(page, calibration);
                Conclude(
                    page,
                    result.Verdict,
                    result.Reasons,
                    result.Findings,
                    result.Calibration is null ? ["This fit is not used. Any earlier calibration stays."] : []
                );
                break;
            case { Check: { } check }:
                Conclude(page, check.Verdict, check.Reasons, check.Findings, []);
                break;
            case { Sweep: { } sweep }:
                ShowSweep(page, sweep);
                break;
        }

        JobSummary summary = job.Summary;
        string calibrated = job.Origin.CalibrationId is { } id ? $", with {id} of {When(job.Calibration!.Date)}" : "";
        string incidents = job.Incidents.Count > 0 ? $" Incidents: {job.Incidents.Count}." : "";
        string rig = summary.Simulated ? $"\"{summary.Rig}\" (no hardware)" : $"\"{summary.Rig}\"";
        page.Line($"{job.Id}: {summary.Readings} readings on {rig}{calibrated}.{incidents}");
    }

    public static void ShowRecord(Page page, StoredJob job)
    {
        JobSummary summary = job.Summary;
        JobOrigin origin = job.Origin;
        page.Line($"{job.Id}: {Goal(summary.Options)}", new(decoration: Decoration.Bold));
        string ending = summary.Ended is { } ended ? $" after {Duration((ended - summary.Started).TotalSeconds)}" : "";
        page.Line($"Started {When(summary.Started)}, {summary.Status.Word()}{ending}. {summary.Message}".TrimEnd());
        page.Line(
            $"Rig file {origin.RigPath ?? "built in"}, {Short(origin.FrequencyHz / 1e6)} MHz, seed {origin.Seed}."
        );
        page.Line($"Program version {origin.ProgramVersion}.");
        page.Table(["Device", "Identity"], origin.Identities.Select(device => new[] { device.Key, device.Value }));
        if (job.Incidents.Count > 0)
        {
            page.Table(
                ["After reading>", "Device", "Incident"],
                job.Incidents.Select(row => new[] { $"{row.Readings}", row.Device, row.What })
            );
        }
        ShowResult(page, job);
    }

    public static void ShowList(Page page, IReadOnlyList<JobSummary> jobs) =>
        page.Table(
            ["Id", "Started", "Outcome", "Readings>", "Rig", "Goal"],
            jobs.Select(job =>
                new[]
                {
                    job.Id,
                    When(job.Started),
                    job.Verdict?.Word() ?? job.Status.Word(),
                    $"{job.Readings}",
                    job.Rig,
                    Goal(job.Options),
                }
            )
        );

    public static void ShowRehearsal(Page page, Rehearsal rehearsal)
    {
        page.Table(
            ["Stage", "Probe (deg)>", "Rotations (deg)", "Readings>", "Time (s)>"],
            rehearsal.Moves.Select(move =>
                new[]
                {
                    move.Stage,
                    Fixed(move.ProbeDeg, 1),
                    Span(move.RotationsDeg),
                    $"{move.Readings}",
                    Fixed(move.Seconds, 1),
                }
            )
        );
        page.Line(
            $"About {rehearsal.Moves.Count} moves, "
                + $"{rehearsal.Readings} readings and {Duration(rehearsal.Seconds)} on the rig.",
            new(decoration: Decoration.Bold)
        );
        page.Labelled("Note", Color.Yellow, rehearsal.Warnings);
    }

    private static string Goal(Scene scene)
    {
        IEnumerable<string> sectors = scene.Interferers.Select(sector =>
            Short(sector.FromDeg) + (sector.ToDeg == sector.FromDeg ? "" : $"..{Short(sector.ToDeg)}")
        );
        string interferers =
            scene.Interferers.Count > 0
                ? $", interferers {string.Join(',', sectors)} under {Short(scene.CapDb)} dB"
                : "";
        return $"signals {string.Join(',', scene.SignalsDeg.Select(Short))}{interferers}";
    }

    private static void ShowRun(Page page, RunResult run)
    {
        page.Table(
            ["Direction>", "Role", "Model dB>", "Predicted dB>", "Measured dB (95%)>", "Verdict"],
            run.Directions.Select(row =>
                new[]
                {
                    Short(row.AngleDeg),
                    row.Role.Word(),
                    Fixed(row.ModelDb),
                    Fixed(row.PredictedDb),
                    Shown(new(row.MeasuredDb, row.UncertaintyDb), 2),
                    row.Verdict.Word(),
                }
            )
        );
        page.Line($"Rotations (deg): {Angles(run.Beam.RotationsDeg)}");
        string basis = run.Candidates.Any(candidate => candidate is { Chosen: true, Measured: true })
            ? ""
            : ", by the calibrated model";
        page.Line(
            Math.Abs(run.RotationGainDb) < 0.005
                ? $"Rotation gained nothing over the best unrotated beam{basis}."
                : $"Rotation gained {Fixed(run.RotationGainDb)} dB over the best unrotated beam{basis}."
        );
    }

    private static void ShowCalibration(Page page, Calibration calibration)
    {
        page.Table(
            ["Element>", "Gain dB>", "Phase deg>", "Zero deg>", "Scale>", "Backlash deg>"],
            calibration.Elements.Select(
                (element, n) =>
                    (string[])
                        [
                            $"{n + 1}",
                            .. element.Dead
                                ? ["dead", "-"]
                                : new[] { Shown(element.GainDb, 2), Shown(element.PhaseDeg, 1) },
                            .. element.Rotator switch
                            {
                                null => ["-", "-", "-"],
                                { Jammed: true } => ["jammed", "-", "-"],
                                var rotator => new[]
                                {
                                    Shown(rotator.ZeroDeg, 1),
                                    Fixed(rotator.Scale.Value, 3),
                                    Shown(rotator.BacklashDeg, 1),
                                },
                            },
                        ]
            )
        );
        page.Line("Each ± is a 95% interval.");
        ReceiverCalibration receiver = calibration.Receiver;
        string assumed = receiver.IsotropicSource == IsotropicSource.Assumed ? " (assumed, so gains are relative)" : "";
        page.Line(
            $"Receiver: noise {Fixed(receiver.NoiseDb.Value)} dB, floor {Fixed(receiver.FloorDbm.Value, 1)} dBm, "
                + $"drift {Fixed(receiver.DriftDb.Value)} dB, "
                + $"isotropic level {Fixed(receiver.IsotropicDbm.Value)} dBm{assumed}."
        );
    }

    private static string Shown(Estimate estimate, int decimals) => estimate.Text(decimals).Replace('\u2212', '-');

    private static void ShowSweep(Page page, SweepResult sweep)
    {
        const int MostRows = 31;
        int every = (sweep.Pattern.Count + MostRows - 1) / MostRows;
        page.Table(
            ["Direction>", "Predicted dB>", "Measured dB>"],
            sweep
                .Pattern.Where((_, i) => i % every == 0)
                .Select(point => new[] { Short(point.AngleDeg), Fixed(point.PredictedDb), Fixed(point.MeasuredDb) })
        );
        if (every > 1)
        {
            page.Line(
                $"This is 1 in {every} of the {sweep.Pattern.Count} directions. "
                    + "`runs export --format results` has them all."
            );
        }
        page.Line($"Within 10 dB of the peak, measured and predicted gain differ by {Fixed(sweep.RmsErrorDb)} dB rms.");
        page.Labelled("Warning", Color.Yellow, sweep.Warnings);
    }

    private static void Conclude(
        Page page,
        Verdict verdict,
        IEnumerable<string> reasons,
        IEnumerable<Finding> findings,
        IEnumerable<string> warnings
    )
    {
        page.Labelled(verdict.Word().ToUpperInvariant(), Page.ColourOf(verdict.Word()), [string.Join("\n  ", reasons)]);
        page.Labelled("Found", Color.Red, findings.Select(finding => finding.Message));
        page.Labelled("Warning", Color.Yellow, warnings);
    }
}
