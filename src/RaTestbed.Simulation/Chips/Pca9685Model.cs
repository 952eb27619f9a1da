namespace RaTestbed.Simulation;

/// <summary>
/// The PCA9685's registers, and the pulses that they make. Outputs change at the end of each transfer, as they do by
/// default.
/// </summary>
internal sealed class Pca9685Model : II2cModel
{
    private const int FirstLed = 6;
    private const int LastLed = 69;
    private const int AllLeds = 250;
    private const int PreScale = 254;

    private readonly byte[] registers = new byte[256];
    private readonly double?[] pulsesUs = new double?[16];
    private readonly double oscillatorHz;
    private byte pointer;

    // Sleep halts running outputs until RESTART is written, or any PWM register.
    private bool halted;

    public Pca9685Model(double oscillatorHz = 25e6)
    {
        this.oscillatorHz = oscillatorHz;
        LosePower();
    }

    /// <summary>An output and its new pulse in microseconds, or null where the pulses end.</summary>
    public event Action<int, double?>? PulseChanged;

    public IReadOnlyList<double?> PulsesUs => pulsesUs;

    private bool Asleep => (registers[0] & 0x10) != 0;

    public byte this[int register] => (byte)(registers[register] | (register == 0 && halted ? 0x80 : 0));

    public void LosePower()
    {
        Array.Clear(registers);
        registers[0] = 0x11;
        registers[1] = 0x04;
        registers[PreScale] = 0x1E;
        halted = false;
        for (int offHigh = FirstLed + 3; offHigh <= LastLed; offHigh += 4)
            registers[offHigh] = 0x10;
        Update();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        pointer = bytes[0];
        foreach (byte value in bytes[1..])
        {
            Store(pointer, value);
            Increment();
        }

        Update();
    }

    public void Read(Span<byte> bytes)
    {
        foreach (ref byte value in bytes)
        {
            value = this[pointer];
            Increment();
        }
    }

    private void Store(int register, byte value)
    {
        if (register == 0)
        {
            halted =
                (value & 0x10) != 0
                    ? halted || pulsesUs.Any(pulse => pulse is not null)
                    : halted && (value & 0x80) == 0;
            registers[0] = (byte)(value & 0x7F);
        }
        else if (register is >= AllLeds and < PreScale)
        {
            for (int led = FirstLed; led < LastLed; led += 4)
                Store(led + register - AllLeds, value);
        }
        else if (register != PreScale || Asleep)
        {
            registers[register] = value;
            halted &= register is < FirstLed or > LastLed;
        }
    }

    private void Increment()
    {
        if ((registers[0] & 0x20) != 0)
            pointer = (byte)(pointer is LastLed or PreScale ? 0 : pointer + 1);
    }

    private void Update()
    {
        for (int output = 0, at = FirstLed; output < pulsesUs.Length; output++, at += 4)
        {
            int on = registers[at] + (256 * registers[at + 1]);
            int off = registers[at + 2] + (256 * registers[at + 3]);
            int counts =
                off >= 0x1000 ? 0
                : on >= 0x1000 ? 4096
                : (off - on + 4096) % 4096;
            double? pulse =
                Asleep || halted || counts == 0 ? null : counts * (registers[PreScale] + 1) / oscillatorHz * 1e6;
            if (pulse != pulsesUs[output])
            {
                pulsesUs[output] = pulse;
                PulseChanged?.Invoke(output, pulse);
            }
        }
    }
}
