using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Device.I2c;
using System.Diagnostics;
using System.Globalization;
using Microsoft.Win32.SafeHandles;

namespace RaTestbed.Devices;

/// <summary>The buses of the computer that the program runs on.</summary>
/// <param name="root">The folder that holds dev and proc.</param>
internal sealed class PiHardware(string root = "/") : IPiHardware
{
    /// <summary>A sleep may overrun by about this much, so the end of a pause is spun.</summary>
    private static readonly TimeSpan SleepSlack = TimeSpan.FromMilliseconds(2);

    /// <summary>Asks the kernel for a chip's label. Tests have no chips, and stand in for this and the next.</summary>
    public Func<SafeFileHandle, string> ReadLabel { get; init; } = GpioChip.ReadLabel;

    public Func<GpioChip, GpioController> OpenChip { get; init; } = chip => chip.Open();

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

        OpenDevice(file, "i2c").Dispose();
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

        GpioChip header = FindHeader();
        try
        {
            return OpenChip(header);
        }
        catch (Exception missing) when (missing is GpiodException or NotSupportedException or DllNotFoundException)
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

    private GpioChip FindHeader()
    {
        const string Prefix = "gpiochip";
        List<string> others = [];
        foreach (string file in Directory.EnumerateFileSystemEntries(Path.Combine(root, "dev"), $"{Prefix}*").Order())
        {
            if (!int.TryParse(Path.GetFileName(file)[Prefix.Length..], CultureInfo.InvariantCulture, out int number))
                continue;
            using SafeFileHandle handle = OpenDevice(file, "gpio");
            GpioChip chip = new(number, ReadLabel(handle));
            if (chip.ServesHeader)
                return chip;
            others.Add(chip.Label);
        }

        throw new IOException(
            $"none of its GPIO chips ({string.Join(", ", others)}) is known to serve the header, "
                + "so no pin was touched. Use Raspberry Pi OS, and compare with `gpiodetect`."
        );
    }

    private static SafeFileHandle OpenDevice(string file, string group)
    {
        try
        {
            return File.OpenHandle(file, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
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
