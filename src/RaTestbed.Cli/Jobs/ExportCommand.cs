using System.CommandLine;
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
            + "zip: the rig file and the files that it names. "
            + "responses: the array as a run identified it, as JSON, or as CSV with responses-csv or a .csv file. "
            + "patterns: measured element patterns for a rig file, into a folder or a .zip. "
            + "[default: by the output's extension, or csv]",
        HelpName = "csv|results|json|zip|responses|patterns",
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
            "runs export run-7 --format responses -o responses.json",
            "runs export patterns-9 --format patterns --output measured",
            "runs export last -o rig.zip"
        );
    }

    private static int Run(ParseResult parsed)
    {
        RunStore store = RunsCommand.Store(parsed);
        StoredJob job = store.Get(parsed.GetValue(RunsCommand.Id)!);
        string? path = parsed.GetValue(Output);
        bool json = parsed.GetValue(CommonOptions.Json);
        if (path is not null && IsFolderOfPatterns(parsed.GetValue(Format), path))
            return SavePatterns(parsed, job, path);
        var kind = ExportKind.For(parsed.GetValue(Format), path, json ? "json" : "csv");
        if (path is not null)
        {
            Save(path, parsed.GetValue(Force), file => kind.Write(store, job, file));
            JobLauncher.Answer(
                parsed,
                () => new JsonObject { ["file"] = Path.GetFullPath(path) },
                page => page.Line($"Wrote {path}.")
            );
            return ExitStatus.Done;
        }

        if (kind.IsArchive || (json && kind.Extension != "json"))
            throw new InputException($"--format {kind.Word} needs a file here. Name one with --output.");
        using Stream output = Console.OpenStandardOutput();
        kind.Write(store, job, output);
        return ExitStatus.Done;
    }

    private static bool IsFolderOfPatterns(string? format, string path) =>
        format is not null && ExportKind.Named(format).Format == ExportFormat.Patterns && !Path.HasExtension(path);

    private static int SavePatterns(ParseResult parsed, StoredJob job, string folder)
    {
        string rigLines = PatternFiles.Save(job, folder, parsed.GetValue(Force));
        JobLauncher.Answer(
            parsed,
            () => new JsonObject { ["folder"] = Path.GetFullPath(folder), ["rig_lines"] = rigLines },
            page => page.Write(rigLines)
        );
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
}
