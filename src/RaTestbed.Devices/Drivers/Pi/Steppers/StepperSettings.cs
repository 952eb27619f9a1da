namespace RaTestbed.Devices;

/// <summary>What a table of steppers says. Angles and speeds are the motor's.</summary>
internal sealed class StepperSettings
{
    /// <summary>A program on Linux cannot time faster steps evenly.</summary>
    private const double MostStepsPerS = 5000;

    private const double DefaultRampS = 0.1;

    public StepperSettings(DriverContext context, GpioPins pins)
    {
        ISettings settings = context.Settings;
        IReadOnlyList<int> steps = Pins("step_pins", PinUse.Step, "the GPIO on each driver's STEP");
        IReadOnlyList<int> directions = Pins("dir_pins", PinUse.Direction, "the GPIO on each driver's DIR");
        IReadOnlyList<int> homes = Pins(
            "home_pins",
            PinUse.Home,
            "the GPIO on each home switch, without which the angle is unknown"
        );
        context.DeclareTrait("step_pins", steps);
        context.DeclareTrait("dir_pins", directions);
        context.DeclareTrait("home_pins", homes);
        EnablePins = pins.Read(context, "enable_pins", PinUse.Enable) ?? [];
        LimitPin = pins.ReadOne(context, "limit_pin", PinUse.Limit);
        EnableHigh = settings.Flag("enable_active_high") ?? false;
        HomeHigh = context.Tracked("home_active_high", settings.Flag("home_active_high"), false);
        bool homeAtTop = context.Tracked("home_at_max", settings.Flag("home_at_max"), false);

        IReadOnlyList<double> perTurn = PerChannel.Numbers(
            context,
            "steps_per_rev",
            4,
            1e6,
            "the steps of one motor turn, microsteps included"
        );
        IReadOnlyList<double> homeAngles = PerChannel.Numbers(
            context,
            "home_deg",
            -1e5,
            1e5,
            "the motor angle at which the home switch trips"
        );
        IReadOnlyList<double> travels = PerChannel.Numbers(
            context,
            "travel_deg",
            1,
            1e5,
            "how far the motor can turn away from its switch"
        );
        SpeedDegPerS = context.SpeedDegPerS ?? MotorGroup.AssumedSpeedDegPerS;
        HomeSpeedDegPerS = settings.Number("home_speed_deg_per_s", 0.01) ?? (SpeedDegPerS / 2);
        double acceleration = settings.Number("accel_deg_per_s2", 0.1, 1e7) ?? (SpeedDegPerS / DefaultRampS);
        CheckRate("speed_deg_per_s", SpeedDegPerS);
        CheckRate("home_speed_deg_per_s", HomeSpeedDegPerS);

        Axes =
        [
            .. steps.Select(
                (step, n) =>
                    new StepperAxis
                    {
                        Name = $"the motor on GPIO {step}",
                        StepPin = step,
                        DirectionPin = directions[n],
                        HomePin = homes[n],
                        AwayLevel = !homeAtTop,
                        HomeDeg = homeAngles[n],
                        DegPerStep = (homeAtTop ? -360 : 360) / perTurn[n],
                        TravelSteps = (int)Math.Round(travels[n] * perTurn[n] / 360),
                        AccelerationDegPerS2 = acceleration,
                    }
            ),
        ];
        double[] lowest = [.. homeAngles.Zip(travels, (home, travel) => homeAtTop ? home - travel : home)];
        Range = new(lowest.Max(), lowest.Zip(travels, (low, travel) => low + travel).Min());

        IReadOnlyList<int> Pins(string key, PinUse use, string whatItIs) =>
            PerChannel.Each(context, key, pins.Read(context, key, use), whatItIs);

        void CheckRate(string key, double degPerS)
        {
            double rate = degPerS * perTurn.Max() / 360;
            if (rate > MostStepsPerS)
            {
                throw settings.Error(
                    key,
                    Invariant($"{rate:0} steps a second is over {MostStepsPerS}. Lower it, or use fewer microsteps.")
                );
            }
        }
    }

    public IReadOnlyList<StepperAxis> Axes { get; }

    public IReadOnlyList<int> EnablePins { get; }

    /// <summary>A loop of normally closed switches to ground.</summary>
    public int? LimitPin { get; }

    public bool EnableHigh { get; }

    public bool HomeHigh { get; }

    public double SpeedDegPerS { get; }

    public double HomeSpeedDegPerS { get; }

    public MotorRange Range { get; }
}
