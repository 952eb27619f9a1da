using System.Numerics;

namespace RaTestbed.Core;

/// <summary>A design with ideal weights, and its rotators' angles, from which to search codes.</summary>
internal sealed record IdealStart(WeightDesign Design, double[] AnglesDeg);

/// <summary>
/// Multi-start iterated local search over the discrete codes. Designs with ideal weights are quantized at many common
/// phases and scales, since each rounds differently. In between, the best beam is perturbed and searched again. The
/// constants are empirical: tests hold the result to exhaustive search.
/// <code>
///   max  min_k G_k  with  G_l &lt;= cap_l,   G = |sum_n h_n transfer_n|^2 / sum_n nominal power_n
/// </code>
/// </summary>
internal sealed class CodeSearch(CodedBeam beam, Rng rng, Deadline deadline)
{
    private const int HopsInRound = 2;

    // Rounds at an effort of 1: fewer for long arrays, and for more directions than a few.
    private const double RoundsTimesElements = 2400.0;
    private const double DrawEffort = 0.1;
    private const double LeastRounds = 8;
    private const double MostRounds = 300;
    private const double FewDirections = 12.0;
    private const double LeastShareOfRounds = 0.08;

    // So many local optima of the ideal weights give starts, and the first rounds all start from them.
    private const int IdealStarts = 3;
    private const int OpeningRounds = 6;

    // Shifters of up to four bits are coarse. After so many rounds, a beam this far under the ideal one hops.
    private const int CoarsePhases = 16;
    private const int RoundsBeforeHops = 12;
    private const double HopShortfallDb = 0.3;

    // A far perturbation turns a rotator by nearly an element's beamwidth.
    private const double FarTurnDeviationDeg = 50;

    // The penalty's schedule.
    private const double PenaltyRise = 8;
    private const double MostPenalty = 3000;
    private const double FinalPenalty = 10;

    // Each round draws its penalties afresh, since no one value suits every scene.
    private static readonly LogRange FirstStiffness = new(-1.5, 1.5);
    private static readonly LogRange MildPenalty = new(-1.5, 1);
    private static readonly LogRange HarshPenalty = new(1, 5);

    private readonly CoordinateAscent coordinateAscent = new(beam);
    private readonly PairMoveSearch pairMoves = new(beam, rng);
    private readonly Code[] bestCodes = new Code[beam.Codes.Length];
    private readonly double[] bestAnglesDeg = new double[beam.AnglesDeg.Length];
    private double bestRank = double.NegativeInfinity;

    /// <summary>Where no codes meet the caps, seek the most gain once turned down, not the least excess.</summary>
    public bool MayTurnDown { get; init; }

    /// <summary>
    /// The best codes for given responses. Where none that were found meet the caps, those that miss them least.
    /// </summary>
    public static CodeDesign Solve(
        IReadOnlyList<Complex[]> signals,
        IReadOnlyList<Complex[]> interferers,
        IReadOnlyList<double> capPowers,
        IReadOnlyList<Channel> channels,
        CancellationToken cancellation = default
    ) => Search(signals, interferers, capPowers, channels, new Rng(1), effort: 1, cancellation);

    /// <summary>
    /// One of the many designs that are nearly the best, after a short search. Each seed gives other states.
    /// </summary>
    public static CodeDesign Draw(
        IReadOnlyList<Complex[]> signals,
        IReadOnlyList<Complex[]> interferers,
        IReadOnlyList<double> capPowers,
        IReadOnlyList<Channel> channels,
        int seed,
        CancellationToken cancellation
    ) => Search(signals, interferers, capPowers, channels, new Rng(-seed), DrawEffort, cancellation);

    private static CodeDesign Search(
        IReadOnlyList<Complex[]> signals,
        IReadOnlyList<Complex[]> interferers,
        IReadOnlyList<double> capPowers,
        IReadOnlyList<Channel> channels,
        Rng rng,
        double effort,
        CancellationToken cancellation
    )
    {
        var deadline = new Deadline(cancellation);
        var beam = new CodedBeam(channels, [.. signals, .. interferers], capPowers, []);
        Complex[] Through(Complex[] row) => [.. row.Select((response, n) => response * beam.Books[n].Reach)];
        List<WeightDesign> ideals = WeightSolver.LocalOptima(
            [.. signals.Select(Through)],
            [.. interferers.Select(Through)],
            capPowers,
            IdealStarts,
            deadline
        );
        CodeDesign design = new CodeSearch(beam, rng, deadline).Run(
            [.. ideals.Select(ideal => new IdealStart(ideal, []))],
            effort
        );
        cancellation.ThrowIfCancellationRequested();
        return design;
    }

