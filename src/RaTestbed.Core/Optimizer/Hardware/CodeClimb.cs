using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>What codes are to be found for.</summary>
/// <param name="Signals">The fields from each signal.</param>
/// <param name="Interferers">Those from each interferer.</param>
/// <param name="IsotropicPower">The power that is a gain of one, through one channel.</param>
/// <param name="CeilingDb">See <see cref="CodeForecast"/>.</param>
internal sealed record UncertainScene(
    FieldDraws[] Signals,
    FieldDraws[] Interferers,
    double IsotropicPower,
    double CeilingDb
);

/// <summary>
/// Stochastic hill climbing on the expected improvement, by up to three steps of the codes at a time.
/// </summary>
internal sealed class CodeClimb
{
    /// <summary>Each single step is then tried about two hundred times, in other company.</summary>
    private const int ProposalsPerElement = 400;

    private readonly UncertainScene scene;
    private readonly FieldDraws[] draws;
    private readonly CodeBook[] books;
    private readonly double[] aims;
    private readonly bool canPass;
    private readonly Code[] codes;
    private readonly Complex[][] fields;

    /// <param name="scene">What is known.</param>
    /// <param name="books">Each channel's states.</param>
    /// <param name="start">Where the climb begins.</param>
    /// <param name="aims">Each interferer's highest amplitude, as the root of a gain.</param>
    /// <param name="canPass">Whether codes that meet the aims would pass their check.</param>
    public CodeClimb(UncertainScene scene, CodeBook[] books, Codes start, double[] aims, bool canPass)
    {
        this.scene = scene;
        this.books = books;
        this.aims = aims;
        this.canPass = canPass;
        draws = [.. scene.Signals, .. scene.Interferers];
        codes = [.. books.Select((book, n) => book.Of(start.Phases[n], start.Attenuations[n]))];
        fields = [.. draws.Select(one => one.Of(start))];
    }

    /// <param name="worthDb">What the best codes so far are worth.</param>
    /// <param name="free">The elements whose codes may change.</param>
    /// <param name="rng">Proposes the steps.</param>
    /// <param name="cancellation">Stops the climb.</param>
    public (Codes Codes, double ImprovementDb) Run(double worthDb, int[] free, Rng rng, CancellationToken cancellation)
    {
        CodeForecast best = Forecast();
        Stack<(int Element, Code Code)> undo = [];
        for (int proposal = 0; proposal < ProposalsPerElement * free.Length; proposal++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int steps = 1 + rng.Below(3); steps > 0; steps--)
            {
                int n = free[rng.Below(free.Length)];
                undo.Push((n, codes[n]));
                Set(n, Step(books[n], codes[n], rng));
            }

            CodeForecast trial = Forecast();
            if (Score(trial) > Score(best))
            {
                best = trial;
                undo.Clear();
            }
            while (undo.TryPop(out (int Element, Code Code) before))
                Set(before.Element, before.Code);
        }

        return (CodeBook.States(books, codes), best.ImprovementOverDb(worthDb));

        // Where nothing promises an improvement, a hundredth of the codes' own worth shows the way.
        double Score(CodeForecast forecast) => forecast.ImprovementOverDb(worthDb) + (forecast.IfMissedDb / 100);
    }

    private static Code Step(CodeBook book, Code code, Rng rng)
    {
        int way = rng.Below(2) == 0 ? -1 : 1;
        return book.Levels > 1 && rng.Below(3) > 0
            ? new(code.Phase, Math.Clamp(code.Level + way, 0, book.Levels - 1))
            : book.Turned(code, way);
    }

    private void Set(int n, Code code)
    {
        for (int d = 0; d < draws.Length; d++)
        {
            draws[d].Add(fields[d], -1, n, books[n].PhaseState(codes[n]), books[n].AttenuatorState(codes[n]));
            draws[d].Add(fields[d], 1, n, books[n].PhaseState(code), books[n].AttenuatorState(code));
        }

        codes[n] = code;
    }

    /// <summary>
    /// From the mean and the spread, over the draws, of the worst interferer's amplitude over its aim.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private CodeForecast Forecast()
    {
        int signals = scene.Signals.Length;
        double unit = 0;
        for (int n = 0; n < codes.Length; n++)
            unit += scene.IsotropicPower * books[n].Power(codes[n]);
        double weakest = double.PositiveInfinity;
        for (int d = 0; d < signals; d++)
            weakest = Math.Min(weakest, Units.Power(fields[d][0]) / unit);

        Span<double> worst = stackalloc double[FieldDraws.Count - 1];
        for (int d = 0; d < aims.Length; d++)
        {
            double scale = 1 / (aims[d] * aims[d] * unit);
            for (int k = 0; k < worst.Length; k++)
                worst[k] = Math.Max(worst[k], scale * Units.Power(fields[signals + d][k + 1]));
        }

        (double mean, double square) = (0, 0);
        foreach (double power in worst)
            (mean, square) = (mean + (Math.Sqrt(power) / worst.Length), square + (power / worst.Length));
        double spread = Math.Sqrt(Math.Max(square - (mean * mean), 0)) + Units.Tiny;
        double chance = canPass ? CodeForecast.ChanceUnder((1 - mean) / spread) : 0;
        return new(Units.Db(weakest), chance, 2 * Units.Db(Math.Max(mean, 1)), scene.CeilingDb)
        {
            ExcessSpreadDb = Units.DbPerNeper * spread / Math.Max(mean, 1),
        };
    }
}
