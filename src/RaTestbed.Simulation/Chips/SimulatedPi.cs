using System.Device.Gpio;
using System.Device.I2c;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>A chip on the I2C bus. Each call is one transfer, from START to STOP.</summary>
internal interface II2cModel
{
    void Write(ReadOnlySpan<byte> bytes);

    void Read(Span<byte> bytes);
}

/// <summary>
/// A Raspberry Pi's header in virtual time, to which models of chips are wired. Moves run to their end on the caller's
/// thread.
/// </summary>
internal sealed class SimulatedPi(VirtualTime time) : IPiHardware
{
    private static readonly TimeSpan ByteTime = TimeSpan.FromMicroseconds(90);

    public VirtualTime Time => time;

    public TimeSpan Now => time.GetElapsedTime(0);

    public SimulatedPins Pins { get; } = new();

    /// <summary>The chips on bus 1, by address.</summary>
    public Dictionary<int, II2cModel> I2c { get; } = [];

    /// <summary>So many of the next transfers are not acknowledged.</summary>
    public int DroppedTransfers { get; set; }

    /// <summary>Each rule of a data sheet that a driver broke.</summary>
    public List<string> Breaches { get; } = [];

    /// <summary>Called after each of a driver's pauses, so that something can happen in the middle of a move.</summary>
    public Action? Paused { get; set; }

    public I2cDevice OpenI2c(int bus, int address) => new Target(this, new I2cConnectionSettings(bus, address));

    public GpioController OpenGpio() => new(Pins);

    public void Start(Action motion) => motion();

    public void Pause(TimeSpan span)
    {
        time.Advance(span);
        Paused?.Invoke();
    }

    private II2cModel Address(I2cConnectionSettings settings, int bytes)
    {
        time.Advance(ByteTime * (bytes + 1));
        bool dropped = DroppedTransfers > 0;
        DroppedTransfers -= dropped ? 1 : 0;
        return !dropped && settings.BusId == 1 && I2c.TryGetValue(settings.DeviceAddress, out II2cModel? chip)
            ? chip
            : throw new IOException("Error 121 (Remote I/O error) performing I2C data transfer.");
    }

    private sealed class Target(SimulatedPi pi, I2cConnectionSettings settings) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings => settings;

        public override void Read(Span<byte> buffer) => pi.Address(settings, buffer.Length).Read(buffer);

        public override void Write(ReadOnlySpan<byte> buffer) => pi.Address(settings, buffer.Length).Write(buffer);

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }
}