    /// <summary>
    /// Searches from ideal designs and their rotators' angles, best first. Leaves the beam at the best that it finds.
    /// </summary>
    public CodeDesign Run(IReadOnlyList<IdealStart> ideals, double effort)
    {
        double rounds =
            effort
            * Math.Clamp(RoundsTimesElements / beam.Codes.Length, LeastRounds, MostRounds)
            * Math.Min(1, FewDirections / beam.Fields.Length);

        // The ideal weights are a ceiling: the nearer the best beam is to it, the sooner the search may end.
        bool coarse = beam.Books.Average(book => book.Phases) <= CoarsePhases;
        double Shortfall() => ideals[0].Design.MinGainDb - Units.Db(bestRank);
        double Patience() => rounds * (bestRank < 0 ? 2 : Math.Clamp(2 * Shortfall(), LeastShareOfRounds, 1));
        for (int round = 0; round == 0 || (round < Patience() && !deadline.Passed); round++)
        {
            if (round < OpeningRounds || round % 3 == 0)
            {
                IdealStart start = ideals[round % 2 == 0 ? 0 : rng.Below(ideals.Count)];
                Quantize(start.Design.Weights, start.AnglesDeg);
            }
            else
            {
                Perturb(fromBest: round % 6 != 5);
            }

            if (round % 8 != 0 && (round < OpeningRounds || round % 3 != 1))
                coordinateAscent.Run(Draw(FirstStiffness));
            PenaltyContinuation(Draw(MildPenalty));

            // With coarse codes the beams that meet the caps are few and scattered, and a mild penalty walks past them.
            for (
                int hop = 0;
                hop < HopsInRound
                    && round > RoundsBeforeHops
                    && (bestRank < 0 || (coarse && Shortfall() > HopShortfallDb));
                hop++
            )
            {
                Perturb(fromBest: false);
                PenaltyContinuation(Draw(HarshPenalty));
            }
        }

        RemoveCommonAttenuation();
        Restore();
        return new CodeDesign(CodeBook.States(beam.Books, bestCodes), Units.Db(beam.MinGain), Units.Db(beam.Excess));
    }

    private void Quantize(Complex[] weights, double[] anglesDeg)
    {
        Complex common =
            rng.UnitPhasor()
            * Units.AmplitudeOfDb(rng.Uniform(-0.5, 1))
            / (weights.Max(weight => weight.Magnitude) + Units.Tiny);
        for (int n = 0; n < weights.Length; n++)
            beam.Codes[n] = beam.Books[n].Nearest(Complex.Conjugate(weights[n]) * common * beam.Books[n].Reach);
        anglesDeg.CopyTo(beam.AnglesDeg, 0);
        beam.Recount();
    }

    private void Perturb(bool fromBest)
    {
        if (fromBest)
            Restore();
        bool far = !fromBest || rng.Below(2) == 0;
        for (int left = far ? 1 + rng.Below(4) : 3 + rng.Below(4); left > 0; left--)
        {
            int n = rng.Below(beam.Books.Length);
            CodeBook book = beam.Books[n];
            Code now = beam.Codes[n];
            Move move = beam.Setting(
                n,
                far
                    ? new Code(rng.Below(book.Phases), rng.Below(1 + rng.Below(book.Levels)))
                    : book.Turned(
                        book.AtLevel(now, Math.Clamp(now.Level + rng.Below(3) - 1, 0, book.Levels - 1)),
                        rng.Below(3) - 1
                    )
            );
            beam.Apply(move);
            if (far && beam.Rotators.Length > 0)
                beam.Apply(beam.Turning(move.Rotator, rng.Normal(FarTurnDeviationDeg)));
        }
    }

    // Raises the penalty until the caps are met, or the gain has fallen under the best beam's.
    private void PenaltyContinuation(double penalty)
    {
        do
        {
            pairMoves.Run(penalty, deadline);
            Keep();
            penalty *= PenaltyRise;
        } while (beam.Excess > 1 && penalty < MostPenalty && beam.MinGain >= bestRank);
    }

    // Of beams that differ by a common attenuation, the loudest. A dead element gets its quietest state.
    private void RemoveCommonAttenuation()
    {
        int Common() =>
            Enumerable.Range(0, bestCodes.Length).Min(n => beam.IsDead(n) ? int.MaxValue : bestCodes[n].Level);
        for (int lift = Common(); lift is >= 0 and < int.MaxValue; lift = Math.Min(lift - 1, Common()))
        {
            Restore();
            for (int n = 0; n < bestCodes.Length; n++)
            {
                beam.Codes[n] = beam.Books[n]
                    .AtLevel(bestCodes[n], beam.IsDead(n) ? beam.Books[n].Levels - 1 : bestCodes[n].Level - lift);
            }
            beam.Recount();
            Keep();
            PenaltyContinuation(FinalPenalty);
        }
    }

    private void Keep()
    {
        double rank = beam.Rank(MayTurnDown);
        if (rank > bestRank)
        {
            bestRank = rank;
            beam.Codes.CopyTo(bestCodes, 0);
            beam.AnglesDeg.CopyTo(bestAnglesDeg, 0);
        }
    }

    private void Restore()
    {
        bestCodes.CopyTo(beam.Codes, 0);
        bestAnglesDeg.CopyTo(beam.AnglesDeg, 0);
        beam.Recount();
    }

    private double Draw(LogRange range) => Math.Exp(rng.Uniform(range.From, range.To));

    // The ends are natural logarithms.
    private sealed record LogRange(double From, double To);
}
