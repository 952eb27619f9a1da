namespace RaTestbed.Simulation;

/// <summary>
/// A DRV8825 with its motor, and a home switch to ground. Its shaft turns up when STEP rises while DIR is high.
/// </summary>
internal sealed class StepperModel
{
    private static readonly TimeSpan ShortestLevel = TimeSpan.FromMicroseconds(1.9);
    private static readonly TimeSpan DirectionSetUp = TimeSpan.FromMicroseconds(0.7);

    private readonly SimulatedPi pi;
    private readonly int stepPin;
    private readonly int directionPin;
    private readonly double degPerStep;
    private TimeSpan stepEdgeAt = TimeSpan.FromSeconds(-1);
    private TimeSpan directionEdgeAt = TimeSpan.FromSeconds(-1);
    private bool pressed;

    public StepperModel(SimulatedPi pi, int stepPin, int directionPin, int homePin, double stepsPerTurn)
    {
        this.pi = pi;
        this.stepPin = stepPin;
        this.directionPin = directionPin;
        degPerStep = 360 / stepsPerTurn;
        pi.Pins.Watch(stepPin, OnStep);
        pi.Pins.Watch(directionPin, _ => directionEdgeAt = pi.Now);
        pi.Pins.Switch(homePin, () => Pressed() != NormallyClosed);
    }

    /// <summary>Told the shaft's angle after each step.</summary>
    public Action<double>? Turned { get; set; }

    public double ShaftDeg { get; set; }

    /// <summary>The switch is pressed from this angle outwards, and lets go a degree further in.</summary>
    public double SwitchDeg { get; set; }

    public bool SwitchAtTop { get; init; }

    public bool NormallyClosed { get; init; }

    /// <summary>The driver is off while this pin is high. Null where it is tied low.</summary>
    public int? EnablePin { get; init; }

    /// <summary>A jammed motor loses every step.</summary>
    public bool Jammed { get; set; }

    private bool Pressed() =>
        pressed = (SwitchAtTop ? SwitchDeg - ShaftDeg : ShaftDeg - SwitchDeg) <= (pressed ? 1 : 1e-9);

    private void OnStep(bool high)
    {
        if (pi.Now - stepEdgeAt < ShortestLevel || (high && pi.Now - directionEdgeAt < DirectionSetUp))
            pi.Breaches.Add($"An edge on GPIO {stepPin} came too soon after the last one of STEP or DIR.");
        stepEdgeAt = pi.Now;
        if (!high || Jammed || (EnablePin is { } enable && pi.Pins[enable]))
            return;
        ShaftDeg += pi.Pins[directionPin] ? degPerStep : -degPerStep;
        Turned?.Invoke(ShaftDeg);
    }
}
