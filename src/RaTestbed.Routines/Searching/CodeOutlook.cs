using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>Amplitudes toward one interferer, as roots of gains.</summary>
/// <param name="Passing">The most that a design's true field may be. Zero where none passes.</param>
/// <param name="Aim">A design that reads this will pass the check, and more depth is worth nothing.</param>
/// <param name="Error">The rms error of the field that the posterior gives such codes.</param>
internal readonly record struct NullLimit(double Passing, double Aim, double Error);

/// <summary>
/// What the posterior says of any codes at the pose that the rotators are at. `JudgedRuns` measures what its constants
/// lose.
/// </summary>
internal sealed class CodeOutlook(RunSetup setup, Visit visit, double ceilingDb)
{
    /// <summary>A design must read this many of its reading's deviations under what passes: 98% on one side.</summary>
    private const double Margin = 2;

    /// <summary>Codes that meet the cap too narrowly for the check to confirm are worth this share of a pass.</summary>
    private const double UnconfirmedShare = 0.1;

    private readonly CalibratedArray array = setup.Array;
    private readonly Source[] guarded = setup.Directions.Guarded;
    private readonly UncertainScene scene = new(
        [.. setup.Directions.Signals.Select(one => new FieldDraws(visit.Toward(one).Known, setup.Experiment.Rng))],
        [.. setup.Directions.Guarded.Select(one => new FieldDraws(visit.Toward(one).Known, setup.Experiment.Rng))],
        Units.PowerOfDb(setup.Array.IsotropicDbm),
        ceilingDb
    );

    /// <summary>
    /// For codes like these, in each guarded direction. Where nothing passes, the aim is half the cap.
    /// </summary>
    public NullLimit[] Limits(Codes like)
    {
        double unit = Math.Sqrt(array.UnitGainPower(like));
        return [.. guarded.Select(one => visit.Toward(one).Known).Zip(scene.Interferers, Limit)];

        NullLimit Limit(VisitPosterior known, FieldDraws fields)
        {
            double passing = setup.PassingAmplitude(like, known.Responses);
            double wander = known.Whole.SizeOf(ResponseTerm.Wander);
            double scatter = Math.Sqrt(
                array.Noise.OfReceiver(passing * passing, setup.Sampler.Repeats).Along
                    + (wander * wander * array.Channels.IncoherentPower(known.Responses, like))
            );
            double aim =
                passing > 0
                    ? Math.Max(passing - (Margin * scatter), passing / 2) / unit
                    : Math.Sqrt(setup.CapPower) / 2;
            return new(passing / unit, aim, fields.Error(like) / unit);
        }
    }

    /// <summary>For codes that were read. The reading counts where it is worse than the posterior's field.</summary>
    public double WorthDb(Codes codes)
    {
        double unit = array.UnitGainPower(codes);
        (double chance, double excess, bool underCap) = (1, 1, true);
        foreach ((int d, NullLimit limit) in Limits(codes).Index())
        {
            double read = visit.Toward(guarded[d]).PowerRead(codes) - array.Noise.FloorPower;
            double amplitude = Math.Sqrt(Math.Max(read, Units.Power(scene.Interferers[d].Of(codes)[0])) / unit);
            double margin = Margin * (limit.Passing - amplitude) / (limit.Passing - limit.Aim);
            chance *=
                limit.Passing > 0
                    ? Math.Min(CodeForecast.ChanceUnder(margin) / CodeForecast.ChanceUnder(Margin), 1)
                    : 0;
            excess = Math.Max(excess, amplitude / limit.Aim);
            underCap &= limit.Passing > 0 && amplitude * amplitude <= setup.CapPower;
        }

        chance = Math.Max(chance, underCap ? UnconfirmedShare : 0);
        double gainDb = Units.Db(scene.Signals.Min(fields => Units.Power(fields.Of(codes)[0])) / unit);
        return new CodeForecast(gainDb, chance, 2 * Units.Db(excess), ceilingDb).WorthDb;
    }

    /// <inheritdoc cref="CodeClimb.Run"/>
    public (Codes Codes, double ImprovementDb) Climb(Codes start, double worthDb) =>
        Climb(start, worthDb, mayPass: true);

    /// <summary>The codes near these whose gain and depth are expected to be worth the most.</summary>
    public Codes Deepened(Codes start) => Climb(start, double.MaxValue, mayPass: false).Codes;

    private (Codes Codes, double ImprovementDb) Climb(Codes start, double worthDb, bool mayPass)
    {
        NullLimit[] limits = Limits(start);
        CodeBook[] books = [.. array.Channels.Select(channel => new CodeBook(channel))];
        int[] free = [.. Enumerable.Range(0, books.Length).Where(n => !array.Layout.Array.Elements[n].Failed)];
        var climb = new CodeClimb(
            scene,
            books,
            start,
            [.. limits.Select(one => one.Aim)],
            mayPass && limits.All(one => one.Passing > 0)
        );
        return climb.Run(worthDb, free, setup.Experiment.Rng, setup.Experiment.Cancellation);
    }
}
