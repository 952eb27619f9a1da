using System.IO.Compression;
using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>An export as users name it, and the kind of file that it makes.</summary>
internal sealed record ExportKind(string Word, ExportFormat Format, string Extension, string MediaType)
{
    private static readonly ExportKind[] All =
    [
        new("csv", ExportFormat.Csv, "csv", "text/csv; charset=utf-8"),
        new("results", ExportFormat.Results, "csv", "text/csv; charset=utf-8"),
        new("json", ExportFormat.Json, "json", "application/json"),
        new("zip", ExportFormat.Zip, "zip", "application/zip"),
        new("patterns", ExportFormat.Patterns, "zip", "application/zip"),
        new("responses", ExportFormat.Responses, "json", "application/json"),
        new("responses-csv", ExportFormat.ResponsesCsv, "csv", "text/csv; charset=utf-8"),
    ];

    /// <summary>These promise no more than text.</summary>
    private static readonly string[] TextExtensions = ["txt", "dat"];

    public bool IsArchive => Extension == "zip";

    public static ExportKind Named(string word) =>
        Find(word)
        ?? throw new InputException(
            $"The format '{word}' is unknown. "
                + $"Choose csv, results, json, zip, patterns, responses or responses-csv.{HowToOpen(word)}"
        );

    /// <summary>
    /// The export that is named; or else the file's extension's; or else the fallback. A file's name never promises
    /// what it does not hold.
    /// </summary>
    public static ExportKind For(string? word, string? path, string fallback)
    {
        string extension = Path.GetExtension(path ?? "").TrimStart('.').ToLowerInvariant();
        ExportKind kind = word is null ? Find(extension) ?? Named(fallback) : Named(word);
        if (kind.Format == ExportFormat.Responses && extension == "csv")
            kind = Named("responses-csv");
        bool fits =
            extension is "" || extension == kind.Extension || (!kind.IsArchive && TextExtensions.Contains(extension));
        return fits
            ? kind
            : throw new InputException(
                $"{path} would hold {kind.Extension.ToUpperInvariant()}, not what .{extension} promises, "
                    + "so nothing was written. "
                    + $"Name it {Path.ChangeExtension(path, kind.Extension)}.{HowToOpen(extension)}"
            );
    }

    public void Write(RunStore store, StoredJob job, Stream output)
    {
        switch (Format)
        {
            case ExportFormat.Zip:
                Zip(store.Files(job.Id), output);
                break;
            case ExportFormat.Patterns:
                Zip(job.Id, PatternFiles.Of(job, job.Id).Files, output);
                break;
            case ExportFormat.Responses:
                ResponsesExport.Json(job, output);
                break;
            case ExportFormat.ResponsesCsv:
                ResponsesExport.Table(job, output);
                break;
            case ExportFormat.Json when job.Summary.Options is CampaignJob:
                CampaignDocument.Write(output, store, job, null);
                break;
            case ExportFormat.Csv when job.Summary.Options is CampaignJob:
                throw new InputException(
                    $"The readings of {job.Id} are in its runs. Export one of those, or this as "
                        + (job.Result is null ? "json." : "results or json.")
                );
            default:
                JobExport.Write(job, store.Readings(job.Id), Format, output);
                break;
        }
    }

    /// <summary>An archive of files that belong together.</summary>
    public static void Zip(string folder, IEnumerable<OutputFile> files, Stream stream) =>
        Zip(files.Select(file => new StoredFile($"{folder}/{file.Name}", file.Content)), stream);

    private static ExportKind? Find(string word) =>
        Array.Find(All, kind => kind.Word.Equals(word, StringComparison.OrdinalIgnoreCase));

    private static string HowToOpen(string unwritten) =>
        unwritten.ToLowerInvariant() switch
        {
            "mat" => " No .mat file is written. MATLAB reads csv with readtable, and json with jsondecode.",
            "xlsx" or "xls" or "ods" => " Spreadsheets open CSV.",
            _ => "",
        };

    // A name such as "../patterns/yagi.csv" loses its way up, so that the archive unpacks inside its own folder.
    private static void Zip(IEnumerable<StoredFile> files, Stream stream)
    {
        using ZipArchive archive = new(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach ((string name, byte[] content) in files)
        {
            IEnumerable<string> steps = name.Split('/', '\\', ':').Where(step => step is not ("" or "." or ".."));
            using Stream entry = archive.CreateEntry(string.Join('/', steps)).Open();
            entry.Write(content);
        }
    }
}
