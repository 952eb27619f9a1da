namespace RaTestbed.Simulation;

/// <summary>The GPIO pins on a chip's serial input, clock and latch enable.</summary>
internal sealed record SerialWires(int Data, int Clock, int Latch);

/// <summary>
/// A chip's serial port. Its register shifts on each rising clock edge, whatever the latch does, and the latch is open
/// while LE is high. Each factory decodes one part's register, oldest bit first, and reports the codes that take
/// effect.
/// </summary>
internal sealed class SerialChipModel
{
    private readonly SimulatedPi pi;
    private readonly SerialWires wires;
    private readonly Queue<bool> register;
    private readonly Action<bool[]> apply;
    private TimeSpan lastEdge = TimeSpan.FromSeconds(-1);

    private SerialChipModel(SimulatedPi pi, SerialWires wires, int length, Action<bool[]> apply)
    {
        this.pi = pi;
        this.wires = wires;
        this.apply = apply;
        register = new Queue<bool>(new bool[length]);
        pi.Pins.Watch(wires.Data, OnData);
        pi.Pins.Watch(wires.Clock, OnClock);
        pi.Pins.Watch(wires.Latch, OnLatch);
    }

    /// <summary>D0 to D7, OPT, A0 to A3. It reports the code and OPT.</summary>
    public static SerialChipModel Pe44820(SimulatedPi pi, SerialWires wires, int address, Action<int, bool> set) =>
        new(pi, wires, 13, bits =>
        {
            if (LowFirst(bits[9..]) == address)
                set(LowFirst(bits[..8]), bits[8]);
        });

    /// <summary>
    /// Chips of six bits, each fed by the serial output of the one before. It reports each one's place, from 0, and its
    /// code.
    /// </summary>
    public static SerialChipModel Maps010164Chain(SimulatedPi pi, SerialWires wires, int chips, Action<int, int> set) =>
        new(pi, wires, 6 * chips, bits =>
        {
            for (int place = 0; place < chips; place++)
                set(place, HighFirst(bits[^(6 * (place + 1))..^(6 * place)]));
        });

    public static SerialChipModel Pe4302(SimulatedPi pi, SerialWires wires, Action<int> set) =>
        new(pi, wires, 6, bits => set(HighFirst(bits)));

    public static SerialChipModel Pe43711(SimulatedPi pi, SerialWires wires, Action<int> set) =>
        new(pi, wires, 8, bits => set(LowFirst(bits)));

    /// <summary>A byte of attenuation, then a byte of address, of which three bits count.</summary>
    public static SerialChipModel Pe43713(SimulatedPi pi, SerialWires wires, int address, Action<int> set) =>
        new(pi, wires, 16, bits =>
        {
            if (LowFirst(bits[8..11]) == address)
                set(LowFirst(bits[..8]));
        });

    private static int HighFirst(IEnumerable<bool> bits) =>
        bits.Aggregate(0, (value, bit) => (2 * value) + (bit ? 1 : 0));

    private static int LowFirst(IEnumerable<bool> bits) => HighFirst(bits.Reverse());

    private void OnData(bool high)
    {
        if (pi.Pins[wires.Clock])
            pi.Breaches.Add($"GPIO {wires.Data} changed while the clock was high.");
        lastEdge = pi.Now;
    }

    private void OnClock(bool high)
    {
        if (!high)
        {
            lastEdge = pi.Now;
            return;
        }

        RequireSetUp(wires.Clock);
        register.Dequeue();
        register.Enqueue(pi.Pins[wires.Data]);
        if (pi.Pins[wires.Latch])
            apply([.. register]);
    }

    private void OnLatch(bool high)
    {
        if (!high)
            return;
        RequireSetUp(wires.Latch);
        apply([.. register]);
    }

    // The parts need 10 to 30 ns between edges, which is less than one tick of the clock.
    private void RequireSetUp(int pin)
    {
        if (pi.Now == lastEdge)
            pi.Breaches.Add($"GPIO {pin} rose with no time after the edge before.");
        lastEdge = pi.Now;
    }
}
