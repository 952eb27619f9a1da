using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RaTestbed.Lab;
using RaTestbed.Records;

namespace RaTestbed.Web;

/// <summary>The routes of `ratestbed compare`. They touch no rig.</summary>
internal static class CompareRoutes
{
    private const string AboutIds = " ids is a list with commas of runs, sweeps, campaigns and ranges such as 7..30.";

    public static void MapCompare(this IEndpointRouteBuilder api, RigController controller, SerialQueue slow)
    {
        api.MapGet("compare", (string ids, CancellationToken left) => slow.Run(() => Table(ids), left))
            .Named("compare", "Stored jobs side by side: the rows and notes of `ratestbed compare --json`." + AboutIds);

        api.MapGet(
                "compare/figures",
                (string ids, CancellationToken left, bool predicted = false, bool beams = false) =>
                    slow.Run(() => Figures(ids, predicted, beams, left), left)
            )
            .Named("figures", "The files that `ratestbed compare` writes, as one archive." + AboutIds)
            .Produces<string>(contentType: "application/zip");

        JobComparison Compared(string ids, bool keepBeams) =>
            new StoredReports(controller.Store).Compare(
                JobRanges.Ids(controller.Store, [ids]).Select(controller.IdOf),
                keepBeams
            );

        JsonObject Table(string ids)
        {
            JobComparison comparison = Compared(ids, keepBeams: false);
            return ComparisonTable.ToJson(comparison, ComparisonNotes.Of(comparison));
        }

        IResult Figures(string ids, bool predicted, bool beams, CancellationToken left)
        {
            ComparisonFiles figures = new StoredReports(controller.Store, left).Figures(
                Compared(ids, keepBeams: true),
                predicted,
                beams
            );
            var archive = OutputFile.Of("comparison.zip", output =>
                ExportKind.Zip("comparison", figures.Files, output)
            );
            return Results.File(archive.Content, "application/zip", archive.Name);
        }
    }
}
