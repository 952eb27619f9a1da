using System.CommandLine;
using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Cli;

internal static class MoveCommand
{
    private static readonly Option<string[]> Elements = NumberOptions.List(
        "--element",
        "N,...",
        "The elements to change, from 1. [default: all]"
    );

    private static readonly Option<string[]> Rotations = NumberOptions.List(
        "--rotation",
        "DEG,...",
        "One angle for all those elements, or one for each. Calibration does not correct it."
    );

    private static readonly Option<string[]> PhaseCodes = NumberOptions.List(
        "--phase-code",
        "CODE,...",
        "Phase shifter codes, likewise."
    );
    private static readonly Option<string[]> AttenuatorCodes = NumberOptions.List(
        "--attenuator-code",
        "CODE,...",
        "Attenuator codes, likewise."
    );
    private static readonly Option<string?> OfRun = new("--run")
    {
        Description = "Set the beam of this stored run or sweep again, with the RF on.",
        HelpName = "ID",
    };
    private static readonly Option<double?> Probe = NumberOptions.Angle("--probe", "The probe's direction.");
    private static readonly Option<bool?> RfOn = new("--rf-on") { Description = "Switch the source's RF on." };
    private static readonly Option<bool> RfOff = new("--rf-off") { Description = "Switch the source's RF off first." };
    private static readonly Option<bool> Read = new("--read")
    {
        Description = "Then read the receiver once. The reading is not stored.",
    };

    public static Command Create()
    {
        Command command = new(
            "move",
            "Turn elements, move the probe or set codes by hand. With no change, show where things are."
        )
        {
            Elements,
            Rotations,
            PhaseCodes,
            AttenuatorCodes,
            OfRun,
            Probe,
            RfOn,
            RfOff,
            Read,
        };
        command.SetAction(Run);
        return command
            .OnRig()
            .WithExamples(
                "move --rig rig.toml --element 3 --rotation -20",
                "move --rig rig.toml --rotation 0 --probe 90",
                "move --rig rig.toml --phase-code 0 --attenuator-code 0 --rf-on --read",
                "move --rig rig.toml --run run-7 --probe 55 --read"
            );
    }

    private static int Run(ParseResult parsed)
    {
        Jog jog = new()
        {
            Elements = Wholes(parsed, Elements),
            RotationsDeg = NumberOptions.Text(parsed, Rotations) is { } angles
                ? NumberText.ParseAngles(angles, Rotations.Name)
                : null,
            PhaseCodes = Wholes(parsed, PhaseCodes),
            AttenuatorCodes = Wholes(parsed, AttenuatorCodes),
            ProbeDeg = parsed.GetValue(Probe),
            SourceOn = Rf(parsed),
        };
        string? run = parsed.GetValue(OfRun);
        if (
            run is not null
            && jog is not { Elements: null, RotationsDeg: null, PhaseCodes: null, AttenuatorCodes: null }
        )
        {
            throw new InputException("--run sets every element, so it goes with no other change to them.");
        }
        string[] rfNotes =
            parsed.GetValue(RfOn) == false && jog.SourceOn is null
                ? ["--rf-on false leaves the RF as it is. --rf-off switches it off."]
                : [];
        Moved moved = RigSession.Use(parsed, (testbed, cancellation) =>
        {
            IReadOnlyList<string> lost = testbed.Move(
                run is null ? jog : jog.WithBeamOf(testbed.JogTo(run)),
                cancellation
            );
            return new Moved(
                testbed.State,
                parsed.GetValue(Read) ? testbed.ReadOrSecure(cancellation) : null,
                [.. lost, .. rfNotes, .. parsed.GetValue(Read) ? ReadingNotes(testbed) : [], .. Notes(testbed)]
            );
        });
        JobLauncher.Answer(
            parsed,
            () => LabDocuments.Of(moved.State, moved.Signal, moved.Notes),
            page => Show(page, moved)
        );
        return ExitStatus.Done;
    }

    /// <summary>`--rf-on false` has always meant no change. A stored beam would switch the RF on against it.</summary>
    private static bool? Rf(ParseResult parsed) =>
        (parsed.GetValue(RfOn), parsed.GetValue(RfOff)) switch
        {
            (true, true) => throw new InputException("Give --rf-on or --rf-off, not both."),
            (true, _) => true,
            (_, true) => false,
            (false, _) when parsed.GetValue(OfRun) is not null => false,
            _ => null,
        };

    private static int[]? Wholes(ParseResult parsed, Option<string[]> option) =>
        NumberOptions
            .Text(parsed, option)
            ?.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries)
            .Select(word =>
                int.TryParse(word, CultureInfo.InvariantCulture, out int whole)
                    ? whole
                    : throw new InputException($"{option.Name}: '{word}' is not a whole number.")
            )
            .ToArray();

    private static string[] ReadingNotes(Testbed testbed) =>
        !testbed.Loaded.IsSimulated && LostState.WithUnsetCodes(testbed.Loaded.Rig).ToArray() is [_, ..] unset
            ?
            [
                $"The reading depends on codes of {string.Join(" and ", unset)} that this command did not "
                    + "set. After a stop or a reset, the array may be muted.",
            ]
            : [];

    private static IEnumerable<string> Notes(Testbed testbed)
    {
        RigParts parts = testbed.Loaded.Parts;
        return testbed.Loaded.IsSimulated
            ? ["A simulated rig starts afresh with each command. `ratestbed simulate` serves one that keeps its state."]
            : parts
                .Rotators.Append(parts.Probe)
                .Where(bank => !bank.Device.HasFeedback)
                .Select(bank => $"No sensor confirms the angles of {bank.Name}.");
    }

    private static void Show(Page page, Moved moved)
    {
        RigState state = moved.State;
        page.Table(
            ["Element>", "Rotation (deg)>", "Phase code>", "Attenuator code>"],
            state.RotationsDeg.Select(
                (angle, n) =>
                    new[]
                    {
                        $"{n + 1}",
                        Fixed(angle, 1),
                        Fixed(state.PhaseCodes[n], 0),
                        Fixed(state.AttenuatorCodes[n], 0),
                    }
            )
        );
        page.Line(
            $"Probe (deg): {Fixed(state.ProbeDeg, 1)}. A dash is a value that was not set now, and cannot be read back."
        );
        if (moved.Signal is { } signal)
            page.Line($"Power: {Fixed(signal.LevelDbm)} dBm");
        if (moved.Signal?.PhaseDeg is { } phaseDeg)
            page.Line($"Phase: {Fixed(phaseDeg, 1)} deg");
        page.Labelled("Note", Spectre.Console.Color.Yellow, moved.Notes);
    }

    private sealed record Moved(RigState State, ReceivedSignal? Signal, string[] Notes);
}
