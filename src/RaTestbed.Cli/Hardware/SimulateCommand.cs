using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Records;

namespace RaTestbed.Cli;

internal static class SimulateCommand
{
    private const string Heading =
        "# Written by `ratestbed simulate`. Its devices are virtual, and last only while that command runs.\n";

    private static readonly Option<string> Output = new("--out")
    {
        Description = "The rig file to write.",
        HelpName = "FILE",
        DefaultValueFactory = _ => "virtual-rig.toml",
    };

    private static readonly Option<double?> Speed = NumberOptions.Number(
        "--speed",
        "How many times faster than life the motors turn and the receiver reads. By default, 10."
    );

    private static readonly Option<double?> Faults = NumberOptions.Number(
        "--faults",
        "The share of replies that are lost, and the same share each late, split, garbled or no number."
    );

    public static Command Create()
    {
        Speed.HelpName = "X";
        Faults.HelpName = "RATE";
        Command command = new(
            "simulate",
            "Serve a simulated rig on real serial ports and sockets until Ctrl-C, and write a rig file for it."
        )
        {
            CommonOptions.Rig,
            Output,
            Speed,
            Faults,
            CommonOptions.Json,
        };
        command.SetAction(Run);
        return command.WithExamples("simulate", "simulate --rig rig.toml --faults 0.003");
    }

    private static int Run(ParseResult parsed)
    {
        double speed = parsed.GetValue(Speed) ?? 10;
        double faults = parsed.GetValue(Faults) ?? 0;
        string? rigPath = parsed.GetValue(CommonOptions.Rig);
        if (speed is not (>= 1 and <= 1000))
            throw new InputException("--speed must be from 1 to 1000.");
        if (faults is not (>= 0 and <= 0.1))
            throw new InputException("--faults must be from 0 to 0.1, such as 0.003.");
        using Interruption interruption = new();
        using LoadedRig original = RigFile.Load(rigPath, new RigEnvironment());
        using var served = new ServedRig(original.Source, TimeProvider.System, speed);
        served.Misbehave(faults, original.Simulation.Seed);
        string path = parsed.GetRequiredValue(Output);
        Write(path, served.Document.ToText(Path.GetDirectoryName(Path.GetFullPath(rigPath ?? path))!));

        var page = Page.For(parsed.GetValue(CommonOptions.Json));
        foreach (string driver in served.Replaced.Where(driver => driver != Simulation.SimulatedDriver.Name))
            page.Line($"No port can stand for the `{driver}` driver, so another device takes its place.");
        page.Table(
            ["Link", "Driver", "Address"],
            served.Ports.Select(port => new[] { port.Key, served.DriverOf(port.Key), port.Value.Address })
        );
        page.Line($"Wrote {path}. Serving until Ctrl-C. In another terminal, try:");
        page.Line($"  ratestbed doctor --rig {(path.Contains(' ') ? $"\"{path}\"" : path)}");
        if (parsed.GetValue(CommonOptions.Json))
        {
            Console.WriteLine(
                Documents.Text(
                    new JsonObject
                    {
                        ["rig_file"] = Path.GetFullPath(path),
                        ["links"] = new JsonArray([
                            .. served.Ports.Select(port => new JsonObject
                            {
                                ["name"] = port.Key,
                                ["driver"] = served.DriverOf(port.Key),
                                ["address"] = port.Value.Address,
                            }),
                        ]),
                    }
                )
            );
        }

        interruption.Token.WaitHandle.WaitOne();
        return ExitStatus.Done;
    }

    /// <summary>
    /// The file appears whole, so a script may wait for it. Only one that this command wrote is replaced.
    /// </summary>
    private static void Write(string path, string text)
    {
        try
        {
            if (File.Exists(path) && File.ReadLines(path).FirstOrDefault() != Heading.TrimEnd())
            {
                throw new InputException(
                    $"{path} already exists, and was left as it is. Name another file with --out."
                );
            }
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            string draft = $"{path}.{Environment.ProcessId}";
            File.WriteAllBytes(
                draft,
                Encoding.UTF8.GetBytes(Heading + text.Replace("\n[", "\n\n[", StringComparison.Ordinal))
            );
            try
            {
                File.Move(draft, path, overwrite: true);
            }
            finally
            {
                File.Delete(draft);
            }
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--out \"{path}\" cannot be written: {problem.Message}", problem);
        }
    }
}
