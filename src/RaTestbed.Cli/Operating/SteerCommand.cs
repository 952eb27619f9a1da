using System.CommandLine;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Cli;

/// <summary>`steer`: follows the directions that arrive on standard input.</summary>
internal sealed class SteerCommand(Scene usual, bool hold, LiveLines beams, LiveLines remarks)
{
    private static readonly Option<bool> Hold = new("--hold")
    {
        Description =
            "At the end of the input, finish turning and leave the last beam set. Otherwise the rig is made safe.",
    };

    private SteeringStatus? status;
    private string? rfLeftOn;
    private int refused;

    public static Command Create()
    {
        Command command = new(
            "steer",
            "Follow directions from standard input, a line each, such as 60 or 55,60 / 20,150..165. "
                + "The beams are predicted, not checked."
        )
        {
            SceneOptions.Interferers,
            SceneOptions.CapDb,
            Hold,
        };
        command.SetAction(Run);
        return command
            .OnRig()
            .WithExamples("steer", "steer --rig rig.toml --interferers 20,160", "steer --rig rig.toml --hold");
    }

    private static int Run(ParseResult parsed)
    {
        Scene usual = new(
            [],
            NumberText.ParseSectors(
                NumberOptions.Text(parsed, SceneOptions.Interferers) ?? "",
                SceneOptions.Interferers.Name
            ),
            SceneOptions.ReadCap(parsed)
        );
        SceneRules.Check(usual with { SignalsDeg = [Units.BroadsideDeg] });
        bool hold = parsed.GetValue(Hold);
        SteerCommand steering;
        int dropped;
        using (LiveLines remarks = new(Console.Error))
        using (LiveLines beams = new(parsed.GetValue(CommonOptions.Json) ? Console.Error : Console.Out))
        {
            steering = new(usual, hold, beams, remarks);
            dropped = RigSession.Use(parsed, steering.Steer);
        }

        SteeringStatus last = steering.status!;
        bool held = hold && last.Beam is not null;
        JobLauncher.Answer(
            parsed,
            () => steering.Document(last, dropped, held),
            page =>
                page.Line(
                    $"Directions followed: {last.Followed}, dropped as stale: {dropped}, refused: {steering.refused}. "
                        + (
                            held ? "The last beam stays set."
                            : hold ? "No beam was set."
                            : Safety.Obeyed(steering.rfLeftOn)
                        )
                )
        );
        return last.Followed == 0 && steering.refused + dropped > 0 ? ExitStatus.BadInput : ExitStatus.Done;
    }

    private static string Account(SteeredBeam beam) =>
        $"{Describe(beam.Scene)}: "
        + $"predicted {new Estimate(beam.MinGainDb, beam.Forecast.GainUncertaintyDb).TerminalForm(2)} dB"
        + (
            beam is { MaxInterfererDb: { } leakDb, Forecast.InterfererBoundDb: { } boundDb }
                ? $", interferers {Fixed(leakDb, 1)} dB and up to {Fixed(boundDb, 1)}"
                : ""
        )
        + (beam.MeetsCap ? "" : ", OVER THE CAP");

    /// <summary>Gives the number of directions that were dropped.</summary>
    private int Steer(Testbed testbed, CancellationToken cancellation)
    {
        rfLeftOn = testbed.RfLeftOn;
        if (testbed.Loaded.ReadingsAreSimulated)
            remarks.Say("This rig is simulated.");

        // Lines are read from the start, so that those which arrive while the rig connects do not pile up.
        SteeringFeed feed = testbed.NewFeed();
        new Thread(() => Listen(feed)) { IsBackground = true, Name = "directions" }.Start();
        testbed.Steer(feed, Show, cancellation);
        return feed.Dropped;
    }

    private void Listen(SteeringFeed feed)
    {
        try
        {
            // A reader of its own takes the byte order mark that some shells put before their output.
            using TextReader input = Console.IsInputRedirected
                ? new StreamReader(Console.OpenStandardInput())
                : Console.In;
            long number = 0;
            foreach (string line in DirectionLines.Read(input))
                Offer(feed, line, ++number);
            feed.End(hold);
        }
        catch (Exception lost) when (lost is IOException or UnauthorizedAccessException)
        {
            remarks.Say($"Standard input cannot be read: {lost.Message}");
            Interlocked.Increment(ref refused);
            feed.End(hold);
        }
    }

    private void Offer(SteeringFeed feed, string line, long number)
    {
        try
        {
            if (DirectionLines.Parse(line, usual) is not { } seen)
                return;
            if (feed.Offer(seen.Scene, seen.TimeS) is { IsCompleted: true, Result: false } && seen.TimeS is not null)
            {
                remarks.Say(
                    $"Line {number} is dropped: its time is over {SteeringFeed.OldestS} s ago, or out of order."
                );
            }
        }
        catch (InputException problem)
        {
            Interlocked.Increment(ref refused);
            remarks.Say($"Line {number} is ignored. {problem.Message}");
        }
    }

    private void Show(SteeringStatus now)
    {
        if (status is null)
        {
            remarks.Say($"Ready, with {now.CalibrationId}. {Notice.Unchecked()}");
            foreach (Notice doubt in now.Doubts)
                remarks.Say($"{doubt.Label()}: {doubt}");
        }
        else if (now.Followed > status.Followed)
        {
            beams.Say(Account(now.Beam!));
        }
        else if (status.Turning && !now.Turning)
        {
            beams.Say($"{Account(now.Beam!)}, rotators at rest");
        }

        // A notice whose figures change with each beam is said once.
        string[] said = [.. (status?.Beam?.Notices ?? []).Select(notice => notice.Kind)];
        foreach (Notice notice in (now.Beam?.Notices ?? []).Where(notice => !said.Contains(notice.Kind)))
            remarks.Say($"{notice.Label()}: {notice}");
        status = now;
    }

    private JsonObject Document(SteeringStatus last, int dropped, bool held) =>
        new()
        {
            ["checked"] = false,
            ["calibration_id"] = last.CalibrationId,
            ["followed"] = last.Followed,
            ["dropped"] = dropped,
            ["refused"] = refused,
            ["held"] = held,
            ["scene"] = ResultShapes.SceneShape.OrNull().ToDocument(last.Beam?.Scene),
            ["beam"] = ResultShapes.BeamShape.OrNull().ToDocument(last.Beam?.Beam),
            ["predicted_db"] = last.Beam?.MinGainDb,
            ["predicted_interferer_db"] = last.Beam?.MaxInterfererDb,
            ["predicted_uncertainty_db"] = last.Beam?.Forecast.GainUncertaintyDb,
            ["interferer_bound_db"] = last.Beam?.Forecast.InterfererBoundDb,
            ["warnings"] = BasicShapes.PlainText.List().ToDocument([.. last.Notices.Texts()]),
            ["notices"] = NoticeShapes.ToJson(last.Notices),
        };
}
