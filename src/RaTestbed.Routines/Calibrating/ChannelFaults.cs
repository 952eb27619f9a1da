using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Names the faults that fitted tables and responses show: dead channels, stuck bits, and shifters of the other sign.
/// </summary>
internal static class ChannelFaults
{
    /// <summary>Further below the median element than a stuck 16 dB attenuator bit would put it.</summary>
    private const double DeadDb = -23;
    private const double SmallBitRadians = 0.25;

    /// <summary>A bit is called stuck only if a healthy one would come as near to doing nothing this rarely.</summary>
    private const double ByChance = 3e-4;

    public static bool[] Dead(RigLayout layout, Complex[] responses)
    {
        double[] levels = [.. responses.Select(Units.Db)];
        double typical = levels.OrderDescending().ElementAt(levels.Length / 4);
        return [.. levels.Select((level, n) => layout.Array.Elements[n].Failed || level < typical + DeadDb)];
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
    public static IEnumerable<(int Element, int Bit)> DoubtfulBits(
        RigLayout layout,
        IReadOnlyList<Channel> fitted,
        bool[] dead
    ) =>
        Enumerable
            .Range(0, layout.Count)
            .Where(n => !dead[n])
            .SelectMany(n =>
                Bits(
                        new Part(
                            n,
                            layout.Channels[n].Shifter,
                            fitted[n].Shifter,
                            new LogSpread[fitted[n].Shifter.Count],
                            0
                        )
                    )
                    .Select(bit => (n, bit))
            )
            .Where(found =>
                found.bit.Effect.Magnitude < 0.3 * found.bit.Nominal.Magnitude
                && found.bit.Nominal.Magnitude < SmallBitRadians
            )
            .OrderByDescending(found => found.bit.Number)
            .Take(1 + (layout.Count / 5))
            .Select(found => (found.n, found.bit.Number));

    public static IEnumerable<Finding> OfTables(
        RigLayout layout,
        Channel[] fitted,
        ChannelSpread[] spreads,
        bool[] dead
    )
    {
        int[] live = [.. Enumerable.Range(0, layout.Count).Where(n => !dead[n])];
        int[] reversed = [.. live.Where(n => IsReversed(fitted[n].Shifter, layout.Channels[n].Shifter))];
        if (reversed.Length > 0 && reversed.Length == live.Length)
        {
            yield return Words.Finding(
                FindingKind.ReversedPhase,
                reversed,
                $"Every shifter's phase has the other sign, or the whole array is numbered from its other "
                    + $"end; power cannot tell which. Beams allow for it. To cure it, "
                    + $"change phase_sign in [[phase_shifters]] or number the elements from the end at 180 degrees."
            );
        }
        else if (reversed.Length > 0)
        {
            yield return Words.Finding(
                FindingKind.ReversedPhase,
                reversed,
                $"The shifter of {Words.Elements(reversed)} turns the phase the other way. "
                    + $"Beams allow for it. Check its part and wiring, or its phase_sign."
            );
        }

        StateTable Expected(int n) =>
            reversed.Contains(n) ? Fields.Mirrored(layout.Channels[n].Shifter, 0) : layout.Channels[n].Shifter;
        foreach (
            Finding finding in Stuck(
                FindingKind.StuckShifterBit,
                "phase shifter",
                [.. live.Select(n => new Part(n, Expected(n), fitted[n].Shifter, spreads[n].Shifter, 0))]
            )
        )
        {
            yield return finding;
        }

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
        foreach (Finding finding in Stuck(FindingKind.StuckAttenuatorBit, "attenuator", attenuators))
            yield return finding;
    }

    private static bool IsReversed(StateTable fitted, StateTable nominal) =>
        Likeness(fitted, Fields.Mirrored(nominal, 0)) > Likeness(fitted, nominal) + 0.2;

    private static double Likeness(StateTable one, StateTable other) =>
        one.Transfers.Zip(other.Transfers, (a, b) => a / b / Complex.Abs(a / b)).Aggregate(Complex.Add).Magnitude
        / one.Count;

    private static IEnumerable<Finding> Stuck(FindingKind kind, string name, Part[] parts)
    {
        Bit[] bits = [.. parts.SelectMany(Bits)];

        // The errors of healthy bits, from the median so that the stuck ones do not count.
        double level = bits.Length == 0 ? 0 : 1.48 * bits.Select(bit => Math.Abs(bit.Error.Real)).Median();
        double phase = bits.Length == 0 ? 0 : 1.48 * bits.Select(bit => Math.Abs(bit.Error.Imaginary)).Median();
        foreach (Part part in parts)
        {
            string[] stuck = [.. Bits(part).Where(bit => bit.IsStuck(level, phase)).Select(bit => $"{bit.Number}")];
            if (part.Nominal.Count > 1 && Travel(part.Fitted) < 0.1 * Travel(part.Nominal))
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
        public bool IsStuck(double healthyLevel, double healthyPhase)
        {
            // The chance is the healthy bits' density at no effect, times the area of effects that read as near to
            // none.
            double slack = 0.05 * Nominal.Magnitude;
            double distance = Math.Pow(Effect.Real / Spread.Level, 2) + Math.Pow(Effect.Imaginary / Spread.Phase, 2);
            double density =
                Normal.PDF(0, double.Hypot(Spread.Level, Math.Max(healthyLevel, slack)), Nominal.Real)
                * Normal.PDF(0, double.Hypot(Spread.Phase, Math.Max(healthyPhase, slack)), Nominal.Imaginary);
            return Effect.Magnitude < (distance < 25 ? 0.4 : 0.03) * Nominal.Magnitude
                && density * Math.PI * Math.Max(distance, 4) * Spread.Level * Spread.Phase < ByChance;
        }
    }
}
