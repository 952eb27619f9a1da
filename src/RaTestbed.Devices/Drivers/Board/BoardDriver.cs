namespace RaTestbed.Devices;

/// <summary>The `board` driver: a board that speaks firmware-protocol/PROTOCOL.md.</summary>
internal static class BoardDriver
{
    public static Driver Driver { get; } =
        new("board")
        {
            Rotators = context =>
                context.Settings.Text("motor")?.Trim().ToUpperInvariant() switch
                {
                    "SERVO" => new BoardServos(context),
                    "STEPPER" => new BoardSteppers(context),
                    null => throw context.Settings.Missing("motor", "the kind of motor, \"servo\" or \"stepper\""),
                    _ => throw context.Settings.Error("motor", "give \"servo\" or \"stepper\"."),
                },
            PhaseShifters = context => new BoardChips(context, PartJob.PhaseShifter),
            Attenuators = context => new BoardChips(context, PartJob.Attenuator),
            Receiver = context => new BoardDetector(context),
            Part = ShiftPart.Describe,
        };
}
