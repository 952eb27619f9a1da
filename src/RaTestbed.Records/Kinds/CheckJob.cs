using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.ResultShapes;

namespace RaTestbed.Records;

/// <summary>Tells, from a few readings, whether the calibration still holds.</summary>
internal sealed record CheckJob : Job
{
    private static ObjectShape<CheckJob> OptionsShape { get; } = new(_ => new());

    public static JobKind Definition { get; } = JobKind.Of("check", OptionsShape, CheckJobResult.Shape);

    public override JobKind Kind => Definition;

    public override int Revision => 2;

    public override string Goal => "whether the calibration holds";

    public override bool JudgesCalibration => true;

    public override JobResult Run(Experiment experiment, Calibration? calibration, IEarlierRuns earlier) =>
        new CheckJobResult(CalibrationCheck.Check(experiment, calibration!));
}

internal sealed record CheckJobResult(CheckResult Check) : JobResult
{
    private static ObjectShape<CheckResult> CheckShape { get; } =
        new(members =>
            new(
                members.Required("verdict", check => check.Verdict, VerdictShape),
                members.Required("reasons", check => check.Reasons, PlainText.List()),
                members.Required("findings", check => check.Findings, FindingShape.List()),
                members.Required("validation", check => check.Validation, ResidualShape.List()),
                members.Required("readings", check => check.Readings, Integer)
            )
            {
                Outliers = members.Added("outliers", check => check.Outliers, Integer.List()),
            }
        );

    public static ObjectShape<CheckJobResult> Shape { get; } =
        new((writer, found) => CheckShape.WriteMembers(writer, found.Check), json => new(CheckShape.Read(json)));

    public override Verdict? Verdict => Check.Verdict;

    public override IReadOnlyList<string> Reasons => Check.Reasons;

    public override IReadOnlyList<Finding> Findings => Check.Findings;

    public override IReadOnlyList<int>? Outliers => Check.Outliers;

    public override void Report(HtmlPage page, StoredJob job) => CalibrationReport.Validation(page, Check.Validation);

    public override void WriteTable(Stream output, StoredJob job) =>
        ResultTable.Write(
            output,
            job,
            Check.Validation,
            new("predicted_dbm", one => one.PredictedDbm),
            new("measured_dbm", one => one.MeasuredDbm)
        );
}
