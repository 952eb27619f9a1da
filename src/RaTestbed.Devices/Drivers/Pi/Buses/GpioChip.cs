using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace RaTestbed.Devices;

/// <summary>
/// One of the kernel's GPIO chips. Its number depends on the board and the kernel, and its label does not.
/// </summary>
internal sealed record GpioChip(int Number, string Label)
{
    // GPIO_GET_CHIPINFO_IOCTL of linux/gpio.h, which fills in a name, a label and a count of lines.
    private const nuint GetChipInfo = 0x8044B401;
    private const int TextBytes = 32;

    /// <summary>The header's chip on a Pi 5 or 500, or a Compute Module 5.</summary>
    private const string Rp1 = "pinctrl-rp1";

    public bool ServesHeader => Label is Rp1 or "pinctrl-bcm2711" or "pinctrl-bcm2835";

    public static string ReadLabel(SafeFileHandle chip)
    {
        byte[] info = new byte[(2 * TextBytes) + sizeof(uint)];
        return ioctl(chip, GetChipInfo, info) == 0
            ? Encoding.ASCII.GetString(info, TextBytes, TextBytes).Split('\0')[0]
            : "";
    }

    public GpioController Open()
    {
        // Left to itself, the library takes the registers of a Pi 3 or 4, and chip 0 of any board that it does not
        // know.
        if (Number == 0 && Label != Rp1)
            return new GpioController();
        try
        {
            return new GpioController(new LibGpiodDriver(Number));
        }
        catch (Exception missing)
            when (missing is PlatformNotSupportedException or TypeLoadException or TypeInitializationException)
        {
            // Newer systems have only libgpiod 2.
            return new GpioController(new LibGpiodV2Driver(Number));
        }
    }

    [DllImport("libc")]
    private static extern int ioctl(SafeFileHandle descriptor, nuint request, [Out] byte[] info);
}
