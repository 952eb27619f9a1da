using Iot.Device.Ads1115;

namespace RaTestbed.Devices;

/// <summary>
/// A log detector behind an ADS1115. Each reading starts its own conversion: a free-running one could predate the
/// setting.
/// </summary>
internal sealed class Ads1115Receiver : IReceiver
{
    /// <summary>In the order of <see cref="DataRate"/>.</summary>
    private static readonly int[] Rates = [8, 16, 32, 64, 128, 250, 475, 860];

    private readonly string name;
    private readonly I2cChip chip;
    private readonly LogDetector detector;
    private readonly int input;
    private readonly int rate;

    // Never disposed: that would only talk to the chip again, and close the bus, which the host owns.
    private Ads1115? converter;

    public Ads1115Receiver(DriverContext context)
    {
        name = context.Name;
        chip = I2cChip.Of(context, "ADS1115", 0x48, 0x4B);
        detector = LogDetector.Read(context);
        input = context.Tracked("input", context.Settings.Whole("input", 0, 3), 0);
        rate = Array.IndexOf(Rates, context.Settings.Whole("samples_per_s") ?? 128);
        if (rate < 0)
        {
            throw context.Settings.Error(
                "samples_per_s",
                $"the ADS1115 has no such rate. Give one of {string.Join(", ", Rates)}."
            );
        }
    }

    string? IDevice.Fingerprint => "";

    public string Connect(CancellationToken cancellation)
    {
        converter = null;
        ReadVolts(cancellation);
        return $"{detector.Title} on input {input} of an ADS1115";
    }

    public ReceivedSignal Read(CancellationToken cancellation) => new(detector.Dbm(ReadVolts(cancellation)));

    private double ReadVolts(CancellationToken cancellation)
    {
        chip.Cancellation = cancellation;
        (MeasuringRange range, double fullScaleV) =
            detector.MaxV < 4 ? (MeasuringRange.FS4096, 4.096) : (MeasuringRange.FS6144, 6.144);
        try
        {
            // The chip ignores a start while it converts. After a reading that broke off, a new binding first waits
            // that conversion out.
            Ads1115 inStep = converter
                ?? new Ads1115(chip, InputMultiplexer.AIN0 + input, range, (DataRate)rate, DeviceMode.PowerDown);
            converter = null;
            short raw = inStep.ReadRaw();
            converter = inStep;
            return raw * fullScaleV / 32768;
        }
        catch (TimeoutException late)
        {
            throw new DeviceException(
                name,
                $"the chip at {chip.Place} never ends a conversion. Check that it is an ADS1115, and its supply.",
                late
            );
        }
    }
}
