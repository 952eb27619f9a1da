using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Records;

namespace RaTestbed.Web;

/// <summary>
/// The routes that start jobs and read stored ones. They answer with the command line's own documents.
/// </summary>
internal static class JobRoutes
{
    /// <summary>A few megabytes of JSON, and more than a calibration of 15 elements has.</summary>
    private const int MostReadings = 5000;

    private const string Waiting =
        " It answers 202 once the job is stored, or with wait=true 200 once it has ended: look at its status.";

    /// <param name="api">Where the routes go.</param>
    /// <param name="controller">The rig and its store.</param>
    /// <param name="records">For reads of the store, which the console waits for.</param>
    /// <param name="slow">For reports and dry runs, which may take seconds.</param>
    public static void MapJobs(
        this IEndpointRouteBuilder api,
        RigController controller,
        SerialQueue records,
        SerialQueue slow
    )
    {
        api.MapPost("calibrate", (CalibrateRequest? request, CancellationToken left, bool wait = false) =>
                Start(request ?? new(), wait, left)
            )
            .StartsJob("calibrate", "Calibrates the rig, or checks its calibration.");

        api.MapPost("run", (RunRequest request, CancellationToken left, bool wait = false) =>
                Start(request, wait, left)
            )
            .StartsJob("run", "Designs a beam, sets it, and checks it by measurement.");

        api.MapPost("sweep", (SweepRequest? request, CancellationToken left, bool wait = false) =>
                Start(request ?? new(), wait, left)
            )
            .StartsJob("sweep", "Measures a beam's pattern.");

        api.MapPost("campaign", (CampaignRequest request, CancellationToken left, bool wait = false) =>
                Start(request, wait, left)
            )
            .StartsJob("campaign", "Runs many scenes in several schemes and methods, unattended.");

        api.MapPost("patterns", (PatternsRequest? request, CancellationToken left, bool wait = false) =>
                Start(request ?? new(), wait, left)
            )
            .StartsJob("patterns", "Measures each element's own pattern in the array.");

        api.MapPost("runs/{id}/resume", async (string id, HttpRequest request, bool wait = false) =>
                await AsksForDryRun(request)
                    ? throw new InputException("A resumption has no dry run. Nothing was moved.")
                    : await Started(controller.Resume(id, wait))
            )
            .StartsJob("resume", "Continues an interrupted or failed job.");

        api.MapGet("runs", (CancellationToken left) => records.Run(() => Documents.List(controller.Store.List()), left))
            .Named("runs", "Every stored job, the newest first, as `ratestbed runs list --json` gives them.")
            .Produces<JobSummaryView[]>();

        api.MapGet("runs/{id}", (string id, CancellationToken left) =>
                records.Run(() => Documents.Job(controller.Stored(id)), left)
            )
            .Named(
                "show",
                "A stored job, as `ratestbed runs show --json` gives it: "
                    + "these keys, and those of its result and its origin."
            )
            .Produces<JobSummaryView>();

        api.MapGet("runs/{id}/report", Report)
            .Named("report", "A stored job's report, as one HTML page.")
            .Produces<string>(contentType: "text/html");

        api.MapGet("runs/{id}/readings", (string id, CancellationToken left, int from = 0, int limit = MostReadings) =>
                records.Run(() => Readings(controller.Store, controller.Stored(id), from, limit), left)
            )
            .Named(
                "readings",
                $"A job's readings from an index on, at most {MostReadings} at a time. A running job's are there too."
            )
            .Produces<JsonObject[]>();

        api.MapGet("runs/{id}/export", (string id, CancellationToken left, string format = "csv") =>
                records.Run(() => Export(controller.Store, controller.Stored(id), ExportKind.Named(format)), left)
            )
            .Named(
                "export",
                "As `ratestbed runs export` writes it. "
                    + "The format is csv, results, json, zip, patterns, responses or responses-csv."
            )
            .Produces<string>(StatusCodes.Status200OK, "text/csv", "application/json", "application/zip");

        Task<IResult> Start(JobRequest request, bool wait, CancellationToken left)
        {
            Job job = request.ToJob().Labelled(request.Label, request.Note);
            return request.DryRun
                ? slow.Run(() => Results.Ok(LabDocuments.Of(controller.Rehearse(job, request.Seed, left))), left)
                : Started(controller.Start(job, request.Seed, wait));
        }

        async Task<IResult> Started(Task<string> starting)
        {
            string id = await starting;

            // The job exists, so its answer must not be turned away from a full queue.
            StoredJob job = await SerialQueue.OnOwnThread(() => controller.Stored(id));
            JsonObject document = Documents.Job(job);
            return job.Summary.Status == JobStatus.Running
                ? Results.Accepted($"/api/v1/runs/{id}", document)
                : Results.Ok(document);
        }

        async Task<IResult> Report(string id, HttpContext context)
        {
            string html = await slow.Run(
                () => new StoredReports(controller.Store, context.RequestAborted).Html(controller.Stored(id)),
                context.RequestAborted
            );
            context.Response.Headers.ContentSecurityPolicy =
                "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'";
            return Results.Content(html, "text/html; charset=utf-8");
        }
    }

    /// <summary>For a route that reads no body, and has always taken any.</summary>
    private static async Task<bool> AsksForDryRun(HttpRequest request)
    {
        try
        {
            using JsonDocument body = await JsonDocument.ParseAsync(request.Body);
            return body.RootElement.ValueKind == JsonValueKind.Object
                && body.RootElement.TryGetProperty("dry_run", out JsonElement asked)
                && asked.ValueKind is not (JsonValueKind.False or JsonValueKind.Null);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static JsonArray Readings(RunStore store, StoredJob job, int from, int limit) =>
        from < 0 || limit is < 1 or > MostReadings
            ? throw new InputException($"from must be 0 or more, and limit from 1 to {MostReadings}.")
            : [.. store.Readings(job.Id, from).Take(limit).Select(Documents.Reading)];

    /// <summary>It goes through a file, so that neither its size nor a slow client burdens the server.</summary>
    private static IResult Export(RunStore store, StoredJob job, ExportKind kind)
    {
        FileStream file = new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            4096,
            FileOptions.DeleteOnClose
        );
        try
        {
            kind.Write(store, job, file);
            file.Position = 0;
            string suffix = kind.Word == kind.Extension ? "" : $"-{kind.Word}";
            return Results.File(file, kind.MediaType, $"{job.Id}{suffix}.{kind.Extension}");
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static void StartsJob(this RouteHandlerBuilder route, string name, string summary) =>
        route
            .Named(name, summary + Waiting)
            .Produces<JobSummaryView>()
            .Produces<JobSummaryView>(StatusCodes.Status202Accepted);
}
