using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Device.I2c;
using System.Diagnostics;

namespace RaTestbed.Devices;

/// <summary>The buses of the computer that the program runs on.</summary>
/// <param name="root">The folder that holds dev and proc.</param>
internal sealed class PiHardware(string root = "/") : IPiHardware
{
    /// <summary>The Pi 5's header is on the chip that has this many lines.</summary>
    private const int HeaderChipLines = 54;

    /// <summary>A sleep may overrun by about this much, so the end of a pause is spun.</summary>
    private static readonly TimeSpan SleepSlack = TimeSpan.FromMilliseconds(2);

    public static IPiHardware Of(DriverContext context) => context.Host.Environment.Pi ?? new PiHardware();

    public I2cDevice OpenI2c(int bus, int address)
    {
        string file = Path.Combine(root, "dev", $"i2c-{bus}");
        if (!Path.Exists(file))
        {
            throw new IOException(
                $"there is no I2C bus {file}. On a Raspberry Pi, "
                    + "switch I2C on with `sudo raspi-config nonint do_i2c 0`, and check i2c_bus."
            );
        }

        RequireAccess(file, "i2c");
        return I2cDevice.Create(new I2cConnectionSettings(bus, address));
    }

    public GpioController OpenGpio()
    {
        // A laptop has GPIO chips too, wired to its own insides.
        string model = Path.Combine(root, "proc", "device-tree", "model");
        if (!File.Exists(model) || !File.ReadAllText(model).StartsWith("Raspberry Pi", StringComparison.Ordinal))
        {
            throw new IOException(
                "this computer is not a Raspberry Pi. Run ratestbed on the Pi that the parts are wired to."
            );
        }

        foreach (
            string file in Directory.EnumerateFileSystemEntries(Path.Combine(root, "dev"), "gpiochip*").Order().Take(1)
        )
        {
            RequireAccess(file, "gpio");
        }
        try
        {
            return OpenController();
        }
        catch (Exception missing) when (missing is GpiodException or NotSupportedException)
        {
            throw new IOException(
                $"the GPIO pins cannot be opened ({missing.Message}). Install libgpiod: "
                    + "`sudo apt install libgpiod-dev`.",
                missing
            );
        }
    }

    public void Start(Action motion) => new Thread(motion.Invoke) { Name = "motion", IsBackground = true }.Start();

    public void Pause(TimeSpan span)
    {
        long start = Stopwatch.GetTimestamp();
        if (span > SleepSlack)
            Thread.Sleep(span - SleepSlack);
        while (Stopwatch.GetElapsedTime(start) < span)
            Thread.SpinWait(4);
    }

    // On a Pi 5 the library looks only for libgpiod 1, which newer systems no longer have.
    private static GpioController OpenController()
    {
        try
        {
            return new GpioController();
        }
        catch (Exception missing) when (missing is DllNotFoundException or PlatformNotSupportedException)
        {
            GpioChipInfo header = LibGpiodV2Driver
                .GetAvailableChips()
                .FirstOrDefault(chip => chip.NumLines == HeaderChipLines)
                ?? throw new NotSupportedException("no GPIO chip serves the header", missing);
            return new GpioController(new LibGpiodV2Driver(header));
        }
    }

    private static void RequireAccess(string file, string group)
    {
        try
        {
            File.OpenHandle(file, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
        }
        catch (UnauthorizedAccessException denied)
        {
            throw new IOException(
                $"you have no permission to use {file}. Run `sudo usermod -aG {group} $USER`, then log in again.",
                denied
            );
        }
    }
}
