using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>Every driver of real hardware.</summary>
internal static class DriverCatalog
{
    public static IReadOnlyList<Driver> All { get; } =
    [
        TextPart.Driver,
        ScpiInstrument.Driver,
        RotctldPositioner.Driver,
        DynamixelServos.Driver,
        MaestroServos.Driver,
        TinySaReceiver.Driver,
        NanoVnaReceiver.Driver,
        ManualPositioner.Driver,
        BoardDriver.Driver,
        PiDrivers.Servos,
        PiDrivers.Steppers,
        PiDrivers.Shift,
        PiDrivers.Detector,
    ];

    /// <summary>The built-in drivers, the simulator's, and a program's own, each of those behind a guard.</summary>
    public static IReadOnlyList<Driver> With(Driver simulator, IEnumerable<Driver> outside)
    {
        List<Driver> drivers = [.. All, simulator];
        int builtIn = drivers.Count;
        foreach (Driver driver in outside)
        {
            string name = driver.Name ?? "";
            if (name.Length == 0 || !name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.'))
                throw Refusal(name, "a name is made of letters, digits, '-', '_' and '.'. Give it another.");
            int holder = drivers.FindIndex(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (holder >= 0)
            {
                throw Refusal(
                    name,
                    $"{(holder < builtIn ? "a built-in" : "another")} driver has that name. Give it another."
                );
            }
            if (driver is { Rotators: null, PhaseShifters: null, Attenuators: null, Receiver: null, Source: null })
            {
                throw Refusal(
                    name,
                    "it does no job. Set its Rotators, PhaseShifters, Attenuators, Receiver or Source."
                );
            }
            drivers.Add(GuardedDevice.Guard(driver));
        }

        return drivers;
    }

    private static InputException Refusal(string name, string problemAndCure) =>
        new($"The driver {LineReader.Quote(name)} cannot be registered: {problemAndCure}");
}
