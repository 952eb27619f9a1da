namespace RaTestbed.Devices;

internal enum PartJob
{
    PhaseShifter,
    Attenuator,
}

/// <summary>
/// A chip that takes a word on a data and a clock line, and applies it when its latch line is pulsed high.
/// </summary>
/// <param name="Name">As the `part` key gives it.</param>
/// <param name="Job">Null for a plain register, which drives the parallel inputs of any part.</param>
/// <param name="Bits">The bits of its code.</param>
internal sealed record ShiftPart(string Name, PartJob? Job, int Bits)
{
    public static IReadOnlyList<ShiftPart> All { get; } =
    [
        new("pe44820", PartJob.PhaseShifter, 8)
        {
            BandHz = new(1.7e9, 2.2e9),
            LsbFirst = true,
            WordBits = 13,
            HasOpt = true,
            Addresses = 16,
        },
        new("maps-010164", PartJob.PhaseShifter, 6) { BandHz = new(2.3e9, 3.8e9), Chains = true },
        new("pe4302", PartJob.Attenuator, 6) { BandHz = new(0, 4e9), StepDb = 0.5 },
        new("pe43711", PartJob.Attenuator, 7)
        {
            BandHz = new(9e3, 6e9),
            StepDb = 0.25,
            LsbFirst = true,
            WordBits = 8,
        },
        new("pe43712", PartJob.Attenuator, 7)
        {
            BandHz = new(9e3, 6e9),
            StepDb = 0.25,
            LsbFirst = true,
            WordBits = 16,
            Addresses = 8,
        },
        new("pe43713", PartJob.Attenuator, 7)
        {
            BandHz = new(9e3, 6e9),
            StepDb = 0.25,
            LsbFirst = true,
            WordBits = 16,
            Addresses = 8,
        },
        // These have parallel inputs, which a 74HC595 drives. Linux's hmc425a.c has their codes.
        new("hmc425a", PartJob.Attenuator, 6)
        {
            BandHz = new(2.2e9, 8e9),
            StepDb = 0.5,
            WordBits = 8,
            Chains = true,
            Inverted = true,
        },
        new("hmc540s", PartJob.Attenuator, 4)
        {
            BandHz = new(0.1e9, 8e9),
            StepDb = 1,
            WordBits = 8,
            Chains = true,
            Inverted = true,
        },
        new("74hc595", null, 8) { Chains = true },
    ];

    public Band BandHz { get; private init; } = new(0, double.PositiveInfinity);

    public double? StepDb { get; private init; }

    /// <summary>The clock pulses of one word.</summary>
    public int WordBits { get; private init; } = Bits;

    /// <summary>How many chips its address pins tell apart, or zero where it has none.</summary>
    public int Addresses { get; private init; }

    /// <summary>It has a serial output, which can feed the next chip.</summary>
    public bool Chains { get; private init; }

    /// <summary>A ninth bit, OPT, follows the code.</summary>
    public bool HasOpt { get; private init; }

    public string Title => Name.ToUpperInvariant();

    private bool LsbFirst { get; init; }

    /// <summary>A low input switches a section in, so all zeros is the most attenuation.</summary>
    private bool Inverted { get; init; }

    /// <summary>For <see cref="Driver.Part"/>.</summary>
    public static PartSize? Describe(ISettings settings) =>
        Read(settings) is { Job: not null } part ? new(part.Bits, part.StepDb, part.Inverted) : null;

    public static ShiftPart Read(ISettings settings)
    {
        string known = string.Join(", ", All.Select(part => part.Name));
        string name = settings.Text("part") ?? throw settings.Missing("part", $"the chip, one of {known}");
        return All.FirstOrDefault(part => Plain(part.Name) == Plain(name))
            ?? throw settings.Error("part", $"\"{name}\" is not a known part. Name one of: {known}.");

        static string Plain(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();
    }

    /// <summary>The word, first bit first. Bit 8 of <paramref name="code"/> is OPT, where the part has it.</summary>
    public bool[] Word(int code, int address = 0)
    {
        int word = code | (address << (HasOpt ? 9 : 8));
        return
        [
            .. Enumerable
                .Range(0, WordBits)
                .Select(place => ((word >> (LsbFirst ? place : WordBits - 1 - place)) & 1) == 1),
        ];
    }

    internal readonly record struct Band(double Low, double High);
}
