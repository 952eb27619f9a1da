using System.CommandLine;
using System.IO.Compression;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli;

internal static class ExportCommand
{
    private static readonly Option<string?> Format = new("--format")
    {
        Description =
            "csv: every reading. results: the result's table as CSV. json: everything. "
            + "zip: the rig file and the files that it names. [default: by the output's extension, or csv]",
        HelpName = "csv|results|json|zip",
    };

    private static readonly Option<string?> Output = new("--output", "-o")
    {
        Description = "The file to write. [default: standard output]",
        HelpName = "FILE",
    };
    private static readonly Option<bool> Force = new("--force") { Description = "Replace the file if it exists." };

    public static Command Create()
    {
        Command command = new("export", "Write a job's readings, results or rig files.")
        {
            RunsCommand.Id,
            Format,
            Output,
            Force,
            CommonOptions.Data,
            CommonOptions.Json,
        };
        command.SetAction(Run);
        return command.WithExamples(
            "runs export run-7 --output readings.csv",
            "runs export sweep-8 --format results",
            "runs export last -o rig.zip"
        );
    }

    private static int Run(ParseResult parsed)
    {
        RunStore store = RunsCommand.Store(parsed);
        StoredJob job = store.Get(parsed.GetValue(RunsCommand.Id)!);
        string? path = parsed.GetValue(Output);
        bool json = parsed.GetValue(CommonOptions.Json);
        string? extension = Path.GetExtension(path)?.TrimStart('.').ToLowerInvariant();
        string format = parsed.GetValue(Format)?.ToLowerInvariant()
            ?? (
                extension is "csv" or "json" or "zip" or "mat" ? extension
                : json ? "json"
                : "csv"
            );
        Action<Stream> write = format switch
        {
            "csv" => stream => JobExport.Write(job, store.Readings(job.Id), ExportFormat.Csv, stream),
            "results" => stream => JobExport.Write(job, store.Readings(job.Id), ExportFormat.Results, stream),
            "json" => stream => JobExport.Write(job, store.Readings(job.Id), ExportFormat.Json, stream),
            "zip" => stream => Zip(store.Files(job.Id), stream),
            "mat" => throw new InputException(
                "No .mat file is written. MATLAB reads --format csv with readtable, and json with jsondecode."
            ),
            _ => throw new InputException($"--format '{format}' is unknown. Choose csv, results, json or zip."),
        };
        if (path is not null)
        {
            Save(path, parsed.GetValue(Force), write);
            JobLauncher.Answer(
                parsed,
                () => new JsonObject { ["file"] = Path.GetFullPath(path) },
                page => page.Line($"Wrote {path}.")
            );
            return ExitStatus.Done;
        }

        if (format == "zip" || (json && format != "json"))
            throw new InputException($"--format {format} needs a file here. Name one with --output.");
        using Stream output = Console.OpenStandardOutput();
        write(output);
        return ExitStatus.Done;
    }

    // Written beside its place and then moved there, so that a failure leaves no half of a file that looks whole.
    private static void Save(string path, bool replace, Action<Stream> write)
    {
        if (File.Exists(path) && !replace)
            throw new InputException($"{path} exists. Add --force to replace it.");
        string part = $"{path}.{Environment.ProcessId}.part";
        try
        {
            using (FileStream file = File.Create(part))
                write(file);
            File.Move(part, path, replace);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"--output {path} cannot be written: {problem.Message.Replace(part, path, StringComparison.Ordinal)}",
                problem
            );
        }
        finally
        {
            if (File.Exists(part))
                File.Delete(part);
        }
    }

    // A name such as "../patterns/yagi.csv" loses its way up, so that the archive unpacks inside its own folder.
    private static void Zip(IEnumerable<StoredFile> files, Stream stream)
    {
        using ZipArchive archive = new(stream, ZipArchiveMode.Create);
        foreach ((string name, byte[] content) in files)
        {
            using Stream entry = archive
                .CreateEntry(
                    string.Join('/', name.Split('/', '\\', ':').Where(step => step is not ("" or "." or "..")))
                )
                .Open();
            entry.Write(content);
        }
    }
}
