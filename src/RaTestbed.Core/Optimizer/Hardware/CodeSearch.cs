using System.Numerics;

namespace RaTestbed.Core;

/// <summary>A state for each shifter and attenuator.</summary>
/// <param name="PhaseCodes">Indexes into each shifter's table.</param>
/// <param name="AttenuatorCodes">Indexes into each attenuator's table.</param>
/// <param name="MinGainDb">The weakest signal's gain.</param>
/// <param name="ExcessDb">The worst interferer's gain over its cap. Zero or less where the caps are met.</param>
internal sealed record CodeDesign(int[] PhaseCodes, int[] AttenuatorCodes, double MinGainDb, double ExcessDb)
{
    public bool CapsMet => ExcessDb <= 0;
}

/// <summary>
/// Searches the discrete codes, where gain is |sum h_n transfer_n|^2 over the sum of the nominal powers. Designs with
/// ideal weights give starts, at many common phases and scales since each rounds differently; in between, the best beam
/// is shaken and searched again.
/// </summary>
internal sealed class CodeSearch(CodedBeam beam, Rng rng, Deadline deadline)
{
    private const int HopsInRound = 2;

    private readonly Settler settler = new(beam);
    private readonly Refiner refiner = new(beam, rng);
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
    )
    {
        var deadline = new Deadline(cancellation);
        var beam = new CodedBeam(channels, [.. signals, .. interferers], capPowers, []);
        Complex[] Through(Complex[] row) => [.. row.Select((response, n) => response * beam.Books[n].Reach)];
        List<WeightDesign> ideals = WeightSolver.LocalOptima(
            [.. signals.Select(Through)],
            [.. interferers.Select(Through)],
            capPowers,
            3,
            deadline
        );
        CodeDesign design = new CodeSearch(beam, new Rng(1), deadline).Run(
            [.. ideals.Select(ideal => (ideal, Array.Empty<double>()))],
            1
        );
        cancellation.ThrowIfCancellationRequested();
        return design;
    }

    /// <summary>
    /// Searches from ideal designs and their rotators' angles, best first. Leaves the beam at the best that it finds.
    /// </summary>
    public CodeDesign Run(IReadOnlyList<(WeightDesign Design, double[] AnglesDeg)> ideals, double effort)
    {
        double rounds =
            effort * Math.Clamp(2400.0 / beam.Codes.Length, 8, 300) * Math.Min(1, 12.0 / beam.Fields.Length);

        // The ideal weights are a ceiling: the nearer the best beam is to it, the sooner the search may end.
        bool coarse = beam.Books.Average(book => book.Phases) <= 16;
        double Shortfall() => ideals[0].Design.MinGainDb - Units.Db(bestRank);
        double Patience() => rounds * (bestRank < 0 ? 2 : Math.Clamp(2 * Shortfall(), 0.08, 1));
        for (int round = 0; round == 0 || (round < Patience() && !deadline.Passed); round++)
        {
            if (round < 6 || round % 3 == 0)
            {
                (WeightDesign ideal, double[] anglesDeg) = ideals[round % 2 == 0 ? 0 : rng.Below(ideals.Count)];
                Round(ideal.Weights, anglesDeg);
            }
            else
            {
                Shake(fromBest: round % 6 != 5);
            }

            if (round % 8 != 0 && (round < 6 || round % 3 != 1))
                settler.Settle(Math.Exp(rng.Uniform(-1.5, 1.5)));
            Tighten(Math.Exp(rng.Uniform(-1.5, 1)));

            // With coarse codes the beams that meet the caps are few and scattered, and a mild penalty walks past them.
            for (int hop = 0; hop < HopsInRound && round > 12 && (bestRank < 0 || (coarse && Shortfall() > 0.3)); hop++)
            {
                Shake(fromBest: false);
                Tighten(Math.Exp(rng.Uniform(1, 5)));
            }
        }

        Lift();
        Restore();
        return new CodeDesign(
            [.. bestCodes.Select((code, n) => beam.Books[n].PhaseState(code))],
            [.. bestCodes.Select((code, n) => beam.Books[n].AttenuatorState(code))],
            Units.Db(beam.MinGain),
            Units.Db(beam.Excess)
        );
    }

    private void Round(Complex[] weights, double[] anglesDeg)
    {
        Complex common =
            rng.UnitPhasor()
            * Units.AmplitudeOfDb(rng.Uniform(-0.5, 1))
            / (weights.Max(weight => weight.Magnitude) + 1e-300);
        for (int n = 0; n < weights.Length; n++)
            beam.Codes[n] = beam.Books[n].Nearest(Complex.Conjugate(weights[n]) * common * beam.Books[n].Reach);
        anglesDeg.CopyTo(beam.AnglesDeg, 0);
        beam.Recount();
    }

    private void Shake(bool fromBest)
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
                beam.Apply(beam.Turning(move.Rotator, rng.Normal(50)));
        }
    }

    // Raises the penalty until the caps are met, or the gain has fallen under the best beam's.
    private void Tighten(double penalty)
    {
        do
        {
            refiner.Refine(penalty, deadline);
            Keep();
            penalty *= 8;
        } while (beam.Excess > 1 && penalty < 3000 && beam.MinGain >= bestRank);
    }

    // Of beams that differ by a common attenuation, the loudest. A dead element gets its quietest state.
    private void Lift()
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
            Tighten(10);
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
}
