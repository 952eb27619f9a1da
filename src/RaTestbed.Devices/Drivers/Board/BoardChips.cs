using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// Shifters or attenuators, each on a lane of its own. The words are built here; the board only shifts and latches
/// them.
/// </summary>
internal sealed class BoardChips : BoardDevice, IPhaseShifters, IAttenuators
{
    private readonly byte bus;
    private readonly int[] lanes;
    private readonly ShiftChips chips;
    private readonly int[]? quietest;

    public BoardChips(DriverContext context, PartJob job)
        : base(context)
    {
        bool attenuates = job == PartJob.Attenuator;
        bus = attenuates ? (byte)1 : (byte)0;
        lanes = Board.Wiring.Claim(context, attenuates ? "attenuator" : "phase shifter", BoardWiring.MaxLanes);
        chips = new ShiftChips(context, job, lanes, "channels");
        Board.Wiring.AddWords(context, bus, chips.Part.WordBits);
        quietest = attenuates
            ? [.. context.States.Select(states => Channel.Nominal(StateTable.Absent, states).Quietest)]
            : null;
        foreach ((int channel, int state) in (quietest ?? []).Index())
            Board.Wiring.SetSafeWord(lanes[channel], Word(channel, state));
    }

    public void SetCodes(IReadOnlyList<int?> codes, CancellationToken cancellation)
    {
        byte[] entries =
        [
            .. codes.SelectMany(
                (code, channel) =>
                    code is { } state
                        ? [bus, (byte)lanes[channel], .. BoardFields.U16(Word(channel, state))]
                        : Array.Empty<byte>()
            ),
        ];
        if (quietest is null || codes.Zip(quietest).Any(pair => pair.First != pair.Second))
        {
            Board.Ask(BoardCommand.Latch, entries, cancellation);
            return;
        }

        // A board takes its safe words in any state, once it knows them.
        Board.Insist(BoardCommand.SetupWords, Board.Wiring.WordSetup, cancellation);
        Board.Insist(BoardCommand.Latch, entries, cancellation);
    }

    public override string? WhatIsLacking(BoardAbilities abilities) =>
        lanes.Max() >= abilities.Lanes
            ? $"has {abilities.Lanes} lanes, and this table names lane {lanes.Max() + 1}. "
                + "Correct `channels`, or add a board."
            : null;

    /// <summary>The board sends the highest bit first.</summary>
    private int Word(int channel, int state) =>
        chips.Word(channel, state).Aggregate(0, (word, bit) => (word << 1) | (bit ? 1 : 0));
}
