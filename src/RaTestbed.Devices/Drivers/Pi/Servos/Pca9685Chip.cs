using System.Buffers.Binary;
using Iot.Device.Pwm;

namespace RaTestbed.Devices;

/// <summary>
/// One PCA9685, which the tables of rotators and of the probe may share. Pulses start at count 0 of each 4096-count
/// frame.
/// </summary>
internal sealed class Pca9685Chip
{
    public const int Outputs = 16;

    private const double NominalOscillatorHz = 25e6;
    private const int Counts = 4096;
    private const byte Mode1 = 0x00;
    private const byte Led0 = 0x06;
    private const byte PreScale = 0xFE;
    private const byte ExternalClock = 0x40;
    private const byte AutoIncrement = 0x20;
    private const byte Sleep = 0x10;
    private const byte TotemPoleOnly = 0x04;

    private readonly I2cChip bus;
    private readonly double oscillatorHz;
    private readonly int prescale;
    private readonly Dictionary<int, string> owners = [];

    private Pca9685Chip(I2cChip bus, double oscillatorHz, int prescale)
    {
        this.bus = bus;
        this.oscillatorHz = oscillatorHz;
        this.prescale = prescale;
    }

    /// <summary>Held for every use of the chip.</summary>
    public Lock Gate { get; } = new();

    public string Place => bus.Place;

    public double CountUs => (prescale + 1) * 1e6 / oscillatorHz;

    public TimeSpan Frame => TimeSpan.FromMicroseconds(Counts * CountUs);

    /// <summary>False after a loss of power, which puts the chip to sleep with its outputs off.</summary>
    public bool Awake => (Read(Mode1, 1)[0] & (ExternalClock | AutoIncrement | Sleep)) == AutoIncrement;

    /// <summary>The chip that a table names, with those of its outputs claimed.</summary>
    public static Pca9685Chip Of(DriverContext context, IReadOnlyList<int> outputs)
    {
        ISettings settings = context.Settings;
        var bus = I2cChip.Of(context, "PCA9685", 0x40, 0x7F);
        if (bus.ConnectionSettings.DeviceAddress == 0x70)
        {
            throw settings.Error(
                "i2c_address",
                "every PCA9685 answers at 0x70, its all-call address. Give the other one that `i2cdetect` shows."
            );
        }
        double oscillatorHz = context.Tracked(
            "oscillator_hz",
            settings.Number("oscillator_hz", 20e6, 30e6),
            NominalOscillatorHz
        );
        int prescale =
            (int)
                Math.Round(
                    oscillatorHz / Counts / (context.Tracked("frame_hz", settings.Number("frame_hz", 40, 333), 50))
                ) - 1;
        Pca9685Chip chip = context.Host.Shared(bus.Place, () => new Pca9685Chip(bus, oscillatorHz, prescale));
        if (chip.oscillatorHz != oscillatorHz || chip.prescale != prescale)
        {
            throw settings.Error(
                chip.oscillatorHz != oscillatorHz ? "oscillator_hz" : "frame_hz",
                $"{chip.owners.Values.First()} gives another value for the same PCA9685. Give both tables the same."
            );
        }

        foreach (int output in outputs.Where(output => !chip.owners.TryAdd(output, context.Name)))
        {
            throw settings.Error(
                "channels",
                Invariant($"channel {output} is taken by {chip.owners[output]}. Give each servo its own.")
            );
        }
        return chip;
    }

    /// <summary>
    /// Starts the chip with its outputs off, unless it runs already: the binding's start-up would halt servos that hold
    /// a beam.
    /// </summary>
    public void Start()
    {
        if (Awake && Read(Mode1, 2)[1] == TotemPoleOnly && Read(PreScale, 1)[0] == prescale)
            return;

        // The binding cannot be trimmed, so it gets the frequency that leads it to this prescale. Disposing it would
        // close the bus.
        _ = new Pca9685(bus, NominalOscillatorHz / Counts / (prescale + 1), dutyCycleAllChannels: 0);
    }

    /// <summary>The length of an output's pulse, or null where it sends none of ours.</summary>
    public int? ReadCount(int output)
    {
        byte[] registers = Read((byte)(Led0 + (4 * output)), 4);
        int on = BinaryPrimitives.ReadUInt16LittleEndian(registers);
        int off = BinaryPrimitives.ReadUInt16LittleEndian(registers.AsSpan(2));
        return on == 0 && off is > 0 and < Counts ? off : null;
    }

    /// <summary>
    /// One transfer, which takes effect as a whole. The binding's single bytes can let a wrong width slip out.
    /// </summary>
    public void WriteCount(int output, int count) =>
        bus.Write([(byte)(Led0 + (4 * output)), 0, 0, (byte)count, (byte)(count >> 8)]);

    private byte[] Read(byte register, int length)
    {
        byte[] values = new byte[length];
        bus.WriteRead([register], values);
        return values;
    }
}
