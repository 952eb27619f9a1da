namespace RaTestbed.Devices;

/// <summary>
/// The drivers for parts wired to a Raspberry Pi's header. The libraries behind them load only when a rig names one.
/// </summary>
internal static class PiDrivers
{
    public static Driver Servos { get; } = new("pca9685") { Rotators = context => new Pca9685Servos(context) };

    public static Driver Steppers { get; } = new("gpio-stepper") { Rotators = context => new GpioSteppers(context) };

    public static Driver Shift { get; } =
        new("gpio-shift")
        {
            PhaseShifters = context => new GpioShift(context, PartJob.PhaseShifter),
            Attenuators = context => new GpioShift(context, PartJob.Attenuator),
            Part = ShiftPart.Describe,
        };

    public static Driver Detector { get; } = new("ads1115") { Receiver = context => new Ads1115Receiver(context) };
}
