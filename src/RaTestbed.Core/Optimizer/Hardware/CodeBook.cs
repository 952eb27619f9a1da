using System.Numerics;

namespace RaTestbed.Core;

/// <summary>A state of one channel, as places in its <see cref="CodeBook"/>.</summary>
internal readonly record struct Code(int Phase, int Level);

/// <summary>
/// One channel's states in order: the shifter's by phase, and the attenuator's from loud to quiet. Repeats are left
/// out.
/// </summary>
internal sealed class CodeBook
{
    private readonly Complex[] phaseTransfers;
    private readonly Complex[] levelTransfers;
    private readonly int[] phaseStates;
    private readonly int[] levelStates;
    private readonly double[] phases;
    private readonly double[] levelPhases;
    private readonly double[] powers;

    public CodeBook(Channel channel)
    {
        phaseStates =
        [
            .. Enumerable
                .Range(0, channel.Shifter.Count)
                .DistinctBy(p => channel.Shifter[p])
                .OrderBy(p => channel.Shifter[p].Phase),
        ];
        levelStates =
        [
            .. Enumerable.Range(0, channel.Attenuator.Count).OrderByDescending(q => channel.NominalPowers[q]),
        ];
        phaseTransfers = Array.ConvertAll(phaseStates, p => channel.Shifter[p]);
        levelTransfers = Array.ConvertAll(levelStates, q => channel.Attenuator[q]);
        phases = Array.ConvertAll(phaseTransfers, transfer => transfer.Phase);
        levelPhases = Array.ConvertAll(levelTransfers, transfer => transfer.Phase);
        powers = Array.ConvertAll(levelStates, q => channel.NominalPowers[q]);
        Reach =
            channel.Shifter.Transfers.Average(transfer => transfer.Magnitude)
            * channel.Attenuator[channel.Loudest].Magnitude;
    }

    /// <summary>The size of the transfer at the loudest level, averaged over the phases.</summary>
    public double Reach { get; }

    public int Phases => phaseStates.Length;

    public int Levels => levelStates.Length;

    public static Codes States(CodeBook[] books, Code[] codes) =>
        new(
            [.. books.Zip(codes, (book, code) => book.PhaseState(code))],
            [.. books.Zip(codes, (book, code) => book.AttenuatorState(code))]
        );

    public int PhaseState(Code code) => phaseStates[code.Phase];

    public int AttenuatorState(Code code) => levelStates[code.Level];

    /// <summary>The code of these states. The shifter's must be one that this book has given.</summary>
    public Code Of(int phaseState, int attenuatorState) =>
        new(Array.IndexOf(phaseStates, phaseState), Array.IndexOf(levelStates, attenuatorState));

    public Complex Transfer(Code code) => phaseTransfers[code.Phase] * levelTransfers[code.Level];

    public double Power(Code code) => powers[code.Level];

    /// <summary>The code so many places on in phase, around the circle.</summary>
    public Code Turned(Code code, int places) =>
        code with
        {
            Phase = (((code.Phase + places) % Phases) + Phases) % Phases,
        };

    /// <summary>The code at another level whose phase is nearest this one's.</summary>
    public Code AtLevel(Code code, int level) =>
        levelPhases[level] == levelPhases[code.Level]
            ? code with
            {
                Level = level,
            }
            : Facing(phases[code.Phase] + levelPhases[code.Level], level);

    /// <summary>The code whose transfer is nearest a wanted one.</summary>
    public Code Nearest(Complex wanted)
    {
        Code best = default;
        double least = double.PositiveInfinity;
        double phase = wanted.Phase;
        for (int level = 0; level < Levels; level++)
        {
            Code code = Facing(phase, level);
            double error = Units.Power(Transfer(code) - wanted);
            if (error < least)
            {
                best = code;
                least = error;
            }
        }

        return best;
    }

    private static double Wrap(double radians) => radians - (2 * Math.PI * Math.Round(radians / (2 * Math.PI)));

    private Code Facing(double phase, int level)
    {
        double wanted = Wrap(phase - levelPhases[level]);
        int found = Array.BinarySearch(phases, wanted);
        int above = (found >= 0 ? found : ~found) % Phases;
        int below = (above + Phases - 1) % Phases;
        return new Code(
            Math.Abs(Wrap(phases[above] - wanted)) <= Math.Abs(Wrap(phases[below] - wanted)) ? above : below,
            level
        );
    }
}
