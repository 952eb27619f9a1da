using System.CommandLine;
using RaTestbed.Core;

namespace RaTestbed.Cli;

internal static class SolveCommand
{
    private static readonly Option<string?> Batch = new("--batch")
    {
        Description = "Solve each scene of a JSON array of { elements, signals, interferers, cap_db }.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        Command command = new("solve", "Design rotations and weights for a scene. It touches no hardware.");
        SceneOptions.AddTo(command);
        foreach (Option option in (Option[])[Batch, .. SolveFlags.All, .. ArrayFlags.All, CommonOptions.Json])
            command.Add(option);
        command.SetAction(Run);
        return command.WithExamples(
            "solve --signals 55,60 --interferers 20,160 --cap-db -10 --elements 15 --certify",
            "solve --signals 60,140 --interferers 20,150..165 --phase-bits 3 --step-deg 15 --failed 4",
            "solve --signals 60 --interferers 100 --rig rig.toml",
            "solve --batch scenes.json --method paper --json"
        );
    }

    private static int Run(ParseResult parsed)
    {
        SolveOptions options = SolveFlags.Read(parsed);
        string? batch = parsed.GetValue(Batch);
        string? directions = NumberOptions.Text(parsed, SceneOptions.Signals)
            ?? NumberOptions.Text(parsed, SceneOptions.Interferers);
        if (batch is not null && directions is not null)
            throw new InputException("--batch gives the directions, so --signals and --interferers do not go with it.");
        Func<int?, Hardware> hardware = ArrayFlags.Read(parsed, options.Scheme);
        List<SolveJob> jobs = batch is null
            ? [new SolveJob(hardware(null), SceneOptions.Read(parsed))]
            : SolveJob.ReadBatch(batch, hardware, SceneOptions.ReadCap(parsed), options);

        using var interruption = new Interruption();
        SolveOptions each = options with { Threads = Math.Max(1, options.Threads / Math.Max(jobs.Count, 1)) };
        Design?[] designs = new WorkerPool<SolveOptions>(options.Threads, () => each).Map(jobs.Count, (choices, job) =>
            batch is not null && interruption.Token.IsCancellationRequested
                ? null
                : Solve(jobs[job], choices, interruption.Token)
        );

        // One scene that is interrupted has a design to show. A batch would have holes.
        if (batch is not null)
            interruption.Token.ThrowIfCancellationRequested();
        if (parsed.GetValue(CommonOptions.Json))
            DesignJson.Write(jobs, designs!, options, batch is not null);
        else if (batch is null)
            DesignPrinter.Show(jobs[0], designs[0]!);
        else
            DesignPrinter.ShowBatch(jobs, designs!);
        return interruption.Token.IsCancellationRequested ? ExitStatus.Interrupted : ExitStatus.Done;
    }

    private static Design Solve(SolveJob job, SolveOptions options, CancellationToken cancellation) =>
        job.Hardware.Channels is { } channels
            ? HardwareSolver.Solve(job.Hardware.Array, channels, job.Scene, options, cancellation)
            : Solver.Solve(job.Hardware.Array, job.Scene, options, cancellation);
}
