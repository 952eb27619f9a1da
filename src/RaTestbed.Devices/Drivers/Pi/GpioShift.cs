namespace RaTestbed.Devices;

/// <summary>
/// Shifters or attenuators on a data, a clock and latch pins. The pins are toggled one by one, because the Pi's SPI
/// sends only whole bytes and idles its chip select high, which leaves these chips' latches open.
/// </summary>
internal sealed class GpioShift : IPhaseShifters, IAttenuators
{
    private readonly string name;
    private readonly IPiHardware hardware;
    private readonly GpioPins pins;
    private readonly ShiftChips chips;
    private readonly int dataPin;
    private readonly int clockPin;
    private readonly TimeSpan beat;

    public GpioShift(DriverContext context, PartJob job)
    {
        ISettings settings = context.Settings;
        name = context.Name;
        hardware = PiHardware.Of(context);
        pins = GpioPins.Of(context);
        dataPin = pins.ReadOne(context, "data_pin", PinUse.Data)
            ?? throw settings.Missing("data_pin", "the GPIO on the chips' serial input");
        clockPin = pins.ReadOne(context, "clock_pin", PinUse.Clock)
            ?? throw settings.Missing("clock_pin", "the GPIO on the chips' clock");
        IReadOnlyList<int> latches = PerChannel.OneOrEach(
            context,
            "latch_pins",
            pins.Read(context, "latch_pins", PinUse.Latch),
            "the GPIO on the chips' LE, one for all or one for each"
        );
        context.DeclareTrait("data_pin", dataPin);
        context.DeclareTrait("clock_pin", clockPin);
        context.DeclareTrait("latch_pins", latches);
        chips = new ShiftChips(context, job, latches, "latch_pins");
        beat = TimeSpan.FromSeconds(1 / (3 * (settings.Number("clock_hz", 1e4, 1e6) ?? 1e5)));
    }

    string? IDevice.Fingerprint => "";

    public string Connect(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        pins.Open(name);
        return $"{chips.Part.Title} on GPIO {dataPin} (data) and {clockPin} (clock); it cannot be read back";
    }

    public void SetCodes(IReadOnlyList<int?> codes, CancellationToken cancellation)
    {
        lock (pins.Shifting)
        {
            cancellation.ThrowIfCancellationRequested();
            pins.Open(name);
            foreach (Shift shift in chips.Shifts(codes))
            {
                foreach (bool bit in shift.Bits)
                {
                    // The data holds across both clock edges, so it does not matter on which a chip samples.
                    cancellation.ThrowIfCancellationRequested();
                    Set(dataPin, bit);
                    Pulse(clockPin);
                }

                Pulse(shift.Line);
            }
        }
    }

    private void Pulse(int pin)
    {
        Set(pin, true);
        Set(pin, false);
    }

    private void Set(int pin, bool high)
    {
        pins.Write(pin, high);
        hardware.Pause(beat);
    }
}
