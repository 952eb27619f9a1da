using System.Device.Gpio;

namespace RaTestbed.Devices;

internal enum PinUse
{
    Step,
    Direction,
    Latch,
    Home,
    Limit,
    Data,
    Clock,
    Enable,
    I2c,
}

/// <summary>
/// The GPIO pins of a rig, by their BCM numbers: who uses each, and the controller, which is opened on first use.
/// </summary>
internal sealed class GpioPins(IPiHardware hardware) : IDisposable
{
    private const int HighestPin = 27;

    private readonly Lock gate = new();
    private readonly Dictionary<int, PinClaim> claims = [];
    private GpioController? controller;

    /// <summary>Held while a word is shifted, because tables may share their data and clock pins.</summary>
    public Lock Shifting { get; } = new();

    public static GpioPins Of(DriverContext context) =>
        context.Host.Shared("gpio", () => new GpioPins(PiHardware.Of(context)));

    /// <summary>Reads and claims the pins of a key. Null where the key is absent.</summary>
    public IReadOnlyList<int>? Read(DriverContext context, string key, PinUse use) =>
        context.Settings.Wholes(key, 0, HighestPin) is { } pins ? Claim(context, key, use, pins) : null;

    /// <summary>Reads and claims the one pin of a key. Null where the key is absent.</summary>
    public int? ReadOne(DriverContext context, string key, PinUse use) =>
        context.Settings.Whole(key, 0, HighestPin) is { } pin ? Claim(context, key, use, [pin])[0] : null;

    public IReadOnlyList<int> Claim(DriverContext context, string key, PinUse use, IReadOnlyList<int> pins)
    {
        // Chips of one table may share a latch. Two tables may not, or each would latch the other's words.
        bool shared = use is PinUse.Limit or PinUse.Data or PinUse.Clock or PinUse.Enable or PinUse.I2c;
        foreach (int pin in use == PinUse.Latch ? pins.Distinct() : pins)
        {
            if (claims.TryGetValue(pin, out var other) && !(shared && other.Use == use))
            {
                throw context.Settings.Error(
                    key,
                    $"GPIO {pin} is taken by {other.Key} of {other.Owner}. Move one of them to a free pin."
                );
            }
            claims.TryAdd(pin, new(use, context.Name, key));
        }

        if (use != PinUse.I2c)
            PiBuses.UsedBy(context.Host).Add("the GPIO header");
        return pins;
    }

    /// <summary>
    /// Makes every output low and pulls every input up. All are opened together, because one table's clock would
    /// disturb another's chips while their latch floats. Enable pins wait for <see cref="Drive"/>.
    /// </summary>
    public void Open(string device)
    {
        lock (gate)
        {
            try
            {
                controller ??= hardware.OpenGpio();
            }
            catch (IOException failure)
            {
                throw new DeviceException(device, failure.Message, failure);
            }

            foreach ((int pin, var claim) in claims.OrderBy(pair => pair.Value.Use))
            {
                if (claim.Use is PinUse.Home or PinUse.Limit)
                    OpenPin(pin, PinMode.InputPullUp, PinValue.High);
                else if (claim.Use is not (PinUse.Enable or PinUse.I2c))
                    OpenPin(pin, PinMode.Output, PinValue.Low);
            }
        }
    }

    /// <summary>Opens an output that goes straight to its level.</summary>
    public void Drive(int pin, bool high)
    {
        lock (gate)
            OpenPin(pin, PinMode.Output, high);
    }

    public void Write(int pin, bool high)
    {
        try
        {
            controller!.Write(pin, high);
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            throw Refused(pin, failure);
        }
    }

    public bool IsHigh(int pin)
    {
        try
        {
            return controller!.Read(pin) == PinValue.High;
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            throw Refused(pin, failure);
        }
    }

    public void Dispose() => controller?.Dispose();

    private static bool IsRefusal(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or InvalidOperationException;

    private void OpenPin(int pin, PinMode mode, PinValue level)
    {
        if (controller!.IsPinOpen(pin))
            return;
        try
        {
            controller.OpenPin(pin, mode, level);
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            if (controller.IsPinOpen(pin))
                controller.ClosePin(pin);
            throw Refused(pin, failure);
        }
    }

    private DeviceException Refused(int pin, Exception cause) =>
        new(
            claims[pin].Owner,
            $"GPIO {pin} ({claims[pin].Key}) cannot be used: {cause.Message.TrimEnd('.')}. "
                + "`gpioinfo` shows what else holds it, such as SPI, "
                + "the serial console or another program. Free it, or move the wire.",
            cause
        );

    private readonly record struct PinClaim(PinUse Use, string Owner, string Key);
}
