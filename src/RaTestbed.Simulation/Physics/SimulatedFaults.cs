using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>Wiring faults of a simulated rig. Elements count from 1, and bits from 0 for the least.</summary>
internal sealed record SimulatedFaults
{
    public IReadOnlyList<int> DeadChannels { get; init; } = [];

    /// <summary>The antenna stays at its zero while the motor turns and reports success.</summary>
    public IReadOnlyList<int> JammedRotators { get; init; } = [];

    public IReadOnlyList<int> ReversedRotators { get; init; } = [];

    /// <summary>Shifters whose phase has the other sign.</summary>
    public IReadOnlyList<int> ReversedShifters { get; init; } = [];

    /// <summary>Cables that have gained 70 degrees of phase and 1 dB of loss.</summary>
    public IReadOnlyList<int> ChangedCables { get; init; } = [];

    /// <summary>Two channels, each on the other's antenna.</summary>
    public (int First, int Second)? SwappedCables { get; init; }

    /// <summary>Two rotator outputs, each on the other's motor.</summary>
    public (int First, int Second)? SwappedRotators { get; init; }

    /// <summary>Channel 1 is on the last antenna, channel 2 on the one before it, and so on.</summary>
    public bool ReversedOrder { get; init; }

    public StuckBit? StuckShifterBit { get; init; }

    public StuckBit? StuckAttenuatorBit { get; init; }

    public static SimulatedFaults Read(ISettings table, int elements)
    {
        return new()
        {
            DeadChannels = Elements("dead_channels"),
            JammedRotators = Elements("jammed_rotators"),
            ReversedRotators = Elements("reversed_rotators"),
            ReversedShifters = Elements("reversed_shifters"),
            ChangedCables = Elements("changed_cables"),
            SwappedCables = Pair("swapped_cables"),
            SwappedRotators = Pair("swapped_rotators"),
            ReversedOrder = table.Flag("reversed_order") ?? false,
            StuckShifterBit = Bit("stuck_shifter_bit"),
            StuckAttenuatorBit = Bit("stuck_attenuator_bit"),
        };

        IReadOnlyList<int> Elements(string key) => table.Wholes(key, 1, elements) ?? [];

        (int, int)? Pair(string key) =>
            table.Wholes(key, 1, elements) switch
            {
                null => null,
                [int first, int second] when first != second => (first, second),
                _ => throw table.Error(key, "give two different elements, such as [2, 3]."),
            };

        StuckBit? Bit(string key) =>
            table.Wholes(key, 0) switch
            {
                null => null,
                [>= 1 and int element, < 16 and int bit, <= 1 and int level] when element <= elements => new StuckBit(
                    element,
                    bit,
                    level == 1
                ),
                _ => throw table.Error(
                    key,
                    "give the element, the bit (0 is the least) and its level, such as [4, 2, 0]."
                ),
            };
    }
}

internal readonly record struct StuckBit(int Element, int Bit, bool High)
{
    public int Apply(int element, int code) =>
        element != Element ? code
        : High ? code | (1 << Bit)
        : code & ~(1 << Bit);
}
