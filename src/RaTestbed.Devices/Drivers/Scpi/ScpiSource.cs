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
        checks = [ReadBack.Frequency($"{tune}?", frequency), new($"{level}?", power, "DBM", 0.051)];
    }

    public void SetOutput(bool enabled, CancellationToken cancellation)
    {
        isOn = false;
        if (enabled)
            Tune(cancellation);
        Switch([$"{output} {(enabled ? 1 : 0)}"], $"{output}?", enabled, cancellation);
        isOn = enabled;
    }

    public override void Confirm(CancellationToken cancellation)
    {
        using Link.Held held = Dialogue.Link.Hold(cancellation);
        if (isOn && !IsTrue($"{output}?", cancellation))
        {
            throw new DeviceException(Context.Name, "its RF went off by itself. Check its power and its load.")
            {
                StateLost = true,
            };
        }
        base.Confirm(cancellation);
    }

    protected override void SetUp(CancellationToken cancellation) => isOn = false;

    /// <summary>It is tuned only while its RF is off. Otherwise its settings are only read.</summary>
    protected override Checkup Rehearse(Checkup found, CancellationToken cancellation)
    {
        if (!IsTrue($"{output}?", cancellation))
        {
            Tune(cancellation);
            SetOutput(false, cancellation);
            return found.And("its RF is off");
        }

        return FirstDifference(checks, cancellation) is { } difference
            ? found.AndWarn(
                $"its RF is on and {difference}, so its settings were not tried: run `ratestbed stop`, and check again"
            )
            : found.And("its RF is on");
    }

    private void Tune(CancellationToken cancellation)
    {
        SetModes(modes, cancellation);
        Configure(setup, cancellation);
        foreach (ReadBack check in checks)
            Dialogue.Link.Retry(Context.Name, () => Expect(check, cancellation), cancellation);
    }

    private bool Expect(ReadBack check, CancellationToken cancellation) =>
        Difference(check, cancellation) is { } difference
            ? throw new ReplyException(difference, "Check frequency_hz and power_dbm against its range.")
            : true;
}
