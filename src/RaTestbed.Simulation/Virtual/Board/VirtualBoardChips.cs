using RaTestbed.Core;

namespace RaTestbed.Simulation;

/// <summary>
/// A virtual board's lanes, and the shifters and attenuators on them, each of which reads a word as its data sheet
/// says.
/// </summary>
internal sealed class VirtualBoardChips
{
    private readonly Dictionary<(int Bus, int Lane), Action<int>> chips = [];
    private readonly int lanes;

    /// <summary>The payload of SETUP_WORDS, for every lane. It outlasts a reset.</summary>
    private byte[] setup;

    public VirtualBoardChips(VirtualLink link, int lanes)
    {
        this.lanes = lanes;
        setup = new byte[2 + (2 * lanes)];
        foreach (VirtualJob job in link.Jobs.Where(job => job.Kind is "phase_shifters" or "attenuators"))
        {
            int bus = job.Kind == "attenuators" ? 1 : 0;
            foreach ((int i, int element) in job.Elements.Index())
            {
                Channel parts = link.Array.Layout.Channels[element];
                int[] held = bus == 1 ? link.Array.AttenuatorCodes : link.Array.PhaseCodes;
                Func<int, int?> stateOf = Chip(job, i, bus == 1 ? parts.Attenuator : parts.Shifter);
                chips[(bus, (job.Settings.Wholes("channels")?[i] - 1) ?? i)] = word =>
                    held[element] = stateOf(word) ?? held[element];
            }
        }
    }

    public BoardAnswer Setup(byte[] payload)
    {
        if (payload.Length < 2 || payload.Length > setup.Length || payload.Length % 2 == 1)
            return BoardAnswer.BadLength;
        if (
            payload[0] > 16
            || payload[1] > 16
            || payload[2..].Chunk(2).Any(word => BitConverter.ToUInt16(word) >> payload[1] > 0)
        )
        {
            return BoardAnswer.BadValue;
        }
        byte[] whole = [.. payload, .. new byte[setup.Length - payload.Length]];
        if (!whole.SequenceEqual(setup))
        {
            setup = whole;
            Clear();
        }

        return BoardAnswer.Ok;
    }

    public BoardAnswer Latch(byte[] payload, bool armed)
    {
        if (payload.Length % 4 != 0)
            return BoardAnswer.BadLength;
        Entry[] entries =
        [
            .. payload.Chunk(4).Select(entry => new Entry(entry[0], entry[1], BitConverter.ToUInt16(entry, 2))),
        ];
        BoardAnswer answer = entries
            .Select(entry =>
                entry.Bus > 1 || entry.Lane >= lanes ? BoardAnswer.BadValue
                : setup[entry.Bus] == 0 ? BoardAnswer.NotSetUp
                : entry.Word >> setup[entry.Bus] > 0 ? BoardAnswer.BadValue
                : armed || (entry.Bus == 1 && entry.Word == SafeWord(entry.Lane)) ? BoardAnswer.Ok
                : BoardAnswer.NotArmed
            )
            .FirstOrDefault(one => one != BoardAnswer.Ok);
        foreach ((int bus, int lane, int word) in answer == BoardAnswer.Ok ? entries : [])
            chips.GetValueOrDefault((bus, lane))?.Invoke(word);
        return answer;
    }

    public void Mute() => Set(1, SafeWord);

    public void Clear()
    {
        Set(0, _ => 0);
        Mute();
    }

    /// <summary>
    /// The state that a word gives, or null where it is for another address or is none of the rig's states.
    /// </summary>
    private static Func<int, int?> Chip(VirtualJob job, int i, StateTable states)
    {
        int address = job.Settings.Wholes("addresses")?[i] ?? 0;
        int phaseMask = job.Settings.Flag("opt_from_table") == true ? 511 : 255;
        double stepDb = states.Count > 1 ? -Units.Db(states[1] / states[0]) : 1;
        string number = string.Concat(job.Settings.Text("part")!.Where(char.IsDigit));
        ChipPort chip = number switch
        {
            "44820" => new(
                word => Reversed(word, 4) == address ? Reversed(word >> 4, 9) & phaseMask : null,
                8,
                256.0 / states.Count
            ),
            "010164" => new(word => word, 6, 64.0 / states.Count),
            "4302" or "425" => new(word => word & 63, 6, stepDb / 0.5),
            "540" => new(word => word & 15, 4, stepDb),
            "43711" => new(word => Reversed(word, 8), 7, stepDb / 0.25),
            "43712" or "43713" => new(
                word => Reversed(word, 8) == address ? Reversed(word >> 8, 8) : null,
                7,
                stepDb / 0.25
            ),
            _ => new(word => word, job.Settings.Whole("bits") ?? int.Log2(states.Count), 1),
        };
        double stride = states.Bits is null ? 1 : Math.Round(chip.CodesPerState);
        List<double> codes = [.. states.Controls ?? Enumerable.Range(0, states.Count).Select(state => state * stride)];

        // A low input switches a section of the Hittite parts in.
        bool activeLow = job.Settings.Flag("inverted") ?? number is "425" or "540";
        int highest = (1 << chip.Inputs) - 1;
        return word =>
            chip.Code(word) is { } code && codes.IndexOf(activeLow ? code ^ highest : code) is >= 0 and int state
                ? state
                : null;
    }

    private static int Reversed(int word, int bits) =>
        Enumerable.Range(0, bits).Aggregate(0, (sum, bit) => (2 * sum) + ((word >> bit) & 1));

    private int SafeWord(int lane) => BitConverter.ToUInt16(setup, 2 + (2 * lane));

    private void Set(int bus, Func<int, int> wordOf)
    {
        for (int lane = 0; lane < lanes && setup[bus] > 0; lane++)
            chips.GetValueOrDefault((bus, lane))?.Invoke(wordOf(lane));
    }

    private sealed record Entry(int Bus, int Lane, int Word);

    /// <summary>
    /// The levels that a word puts on a chip's inputs, how many those are, and its codes to one state.
    /// </summary>
    private sealed record ChipPort(Func<int, int?> Code, int Inputs, double CodesPerState);
}
