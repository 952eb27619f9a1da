using System.Numerics;
using MathNet.Numerics.Distributions;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>One bit of one element's shifter. Both count from 0.</summary>
internal sealed record ShifterBit(int Element, int Number);

/// <summary>
/// Names the faults that fitted tables and responses show: dead channels, stuck bits, and shifters of the other sign.
/// </summary>
internal static class ChannelFaults
{
    /// <summary>Further below a typical element than a stuck 16 dB attenuator bit would put it.</summary>
    private const double DeadDb = -23;

    /// <summary>
    /// A bit under this, 14 degrees, that seems to do less than a third of its step gets readings of its own.
    /// </summary>
    private const double SmallBitRadians = 0.25;
    private const double DoubtfulShare = 0.3;

    /// <summary>One bit for so many elements is read again, which is as many as noise makes doubtful.</summary>
    private const int ElementsPerDoubt = 5;

    /// <summary>A table's likeness to the right sign is near 1, and to the wrong one near 0.</summary>
    private const double ReversedLead = 0.2;

    /// <summary>A part that covers under this share of its nominal travel ignores its codes.</summary>
    private const double IdleShare = 0.1;

    public static bool[] Dead(RigLayout layout, Complex[] responses)
    {
        double[] levels = [.. responses.Select(Units.Db)];
        double upperQuartile = levels.OrderDescending().ElementAt(levels.Length / 4);
        return [.. levels.Select((level, n) => layout.Array.Elements[n].Failed || level < upperQuartile + DeadDb)];
    }

    public static IEnumerable<Finding> OfDead(RigLayout layout, bool[] dead) =>
        Enumerable
            .Range(0, layout.Count)
            .Where(n => dead[n] && !layout.Array.Elements[n].Failed)
            .Select(n =>
                Words.Finding(
                    FindingKind.DeadChannel,
                    [n],
                    $"Element {n + 1} adds nothing to the output. "
                        + $"Check its cable, antenna and the supply of its parts. Beams leave it out."
                )
            );

    /// <summary>
    /// The few shifter bits that seem to do least, and are so small that an ordinary error might explain it.
    /// </summary>
    public static IEnumerable<ShifterBit> DoubtfulBits(RigLayout layout, FrontEnd fitted, bool[] dead) =>
        (
            from n in Enumerable.Range(0, layout.Count)
            where !dead[n]
            from bit in Bits(
                new Part(n, layout.Channels[n].Shifter, fitted[n].Shifter, new LogSpread[fitted[n].Shifter.Count], 0)
            )
            where
                bit.Effect.Magnitude < DoubtfulShare * bit.Nominal.Magnitude && bit.Nominal.Magnitude < SmallBitRadians
            orderby bit.Number descending
            select new ShifterBit(n, bit.Number)
        ).Take(1 + (layout.Count / ElementsPerDoubt));

    /// <param name="layout">The rig as its file says.</param>
    /// <param name="fitted">The channels, with the sign that makes the probe's moves fit the file's places.</param>
    /// <param name="spreads">Their uncertainties.</param>
    /// <param name="dead">Elements that show nothing.</param>
    /// <param name="analyserSign">
    /// What that fit multiplied an analyser's phases by. Null where the true sign is not known.
    /// </param>
    public static IEnumerable<Finding> OfTables(
        RigLayout layout,
        FrontEnd fitted,
        ChannelSpread[] spreads,
        bool[] dead,
        int? analyserSign
    )
    {
        int[] live = [.. Enumerable.Range(0, layout.Count).Where(n => !dead[n])];
        int[] reversed = [.. live.Where(n => IsReversed(fitted[n].Shifter, layout.Channels[n].Shifter))];
        Part[] shifters = [.. live.Select(n => new Part(n, Expected(n), fitted[n].Shifter, spreads[n].Shifter, 0))];
        Part[] attenuators =
        [
            .. live.Select(n => new Part(
                n,
                layout.Channels[n].Attenuator,
                fitted[n].Attenuator,
                spreads[n].Attenuator,
                fitted[n].Loudest
            )),
        ];
        return
        [
            .. OfSigns(live, reversed, analyserSign),
            .. Stuck(FindingKind.StuckShifterBit, "phase shifter", shifters),
            .. Stuck(FindingKind.StuckAttenuatorBit, "attenuator", attenuators),
        ];

        StateTable Expected(int n) =>
            reversed.Contains(n) ? Fields.Mirrored(layout.Channels[n].Shifter, 0) : layout.Channels[n].Shifter;
    }

