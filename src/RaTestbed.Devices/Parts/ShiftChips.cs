using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>Bits to shift out, first bit first, before one pulse of a latch.</summary>
/// <param name="Line">The line of the chips that they are for.</param>
/// <param name="Bits">One word, or the words of a whole daisy chain.</param>
internal sealed record Shift(int Line, bool[] Bits);

/// <summary>
/// The chips of one shifter or attenuator table: it reads `part`, `addresses` and `opt_from_table`, and turns states
/// into bits. Chips on one line share their data and latch wires. They are told apart by address, or else form a daisy
/// chain, in which the table's first element is nearest the controller. Not safe for use from two threads at once.
/// </summary>
internal sealed class ShiftChips
{
    private readonly string name;
    private readonly IReadOnlyList<int> elements;
    private readonly IReadOnlyList<int> lines;
    private readonly IReadOnlyList<int> addresses;
    private readonly int[][] codes;
    private readonly int?[] held;

    /// <param name="context">The table.</param>
    /// <param name="job">What the table is for.</param>
    /// <param name="lines">
    /// Any number for each channel, equal where two chips share both data and latch, such as the latch's pin.
    /// </param>
    /// <param name="linesKey">The key that gave the lines, for errors.</param>
    public ShiftChips(DriverContext context, PartJob job, IReadOnlyList<int> lines, string linesKey)
    {
        ISettings settings = context.Settings;
        name = context.Name;
        elements = context.Elements;
        this.lines = lines;
        Part = ShiftPart.Read(settings);
        context.Declare(Trait.Of("part", Part.Name) with { IgnoresCase = true });
        if (Part.Job is { } actual && actual != job)
        {
            string table = actual == PartJob.Attenuator ? "attenuators" : "phase_shifters";
            throw settings.Error("part", $"the {Part.Title} belongs in a [[{table}]] table.");
        }

        addresses = Part.Addresses > 0 ? ReadAddresses(settings) : new int[elements.Count];
        context.DeclareTrait("addresses", Part.Addresses > 0 ? addresses : null, earlier: null);
        if (Part is { Addresses: 0, Chains: false } && lines.Distinct().Count() < lines.Count)
        {
            throw settings.Error(
                linesKey,
                $"the {Part.Title} has no address and no serial output, so chips cannot share a line. "
                    + "Give each element its own."
            );
        }

        bool optFromTable = Part.HasOpt && (context.Tracked("opt_from_table", settings.Flag("opt_from_table"), false));
        codes = [.. context.States.Select(states => Codes(context, states, optFromTable))];
        held = new int?[elements.Count];
        WarnOutsideBand(context);
    }

    public ShiftPart Part { get; }

    /// <summary>The word that puts one channel in a state.</summary>
    public bool[] Word(int channel, int state) => Part.Word(codes[channel][state], addresses[channel]);

    /// <summary>
    /// What sets each channel that has a state. A daisy chain is always shifted whole, with the states last given.
    /// </summary>
    public IReadOnlyList<Shift> Shifts(IReadOnlyList<int?> states)
    {
        int[] changed = [.. Enumerable.Range(0, held.Length).Where(channel => states[channel] is not null)];
        foreach (int channel in changed)
            held[channel] = states[channel];
        return Part.Chains
            ? [.. changed.Select(channel => lines[channel]).Distinct().Select(Chain)]
            : [.. changed.Select(channel => new Shift(lines[channel], Word(channel, held[channel]!.Value)))];
    }

    // The first bits travel furthest, so the last chip's word goes first.
    private Shift Chain(int line)
    {
        int[] chain = [.. Enumerable.Range(0, held.Length).Where(channel => lines[channel] == line)];
        if (chain.Any(channel => held[channel] is null))
        {
            throw new InputException(
                $"{name}: a daisy chain is set as a whole and cannot be read back. "
                    + "Give a code to each of elements "
                    + $"{string.Join(", ", chain.Select(channel => elements[channel]))}."
            );
        }

        return new(line, [.. chain.Reverse().SelectMany(channel => Word(channel, held[channel]!.Value))]);
    }

    private IReadOnlyList<int> ReadAddresses(ISettings settings)
    {
        IReadOnlyList<int> given = settings.Wholes("addresses", 0, Part.Addresses - 1)
            ?? throw settings.Missing(
                "addresses",
                Invariant($"what each chip's address pins are wired to, 0 to {Part.Addresses - 1}")
            );
        if (given.Count != elements.Count)
        {
            throw settings.Error(
                "addresses",
                Invariant($"there are {given.Count} for {elements.Count} elements. Give one for each.")
            );
        }
        if (given.Zip(lines).Distinct().Count() < given.Count)
        {
            throw settings.Error(
                "addresses",
                "two chips on one line have the same address. Give each its own, or a latch of its own."
            );
        }
        return given;
    }

    private int[] Codes(DriverContext context, StateTable states, bool optFromTable)
    {
        ISettings settings = context.Settings;
        if (optFromTable && states.Bits is not null)
        {
            throw settings.Error(
                "opt_from_table",
                "this needs a measured table of states whose codes have nine bits. Name one, or remove this key."
            );
        }

        int stride = Stride(settings, states);
        int limit = 1 << (optFromTable ? 9 : Part.Bits);
        IReadOnlyList<double> wanted = states.Controls
            ?? [.. Enumerable.Range(0, states.Count).Select(state => (double)state * stride)];
        foreach (double code in wanted.Where(code => !(code >= 0 && code < limit && double.IsInteger(code))))
        {
            string cure =
                Part.HasOpt && !optFromTable
                    ? "Correct them, or set opt_from_table = true if bit 8 is OPT."
                    : "Correct them.";
            throw settings.Error(
                "part",
                Invariant(
                    $"the {Part.Title} takes whole codes from 0 to {limit - 1}, but the states need {code}. {cure}"
                )
            );
        }

        // In plain binary use, OPT repeats the 90 degree bit.
        return
        [
            .. wanted
                .Select(code => (int)code ^ context.InvertedBits)
                .Select(code => Part.HasOpt && !optFromTable ? code | ((code & 0x40) << 2) : code),
        ];
    }

    // A table may use fewer bits or a coarser step than the chip has. One of its states is then several of the chip's
    // codes.
    private int Stride(ISettings settings, StateTable states)
    {
        if (states.Bits is not { } bits || bits == 0 || Part.Job is null)
            return 1;
        if (Part.StepDb is not { } partStepDb)
            return 1 << Math.Max(Part.Bits - bits, 0);

        double steps = -Units.Db(states[1] / states[0]) / partStepDb;
        return steps > 0.5 && Math.Abs(steps - Math.Round(steps)) < 1e-6
            ? (int)Math.Round(steps)
            : throw settings.Error(
                "step_db",
                Invariant($"the {Part.Title} steps by {partStepDb} dB. Give a multiple of that, or remove this key.")
            );
    }

    private void WarnOutsideBand(DriverContext context)
    {
        (double low, double high) = Part.BandHz;
        double frequency = context.Host.FrequencyHz;
        if (frequency >= low && frequency <= high)
            return;
        string band =
            low < 1e6 ? Invariant($"up to {high / 1e9} GHz") : Invariant($"for {low / 1e9} to {high / 1e9} GHz");
        context.Host.Warnings.Add(
            Invariant(
                $"{name}: the {Part.Title} is rated {band}, "
                    + $"and the rig works at {frequency / 1e9:0.######} GHz, where its steps will be off. "
            ) + "Give a table of states measured at that frequency, or use a part that covers it."
        );
    }
}
