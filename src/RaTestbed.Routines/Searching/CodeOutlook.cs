using System.Numerics;
using System.Runtime.CompilerServices;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What the posterior says of any codes at the pose that the rotators are at.</summary>
internal sealed class CodeOutlook(RunSetup setup, Visit visit, double ceilingDb)
{
    /// <summary>A design must read this many of its reading's deviations under what passes: 98% on one side.</summary>
    private const double Margin = 2;

    /// <summary>Under the floor nothing passes. Depth then counts down to this share of the cap's amplitude.</summary>
    private const double BlindShare = 0.5;

    /// <summary>
    /// Proposals for each element in one climb. It tries each step of one element about 20 times, in other company.
    /// </summary>
    private const int ProposalsPerElement = 200;

    private readonly CalibratedArray array = setup.Array;
    private readonly CodeBook[] books = [.. setup.Array.Channels.Select(channel => new CodeBook(channel))];
    private readonly int signals = setup.Directions.Signals.Length;
    private readonly FieldDraws[] draws =
    [
        .. setup
            .Directions.Signals.Concat(setup.Directions.Guarded)
            .Select(one => new FieldDraws(setup, visit.Toward(one))),
    ];

    /// <summary>In each guarded direction, what codes like these must stay under.</summary>
    public NullLimit[] Limits(Codes like)
    {
        double unit = Math.Sqrt(array.UnitGainPower(like));
        return [.. setup.Directions.Guarded.Select(Limit)];

        NullLimit Limit(Source direction, int d)
        {
            Complex[] responses = visit.Toward(direction).Responses;
            double incoherent = setup.Array.Channels.IncoherentPower(responses, like);
            double passing = setup.PassingAmplitude(like, responses);
            double wander = visit.Toward(direction).Posterior.Sizes[(int)ResponseTerm.Wander] * Math.Sqrt(incoherent);
            double scatter = Math.Sqrt(
                array.Noise.OfReceiver(passing * passing, setup.Sampler.Repeats).Along + (wander * wander)
            );
            Complex[] fields = draws[signals + d].Of(like);
            return new(
                Math.Max(passing - (Margin * scatter), passing / 2) / unit,
                passing / unit,
                Math.Sqrt(fields.Skip(1).Average(field => Units.Power(field - fields[0]))) / unit
            );
        }
    }

    /// <summary>For codes that were read. The reading counts where it is worse than the posterior's field.</summary>
    public CodeForecast OfRead(Codes codes)
    {
        double unit = Math.Sqrt(array.UnitGainPower(codes));
        Complex[][] fields = [.. draws.Select(one => one.Of(codes))];
        double chance = 1;
        double excess = 1;
        foreach ((int d, NullLimit limit) in Limits(codes).Index())
        {
            double read = visit.Toward(setup.Directions.Guarded[d]).Reading(codes)!.Power - array.Noise.FloorPower;
            double amplitude = Math.Sqrt(Math.Max(read, Units.Power(fields[signals + d][0]))) / unit;
            double margin = Margin * (limit.Passing - amplitude) / (limit.Passing - limit.Safe);
            chance *= limit.Passing > 0 ? Math.Min(Normal(margin) / Normal(Margin), 1) : 0;
            excess = Math.Max(excess, amplitude / Aim(limit));
        }

        return new(GainDb(fields, unit), chance, 2 * Units.Db(excess), ceilingDb);
    }

    /// <summary>
    /// Stochastic hill climbing on the expected improvement, by up to three steps of the codes at a time.
    /// </summary>
    public (Codes Codes, double ImprovementDb) Climb(Codes start, double worthDb)
    {
        Rng rng = setup.Experiment.Rng;
        NullLimit[] limits = Limits(start);
        int[] free = [.. Enumerable.Range(0, books.Length).Where(n => !array.Layout.Array.Elements[n].Failed)];
        Code[] codes = [.. books.Select((book, n) => book.Of(start.Phases[n], start.Attenuations[n]))];
        Complex[][] fields = [.. draws.Select(one => one.Of(start))];
        double isotropic = Units.PowerOfDb(array.IsotropicDbm);
        CodeForecast best = Forecast();
        Stack<(int Element, Code Code)> undo = [];
        for (int proposal = 0; proposal < ProposalsPerElement * free.Length; proposal++)
        {
            setup.Experiment.Cancellation.ThrowIfCancellationRequested();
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

        CodeForecast Forecast()
        {
            double power = 0;
            for (int n = 0; n < codes.Length; n++)
                power += books[n].Power(codes[n]);
            return OfUnread(fields, Math.Sqrt(isotropic * power), limits);
        }

        void Set(int n, Code code)
        {
            for (int d = 0; d < draws.Length; d++)
            {
                draws[d].Add(fields[d], -1, n, books[n].PhaseState(codes[n]), books[n].AttenuatorState(codes[n]));
                draws[d].Add(fields[d], 1, n, books[n].PhaseState(code), books[n].AttenuatorState(code));
            }

            codes[n] = code;
        }
    }

    /// <summary>The amplitude, as the root of a gain, under which more depth is worth nothing.</summary>
    public double Aim(NullLimit limit) => limit.Passing > 0 ? limit.Safe : BlindShare * Math.Sqrt(setup.CapPower);

    /// <summary>
    /// The logistic curve that is within 0.01 of the normal distribution. Its longer tail suits a few draws.
    /// </summary>
    private static double Normal(double deviations) => 1 / (1 + Math.Exp(-1.7 * deviations));

    private static Code Step(CodeBook book, Code code, Rng rng)
    {
        int way = rng.Below(2) == 0 ? -1 : 1;
        return book.Levels > 1 && rng.Below(3) > 0
            ? code with
            {
                Level = Math.Clamp(code.Level + way, 0, book.Levels - 1),
            }
            : book.Turned(code, way);
    }

    private double GainDb(Complex[][] fields, double unit)
    {
        double weakest = double.PositiveInfinity;
        for (int k = 0; k < signals; k++)
            weakest = Math.Min(weakest, Units.Power(fields[k][0]));
        return Units.Db(weakest / (unit * unit));
    }

    /// <summary>
    /// From the mean and the spread, over the draws, of the worst interferer's amplitude over its aim.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private CodeForecast OfUnread(Complex[][] fields, double unit, NullLimit[] limits)
    {
        Span<double> worst = stackalloc double[FieldDraws.Count - 1];
        bool passable = true;
        for (int d = 0; d < limits.Length; d++)
        {
            passable &= limits[d].Passing > 0;
            double scale = 1 / Math.Pow(Aim(limits[d]) * unit, 2);
            for (int k = 0; k < worst.Length; k++)
                worst[k] = Math.Max(worst[k], scale * Units.Power(fields[signals + d][k + 1]));
        }

        (double mean, double square) = (0, 0);
        foreach (double power in worst)
            (mean, square) = (mean + (Math.Sqrt(power) / worst.Length), square + (power / worst.Length));
        double spread = Math.Sqrt(Math.Max(square - (mean * mean), 0)) + Units.Tiny;
        return new(
            GainDb(fields, unit),
            passable ? Normal((1 - mean) / spread) : 0,
            2 * Units.Db(Math.Max(mean, 1)),
            ceilingDb
        );
    }
}

/// <summary>Amplitudes toward one interferer, as roots of gains.</summary>
/// <param name="Safe">A design that reads this or less will pass the check.</param>
/// <param name="Passing">The most that its true field may be. Zero where none passes.</param>
/// <param name="Error">The rms error of the field that the posterior gives such codes.</param>
internal readonly record struct NullLimit(double Safe, double Passing, double Error);
