using System.Collections.Concurrent;
using System.CommandLine;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Lab;
using RaTestbed.Records;
using Spectre.Console;

namespace RaTestbed.Cli;

internal static class DoctorCommand
{
    public static Command Create()
    {
        Command command = new Command(
            "doctor",
            "Check each link and device, and say how to cure what is wrong. It moves nothing."
        ).OnRig();
        command.SetAction(Run);
        return command.WithExamples("doctor --rig rig.toml", "doctor --rig rig.toml --trace bytes.log");
    }

    private static int Run(ParseResult parsed)
    {
        using Interruption interruption = new();
        using TraceFile? trace = parsed.GetValue(JobFlags.Trace) is { } path ? new(path, Shell.Say) : null;
        ConcurrentQueue<Incident> incidents = [];
        LoadedRig loaded = RigFile.Load(
            parsed.GetValue(CommonOptions.Rig),
            new() { Report = incidents.Enqueue, Trace = trace is null ? null : trace.Write }
        );
        var page = Page.For(parsed.GetValue(CommonOptions.Json));
        List<Checkup> checks = [];
        Examine(loaded, check => Show(page, check, checks), interruption.Token);

        // Retries of a device that failed are told by its failure.
        string[] warnings =
        [
            .. loaded
                .Rig.Host.Warnings.Concat(
                    incidents
                        .Where(incident =>
                            checks.Exists(check => check.Name == incident.Device && check.Status == CheckupStatus.Ok)
                        )
                        .Select(incident => $"{incident.Device}: {incident.What}.")
                )
                .Distinct(),
        ];
        page.Labelled("Warning", Color.Yellow, warnings);
        int failures = checks.Count(check => check.Status == CheckupStatus.Failed);
        page.Line(
            failures == 0
                ? "No device failed. Nothing was moved."
                : $"{failures} {(failures == 1 ? "check" : "checks")} failed. Nothing was moved."
        );
        if (parsed.GetValue(CommonOptions.Json))
        {
            Console.WriteLine(
                Documents.Text(
                    new JsonObject
                    {
                        ["rig"] = loaded.Layout.Name,
                        ["ok"] = failures == 0,
                        ["checks"] = new JsonArray([
                            .. checks.Select(check => new JsonObject
                            {
                                ["name"] = check.Name,
                                ["status"] = Word(check),
                                ["detail"] = check.Detail,
                            }),
                        ]),
                        ["warnings"] = new JsonArray([.. warnings.Select(warning => JsonValue.Create(warning))]),
                        ["notices"] = NoticeShapes.ToJson(Notice.Each(warnings, loaded.Notices)),
                    }
                )
            );
        }

        return failures == 0 ? ExitStatus.Done : ExitStatus.DeviceFault;
    }

    /// <summary>
    /// Opening a port can reset its board, so none is opened while another controller has the rig. Disposes the rig.
    /// </summary>
    private static void Examine(LoadedRig loaded, Action<Checkup> found, CancellationToken interrupted)
    {
        var stopped = CancellationTokenSource.CreateLinkedTokenSource(interrupted);
        RigLock? held = null;
        try
        {
            held = RigLock.Take(RigControl.AddressesOf(loaded), [], () =>
            {
                stopped.Cancel();
                return loaded.Rig.MakeSafe();
            });
            foreach (Checkup check in Doctor.Examine(loaded.Rig, stopped.Token))
                found(check);
        }
        catch (DeviceException busy)
        {
            found(new(busy.Device, CheckupStatus.Failed, busy.Problem));
        }
        finally
        {
            // A stop that is under way needs the links, and the next controller must find them closed.
            held?.AwaitCalls(CancellationToken.None);
            loaded.Dispose();
            held?.Dispose();
        }
    }

    private static void Show(Page page, Checkup check, List<Checkup> checks)
    {
        checks.Add(check);
        Color colour = check.Status switch
        {
            CheckupStatus.Ok => Color.Green,
            CheckupStatus.Failed => Color.Red,
            _ => Color.Yellow,
        };
        page.Write(Word(check).PadRight(9), new Style(colour, decoration: Decoration.Bold));
        page.Line($"{check.Name}: {check.Detail}");
    }

    private static string Word(Checkup check) => check.Status.ToString().ToLowerInvariant();
}
