using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// What a phase shifter or attenuator multiplies its signal by in each state. A state is an index into the table.
/// </summary>
internal sealed class StateTable(IReadOnlyList<Complex> transfers)
{
    /// <summary>The table of a channel that has no such part.</summary>
    public static StateTable Absent { get; } = new([Complex.One]) { Bits = 0 };

    public IReadOnlyList<Complex> Transfers { get; } = transfers;

    public int Count => Transfers.Count;

    /// <summary>
    /// Set where the state's bits each switch one section, so that errors add bit by bit. Null for a measured table.
    /// </summary>
    public int? Bits { get; init; }

    /// <summary>
    /// What the driver is sent for each state, such as a control voltage. Null where that is the state itself.
    /// </summary>
    public IReadOnlyList<double>? Controls { get; init; }

    public Complex this[int state] => Transfers[state];

    /// <summary>An ideal shifter. A larger code delays the signal, unless <paramref name="advances"/>.</summary>
    public static StateTable Shifter(int bits, bool advances = false) =>
        Binary(bits, code => Units.Phasor(0, (advances ? 360.0 : -360.0) * code / (1 << bits)));

    /// <summary>An ideal attenuator.</summary>
    public static StateTable Attenuator(int bits, double stepDb) =>
        Binary(bits, code => Units.AmplitudeOfDb(-stepDb * code));

    private static StateTable Binary(int bits, Func<int, Complex> transfer) =>
        new([.. Enumerable.Range(0, 1 << bits).Select(transfer)]) { Bits = bits };
}
