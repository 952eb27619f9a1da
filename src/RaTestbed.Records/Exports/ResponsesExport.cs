using System.Text;
using RaTestbed.Core;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

/// <summary>The array as a run identified it, for an outside algorithm. Column names and keys are promised.</summary>
internal static class ResponsesExport
{
    public static void Json(StoredJob job, Stream output)
    {
        RunResult run = Identified(job);
        var shape = ObjectShape<MeasuredResponses>.WriteOnly(
            (json, responses) =>
            {
                json.Write("id", job.Id, PlainText);
                json.Write("simulated", job.Summary.Simulated, Flag);
                json.Write("scene", run.Scene, ResultShapes.SceneShape);
                json.Write("rotations_deg", run.Beam.RotationsDeg, Number.List());
                RunJobResult.ResponsesShape.WriteMembers(json, responses);
                json.WriteNotices(job.Notices);
            }
        );
        output.Write(Encoding.UTF8.GetBytes(Documents.Text(shape.ToDocument(run.Responses!)!) + "\n"));
    }

    public static void Table(StoredJob job, Stream output)
    {
        RunResult run = Identified(job);
        Csv.Write(
            output,
            run.Responses!.Directions.SelectMany(toward => toward.Responses.Select((_, n) => new Row(toward, n))),
            new("angle_deg", row => row.Toward.AngleDeg),
            new("element", row => row.Element + 1),
            new("rotation_deg", row => run.Beam.RotationsDeg[row.Element]),
            new("re", row => row.Toward.Responses[row.Element].Real),
            new("im", row => row.Toward.Responses[row.Element].Imaginary),
            new("weight_cost", row => run.Responses.WeightCosts[row.Element]),
            new("relative_uncertainty", row => row.Toward.RelativeUncertainty),
            new("job", _ => job.Id),
            new("simulated", _ => job.Summary.Simulated)
        );
    }

    private static RunResult Identified(StoredJob job) =>
        job.Result is RunJobResult { Run: { Responses: not null } run }
            ? run
            : throw new InputException(
                $"{job.Id} has no identified responses. "
                    + "Name a finished run that is not open loop, and is not from version 0.1."
            );

    private sealed record Row(DirectionResponses Toward, int Element);
}
