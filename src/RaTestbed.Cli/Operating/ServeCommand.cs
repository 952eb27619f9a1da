using System.CommandLine;
using System.Net;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;
using RaTestbed.Web;

namespace RaTestbed.Cli;

/// <summary>`serve`: the operator console and the HTTP API.</summary>
internal static class ServeCommand
{
    private static readonly Option<int> Port = new("--port")
    {
        Description = "The port. 0 takes any free one.",
        HelpName = "N",
        DefaultValueFactory = _ => 8750,
    };

    private static readonly Option<string?> Listen = new("--listen")
    {
        Description =
            "The IP address to listen on, by default 127.0.0.1. "
            + "Any but loopback needs a token: RATESTBED_TOKEN, or one that is made and printed.",
        HelpName = "ADDRESS",
    };

    private static readonly Option<double?> Pace = NumberOptions.Number(
        "--pace",
        "How many times faster than life a simulated rig moves. By default, a pace that suits each job."
    );

    public static Command Create()
    {
        Pace.HelpName = "X";
        Command command = new("serve", "Serve the operator console and the HTTP API.")
        {
            CommonOptions.Rig,
            CommonOptions.Data,
            Port,
            Listen,
            Pace,
            JobFlags.Trace,
        };
        command.SetAction(Serve);
        return command.WithExamples(
            "serve",
            "serve --rig rig.toml --port 9000",
            "serve --rig rig.toml --listen 0.0.0.0"
        );
    }

    private static int Serve(ParseResult parsed)
    {
        if (!IPAddress.TryParse(parsed.GetValue(Listen) ?? "127.0.0.1", out IPAddress? address))
            throw new InputException("--listen takes an IP address of this computer, or 0.0.0.0 for all of them.");
        string? token = Environment.GetEnvironmentVariable("RATESTBED_TOKEN");
        Access access = new(address, parsed.GetValue(Port), token is "" ? null : token);
        using Interruption interruption = new();

        // The server takes requests before this is said, so a terminal that is blocked must not keep Ctrl-C waiting.
        using LiveLines output = new(Console.Out);
        using LiveLines errors = new(Console.Error);
        using TraceFile? trace = parsed.GetValue(JobFlags.Trace) is { } path ? new(path, errors.Say) : null;
        TestbedOptions options = RigSession.Options(parsed) with { Trace = trace is null ? null : trace.Write };
        ConsoleServer server = new(access, options, parsed.GetValue(Pace), interruption.Token);
        using (server)
        {
            output.Say($"The console is at {server.Link}");
            if (!access.IsLocal)
            {
                output.Say(
                    "Whoever has this link can move the rig. "
                        + "Traffic is not encrypted, so use it on a network that you trust."
                );
            }
            output.Say("Ctrl-C makes the rig safe and ends the server.");
            interruption.Token.WaitHandle.WaitOne();
        }

        errors.Say(
            server.Alarm is null ? Safety.Obeyed(server.RfLeftOn) : $"{server.Alarm} {server.RfLeftOn}".TrimEnd()
        );
        return server.Alarm is null ? ExitStatus.Done : ExitStatus.DeviceFault;
    }
}