    private static IEnumerable<Finding> OfSigns(int[] live, int[] reversed, int? analyserSign)
    {
        // An analyser's sign is right, so if the places fit only with the other, it is the places that are mirrored.
        if (analyserSign < 0 && live.Length > 1)
        {
            yield return Words.Finding(
                FindingKind.MirroredArray,
                live,
                $"The array is numbered from its other end: element 1 is the one nearest to 0 degrees. "
                    + $"Beams allow for it. To cure it, number the elements from the end at 180 degrees, "
                    + $"or change `direction` in [probe]."
            );
            reversed = [.. live.Except(reversed)];
        }

        if (reversed.Length > 0 && reversed.Length == live.Length && analyserSign is null)
        {
            yield return Words.Finding(
                FindingKind.ReversedPhase,
                reversed,
                $"Every shifter's phase has the other sign, "
                    + $"or the whole array is numbered from its other end; only a network analyser can tell which. "
                    + $"Beams allow for it. To cure it, change phase_sign in [[phase_shifters]] (or `inverted`, "
                    + $"for a part that counts backward), or number the elements from the end at 180 degrees."
            );
        }
        else if (reversed.Length > 0)
        {
            yield return Words.Finding(
                FindingKind.ReversedPhase,
                reversed,
                $"The shifter of {Words.Elements(reversed)} turns the phase the other way. Beams allow for "
                    + $"it. Check its part and wiring, its phase_sign, "
                    + $"or `inverted` for a part that counts backward."
            );
        }
    }

    private static bool IsReversed(StateTable fitted, StateTable nominal) =>
        Likeness(fitted, Fields.Mirrored(nominal, 0)) > Likeness(fitted, nominal) + ReversedLead;

    private static double Likeness(StateTable one, StateTable other) =>
        one.Transfers.Zip(other.Transfers, (a, b) => a / b / Complex.Abs(a / b)).Aggregate(Complex.Add).Magnitude
        / one.Count;

    private static IEnumerable<Finding> Stuck(FindingKind kind, string name, Part[] parts)
    {
        Bit[] bits = [.. parts.SelectMany(Bits)];
        var healthy = new LogSpread(Typical(bit => bit.Error.Real), Typical(bit => bit.Error.Imaginary));
        foreach (Part part in parts)
        {
            string[] stuck = [.. Bits(part).Where(bit => bit.IsStuck(healthy)).Select(bit => $"{bit.Number}")];
            if (part.Nominal.Count > 1 && Travel(part.Fitted) < IdleShare * Travel(part.Nominal))
            {
                yield return Words.Finding(
                    kind,
                    [part.Element],
                    $"The {name} of element {part.Element + 1} ignores its codes. "
                        + $"Check its supply, latch line and address."
                );
            }
            else if (stuck.Length > 0)
            {
                yield return Words.Finding(
                    kind,
                    [part.Element],
                    $"The {name} of element {part.Element + 1} has {(stuck.Length == 1 ? "bit" : "bits")} "
                        + $"{Words.List(stuck)} stuck (bit 0 is the smallest step). Check that control line. "
                        + $"Beams use the states that are left."
                );
            }
        }

        // From the median, so that the stuck bits do not count.
        double Typical(Func<Bit, double> error) => bits.Length == 0 ? 0 : Robust.Deviation(bits.Select(error));

        static double Travel(StateTable table) =>
            table.Transfers.Max(transfer => Complex.Abs((transfer / table[0]) - 1));
    }

    private static IEnumerable<Bit> Bits(Part part) =>
        Enumerable
            .Range(0, part.Nominal.Bits ?? 0)
            .Select(number =>
            {
                int state = part.Reference ^ (1 << number);
                Complex nominal = part.Nominal[state] / part.Nominal[part.Reference];
                Complex fitted = part.Fitted[state] / part.Fitted[part.Reference];
                return new Bit(
                    number,
                    Complex.Log(nominal),
                    Complex.Log(fitted),
                    Complex.Log(fitted / nominal),
                    part.Spreads[state]
                );
            });

    private sealed record Part(int Element, StateTable Nominal, StateTable Fitted, LogSpread[] Spreads, int Reference);

    /// <summary>What switching one bit should do, what it does, and the difference, as logarithms.</summary>
    private sealed record Bit(int Number, Complex Nominal, Complex Effect, Complex Error, LogSpread Spread)
    {
        /// <summary>
        /// A bit is called stuck only if a healthy one would come as near to doing nothing this rarely.
        /// </summary>
        private const double ByChance = 3e-4;

        /// <summary>Healthy bits err by at least this share of their step, however well the others do.</summary>
        private const double LeastErrorShare = 0.05;

        // An effect within 3.5 deviations of none, as a stuck bit's is 399 times in 400, may be up to 40% of the step.
        // One that surely acts must be under 3%.
        private const double NoneSquare = 12;
        private const double UnsureShare = 0.4;
        private const double SureShare = 0.03;

        /// <summary>Effects within two deviations of none all read alike.</summary>
        private const double AlikeSquare = 4;

        /// <summary>
        /// The chance is the healthy bits' density at no effect, times the area of effects that read as near to none.
        /// </summary>
        public bool IsStuck(LogSpread healthy)
        {
            double least = LeastErrorShare * Nominal.Magnitude;
            double square = Math.Pow(Effect.Real / Spread.Level, 2) + Math.Pow(Effect.Imaginary / Spread.Phase, 2);
            double density =
                Normal.PDF(0, double.Hypot(Spread.Level, Math.Max(healthy.Level, least)), Nominal.Real)
                * Normal.PDF(0, double.Hypot(Spread.Phase, Math.Max(healthy.Phase, least)), Nominal.Imaginary);
            double area = Math.PI * Math.Max(square, AlikeSquare) * Spread.Level * Spread.Phase;
            return Effect.Magnitude < (square < NoneSquare ? UnsureShare : SureShare) * Nominal.Magnitude
                && density * area < ByChance;
        }
    }
}
