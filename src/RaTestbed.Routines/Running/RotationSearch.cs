using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Chooses rotations by Bayesian optimization over a few candidates. Each that the model cannot rule out gets a glance:
/// three readings of a matched beam toward each signal. Then the unrotated array and the most promising others are
/// identified in full, for as long as the upper confidence bound of one that is left lies clearly above the best so
/// far.
/// </summary>
internal sealed class RotationSearch(RunSetup setup)
{
    /// <summary>Eight draws give a guess's doubt to a quarter.</summary>
    private const int GuessDraws = 8;
    private const double LeastDoubtDb = 0.01;

    /// <summary>A candidate is ruled out where it lies this many of its doubts under one that is assured.</summary>
    private const double RuledOut = 3;

    /// <summary>The budget always allows the unrotated array and two others.</summary>
    private const int LeastIdentified = 3;
    private const int MostIdentified = 6;

    // The readings for each element and direction after which no further candidate is begun.
    private const double PowerBudget = 18.5;
    private const double PhaseBudget = 6.3;

    // A rig that is both rough and noisy makes glances poor guides, so it gets this many more.
    private const double TroubledExtra = 4;
    private const double NoisyDb = 0.08;

    /// <summary>Less gain than this is not worth another identification: it is under half a run's tolerance.</summary>
    private const double WorthDb = 0.2;

    // Guesses err alike where rotations lie within about half a beamwidth, and all share some of their error.
    private const double LikeDeg = 30;
    private const double CommonErrorShare = 0.5;

    /// <summary>
    /// More doubt than this comes from interferers, which a glance does not read. Such guesses err further, so the
    /// excess counts thrice.
    /// </summary>
    private const double SmallDoubtDb = 0.35;

    /// <summary>
    /// Elements that face away have a doubt of many decibels only because their gain is so small. So no hope lies more
    /// than this above the best matched beam on any draw.
    /// </summary>
    private const double CeilingRoomDb = 2;

    /// <summary>A matched beam, and that beam tilted by half a beamwidth to either side.</summary>
    private static readonly double[] GlanceRampsTurns = [0, -0.5, 0.5];

    private readonly Dictionary<Candidate, Estimate> guessesDb = [];
    private readonly Dictionary<Candidate, double> ceilingsDb = [];
    private readonly OrderedDictionary<Candidate, Identified> identified = [];
    private readonly HashSet<Candidate> glanced = [];

    private int FullReadings => setup.InEachDirection(Candidate.LeastSamples(setup));

    /// <summary>Compares the candidates, of which the first is the unrotated one.</summary>
    public RotationChoice Choose(IReadOnlyList<Candidate> candidates, int readingsAfter)
    {
        foreach (Candidate candidate in candidates)
            Guess(candidate);
        double assuredDb = guessesDb.Values.Max(guess => guess.Value - guess.Uncertainty);
        Candidate[] hopeful =
        [
            .. candidates.Where(
                (candidate, i) =>
                    i == 0 || guessesDb[candidate].Value + (RuledOut * guessesDb[candidate].Uncertainty) >= assuredDb
            ),
        ];
        if (hopeful.Length > 2)
            Glance(hopeful, (2 * FullReadings) + readingsAfter);

        for (
            Candidate? next = candidates[0];
            next is not null;
            next = CanAfford(readingsAfter) ? MostPromising(hopeful) : null
        )
        {
            next.Identify((identified.Count == 0 && hopeful.Length > 1 ? FullReadings : 0) + readingsAfter);
            identified[next] = new(
                next.IdealGainDb(next.Responses(), _ => setup.CapPower),
                new(next, next.Codes(_ => setup.CapPower))
            );
        }

        var best = CandidateDesign.Best(identified.Values.Select(found => found.Design));
        return new RotationChoice(best, identified[candidates[0]].Design, [.. candidates.Select(Result)]);

        CandidateResult Result(Candidate candidate) =>
            new(
                candidate.Name,
                candidate.RotationsDeg,
                identified.TryGetValue(candidate, out Identified? found)
                    ? found.Design.Codes.MinGainDb
                    : guessesDb[candidate].Value,
                Measured: found is not null || glanced.Contains(candidate),
                Chosen: candidate == best.Candidate
            );
    }

