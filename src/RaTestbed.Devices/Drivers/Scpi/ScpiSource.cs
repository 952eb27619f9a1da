namespace RaTestbed.Devices;

/// <summary>
/// A signal generator. It is tuned and levelled just before its RF goes on, so that connecting changes nothing.
/// </summary>
internal sealed class ScpiSource : ScpiInstrument, ISource
{
    private readonly string[] setup;
    private readonly IReadOnlyList<string> modes;
    private readonly ReadBack[] checks;
    private readonly string output;
    private bool isOn;

    public ScpiSource(DriverContext context, ScpiProfile profile)
        : base(context, profile)
    {
        ISettings settings = context.Settings;
        double frequency = context.Host.FrequencyHz;
        double power = settings.Number("power_dbm", -150, 30)
            ?? throw settings.Missing("power_dbm", "the generator's level, such as -10");
        context.DeclareTrait("power_dbm", power);
        Dictionary<string, double> values = new() { ["frequency_hz"] = frequency, ["power_dbm"] = power };
        string tune = Header("frequency", "SOUR:FREQ");
        string level = Header("power", "SOUR:POW");
        output = Header("output", "OUTP:STAT");
        setup =
        [
            .. Commands("setup", profile.Setup, values),
            Invariant($"{tune} {frequency:0.###}"),
            Invariant($"{level} {power:0.###}"),
        ];
        modes = profile.ModesFor(settings);
        checks = [new($"{tune}?", frequency, 1e-6 * frequency), new($"{level}?", power, 0.051)];
    }

    public void SetOutput(bool enabled, CancellationToken cancellation)
    {
        isOn = false;
        if (enabled)
        {
            SetModes(modes, cancellation);
            Configure(setup, cancellation);
            foreach ((string query, double wanted, double tolerance) in checks)
                Dialogue.Link.Retry(Context.Name, () => Expect(query, wanted, tolerance, cancellation), cancellation);
        }

        Switch($"{output} {(enabled ? 1 : 0)}", $"{output}?", enabled, cancellation);
        isOn = enabled;
    }

    public override void Confirm(CancellationToken cancellation)
    {
        using Link.Held held = Dialogue.Link.Hold(cancellation);
        if (isOn && !Dialogue.Link.Retry(Context.Name, () => Boolean($"{output}?", cancellation), cancellation))
        {
            throw new DeviceException(Context.Name, "its RF went off by itself. Check its power and its load.")
            {
                StateLost = true,
            };
        }
        base.Confirm(cancellation);
    }

    protected override void SetUp(CancellationToken cancellation) => isOn = false;

    private bool Expect(string query, double wanted, double tolerance, CancellationToken cancellation)
    {
        double value = Number(query, cancellation);
        return Math.Abs(value - wanted) <= tolerance
            ? true
            : throw new ReplyException(
                Invariant($"{query} was answered {value:0.###}, not {wanted:0.###}"),
                "Check frequency_hz and power_dbm against its range."
            );
    }

    private sealed record ReadBack(string Query, double Wanted, double Tolerance);
}
