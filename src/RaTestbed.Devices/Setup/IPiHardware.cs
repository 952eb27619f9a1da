using System.Device.Gpio;
using System.Device.I2c;

namespace RaTestbed.Devices;

/// <summary>What the Raspberry Pi drivers need of the computer. Models of the chips stand in for it in tests.</summary>
internal interface IPiHardware
{
    /// <summary>The caller disposes it. Throws <see cref="IOException"/> with the cause and the cure.</summary>
    I2cDevice OpenI2c(int bus, int address);

    /// <summary>The caller disposes it. Throws <see cref="IOException"/> with the cause and the cure.</summary>
    GpioController OpenGpio();

    /// <summary>Runs a move beside the caller, so that its timing does not depend on how often it is polled.</summary>
    void Start(Action motion);

    /// <summary>Waits at least this long, to within microseconds where the system allows.</summary>
    void Pause(TimeSpan span);
}
