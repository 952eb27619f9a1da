using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.ResultShapes;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Records;

/// <summary>Measures every element's own pattern in the array, at given rotations.</summary>
internal sealed record PatternsJob(PatternSurveyOptions Options) : Job
{
    private static ObjectShape<PatternSurveyOptions> SurveyShape { get; } =
        new(members =>
            new(
                members.Required("rotations_deg", survey => survey.RotationsDeg, Number.List()),
                members.Required("from_deg", survey => survey.FromDeg, NumberOrNull),
                members.Required("to_deg", survey => survey.ToDeg, NumberOrNull),
                members.Required("step_deg", survey => survey.StepDeg, Number)
            )
        );

    private static ObjectShape<PatternsJob> OptionsShape { get; } =
        new(members => new(members.Required("patterns", job => job.Options, SurveyShape)));

    public static JobKind Definition { get; } = JobKind.Of("patterns", OptionsShape, PatternsJobResult.Shape);

    public override JobKind Kind => Definition;

    public override int Revision => 2;

    public override string Goal => $"each element's pattern, turned to {Span(Options.RotationsDeg)} degrees";

    /// <summary>What is null has its default: broadside, the probe's limits, and the usual step.</summary>
    public static PatternsJob Of(IReadOnlyList<double>? rotationsDeg, double? fromDeg, double? toDeg, double? stepDeg)
    {
        PatternSurveyOptions survey = new(rotationsDeg ?? [0], fromDeg, toDeg);
        return new(survey with { StepDeg = stepDeg ?? survey.StepDeg });
    }

    public override Job Settle(RigLayout layout, IEarlierRuns earlier)
    {
        PatternSurvey.CheckInput(layout, Options);
        return this;
    }

    public override JobResult Run(Experiment experiment, Calibration? calibration, IEarlierRuns earlier) =>
        new PatternsJobResult(PatternSurvey.Measure(experiment, calibration!, Options));
}

internal sealed record PatternsJobResult(PatternSurveyResult Survey) : JobResult
{
    private static ObjectShape<ElementPoint> PointShape { get; } =
        new(members =>
            new(
                members.Required("probe_deg", point => point.ProbeDeg, Number),
                members.Required("angle_deg", point => point.AngleDeg, Number),
                members.Required("gain_dbi", point => point.GainDbi, EstimateShape),
                members.Required("phase_deg", point => point.PhaseDeg, EstimateShape)
            )
        );

    private static ObjectShape<EmbeddedPattern> ElementShape { get; } =
        new(members =>
            new(
                members.Required("rotation_deg", element => element.RotationDeg, Number),
                members.Required("points", element => element.Points, PointShape.List())
            )
        );

    private static ObjectShape<PatternSurveyResult> SurveyShape { get; } =
        new(members =>
            new(
                members.Required("elements", survey => survey.Elements, ElementShape.List()),
                members.Required("readings", survey => survey.Readings, Integer),
                members.Notices(survey => survey.Notices),
                members.Required("outliers", survey => survey.Outliers, Integer.List())
            )
        );

    public static ObjectShape<PatternsJobResult> Shape { get; } =
        new((writer, found) => SurveyShape.WriteMembers(writer, found.Survey), json => new(SurveyShape.Read(json)));

    public override IReadOnlyList<Notice> Notices => Survey.Notices;

    public override IReadOnlyList<int> Outliers => Survey.Outliers;

    public override void Print(ITerminal terminal)
    {
        terminal.Table(
            ["Element>", "Rotation>", "Peak dBi (95%)>", "Off boresight>", "Phase there (95%)>"],
            Survey.Elements.Select(Row)
        );
        terminal.Line(PatternsReport.WhatTheyHold);
        terminal.Line("`runs export ID --format patterns --output DIR` writes them for a rig file.");

        static string[] Row(EmbeddedPattern element, int n)
        {
            ElementPoint peak = PatternsReport.Peak(element);
            return
            [
                Numbers.Whole(n + 1),
                Fixed(element.RotationDeg, 1),
                peak.GainDbi.TerminalForm(2),
                Fixed(peak.AngleDeg, 1),
                peak.PhaseDeg.TerminalForm(1),
            ];
        }
    }

    public override void Report(HtmlPage page, StoredJob job) => PatternsReport.Write(page, Survey, job.Id);

    public override void WriteTable(Stream output, StoredJob job) =>
        ResultTable.Write(
            output,
            job,
            Survey.Elements.SelectMany(
                (element, n) => element.Points.Select(point => new TableRow(n + 1, element.RotationDeg, point))
            ),
            new("element", row => row.Number),
            new("rotation_deg", row => row.RotationDeg),
            new("probe_deg", row => row.Point.ProbeDeg),
            new("angle_deg", row => row.Point.AngleDeg),
            new("gain_dbi", row => row.Point.GainDbi.Value),
            new("gain_uncertainty_db", row => row.Point.GainDbi.Uncertainty),
            new("phase_deg", row => row.Point.PhaseDeg.Value),
            new("phase_uncertainty_deg", row => row.Point.PhaseDeg.Uncertainty)
        );

    private sealed record TableRow(int Number, double RotationDeg, ElementPoint Point);
}