    private bool CanAfford(int readingsAfter)
    {
        bool troubled = setup.Array.Noise is { IsRough: true, NoiseDb: > NoisyDb };
        double samples = (setup.Sampler.UsesPhase ? PhaseBudget : PowerBudget) + (troubled ? TroubledExtra : 0);
        double budget = samples * setup.InEachDirection(setup.Array.Layout.Count);
        return identified.Count < LeastIdentified
            || (
                identified.Count < MostIdentified && setup.Experiment.Readings + FullReadings + readingsAfter <= budget
            );
    }

    private void Glance(Candidate[] candidates, int readingsAfter)
    {
        int readings =
            candidates.Length * setup.Directions.Signals.Length * GlanceRampsTurns.Length * setup.Sampler.Repeats;
        setup.Experiment.Begin(new("comparison", "comparing rotations"), readings + readingsAfter);
        foreach (double signal in setup.Directions.Signals.Order())
        {
            foreach (Candidate candidate in candidates.OrderBy(candidate => candidate.CommandsDeg.Average()))
            {
                Complex[] model = setup.Array.Responses(signal, candidate.CommandsDeg);
                foreach (double turns in GlanceRampsTurns)
                {
                    candidate
                        .At(signal)
                        .Read(
                            CodePicker.Matched(setup.Array.Channels, model, n => Math.Tau * turns * n / model.Length),
                            setup.Sampler.Codes.Open
                        );
                }
            }
        }

        foreach (Candidate candidate in candidates)
        {
            glanced.Add(candidate);
            Guess(candidate);
        }
    }

    /// <summary>
    /// The gain on the likeliest responses, and how far gains on others that the readings allow lie from it.
    /// </summary>
    private void Guess(Candidate candidate)
    {
        double likeliest = candidate.IdealGainDb(direction => candidate.At(direction).Responses, _ => setup.CapPower);
        double[] drawn = candidate.DrawnGainsDb(GuessDraws);
        double guess = (likeliest + drawn.Average()) / 2;
        guessesDb[candidate] = new(guess, drawn.Select(gain => gain - guess).RootMeanSquare() + LeastDoubtDb);
        ceilingsDb[candidate] = candidate.MostGainDb(GuessDraws) + CeilingRoomDb;
    }

    /// <summary>
    /// A guess errs as those of like rotations did, so each identification also corrects, and firms up, its neighbours.
    /// </summary>
    private Candidate? MostPromising(Candidate[] candidates)
    {
        Candidate[] known = [.. identified.Keys];
        var errors = new GaussianFit(
            [.. known.Select(candidate => identified[candidate].IdealDb - guessesDb[candidate].Value)],
            (i, j) => Covariance(known[i], known[j]) + (i == j ? Math.Pow(CandidateDesign.NothingDb, 2) : 0)
        );
        double bestDb = identified
            .Values.Where(found => found.Design.Codes.CapsMet)
            .Select(found => found.IdealDb)
            .DefaultIfEmpty(double.NegativeInfinity)
            .Max();
        Candidate? next = candidates.Except(known).MaxBy(HopeDb);

        // The first rotated candidate need only be able to win, so that "rotation gained nothing" is measured, not
        // guessed.
        return next is not null && HopeDb(next) > bestDb + (known.Length == 1 ? CandidateDesign.NothingDb : WorthDb)
            ? next
            : null;

        double HopeDb(Candidate other)
        {
            Inference error = errors.Infer(i => Covariance(known[i], other), Covariance(other, other));
            double optimismDb = error.Deviation + (2 * Math.Max(error.Deviation - SmallDoubtDb, 0));

            // A disappointment may be one candidate's own, so it never takes another's hope under its guess.
            return Math.Min(guessesDb[other].Value + Math.Max(error.Mean + optimismDb, 0), ceilingsDb[other]);
        }

        double Covariance(Candidate one, Candidate other) =>
            guessesDb[one].Uncertainty
            * guessesDb[other].Uncertainty
            * (CommonErrorShare + GaussianFit.Bell(one.DistanceDeg(other) / LikeDeg));
    }

    /// <summary>A candidate's gain with ideal weights, and its codes.</summary>
    private sealed record Identified(double IdealDb, CandidateDesign Design);
}
