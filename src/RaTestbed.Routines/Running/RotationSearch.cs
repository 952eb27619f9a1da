using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Chooses rotations by measurement, with few readings. Every candidate that the model cannot rule out gets a glance:
/// three readings of a matched beam toward each signal. Then the unrotated array and the most promising others are
/// identified in full, for as long as one that is left may be clearly better than the best so far.
/// </summary>
internal sealed class RotationSearch(CalibratedArray array, Sampler sampler, Directions directions, double capPower)
{
    private const int Draws = 8;
    private const int MostIdentified = 6;
    private const double WorthDb = 0.2;
    private const double LikeDeg = 30;
    private const double WantedUncertainty = 0.06;

    /// <summary>
    /// More doubt than this comes from interferers, which a glance does not read. Such guesses err further, so they get
    /// more room.
    /// </summary>
    private const double SmallDoubtDb = 0.35;

    /// <summary>Turning must gain more than identification can be wrong by.</summary>
    private const double NothingDb = 0.05;
    private static readonly double[] GlanceRampsTurns = [0, -0.5, 0.5];

    private readonly Experiment experiment = sampler.Experiment;
    private readonly Dictionary<Candidate, (double GainDb, double DoubtDb)> guesses = [];
    private readonly OrderedDictionary<Candidate, (double IdealDb, CodeDesign Codes)> identified = [];
    private readonly HashSet<Candidate> glanced = [];

    private int LeastSamples => (5 * array.Layout.Count / 2) + 3;

    private int FullReadings => LeastSamples * directions.Identified.Length * sampler.Repeats;

    /// <summary>Compares the candidates, of which the first is the unrotated one.</summary>
    public (Candidate Best, CodeDesign Codes, CodeDesign Unrotated, CandidateResult[] All) Choose(
        IReadOnlyList<Candidate> candidates,
        int readingsAfter
    )
    {
        foreach (Candidate candidate in candidates)
            Guess(candidate);
        double assured = guesses.Values.Max(guess => guess.GainDb - guess.DoubtDb);
        Candidate[] hopeful =
        [
            .. candidates.Where(
                (candidate, i) => i == 0 || guesses[candidate].GainDb + (3 * guesses[candidate].DoubtDb) >= assured
            ),
        ];
        if (hopeful.Length > 2)
            Glance(hopeful, (2 * FullReadings) + readingsAfter);

        for (Candidate? next = candidates[0]; next is not null; next = MostPromising(hopeful))
        {
            experiment.Begin(
                new("identification", $"identifying: {next.Name}"),
                ((identified.Count == 0 && hopeful.Length > 1 ? 2 : 1) * FullReadings) + readingsAfter
            );
            foreach (double direction in directions.Identified)
                next.At(direction).Complete(LeastSamples, 2 * LeastSamples, WantedUncertainty);
            identified[next] = (
                next.IdealGainDb(directions, next.Responses(), _ => capPower),
                next.Codes(directions, _ => capPower)
            );
        }

        Candidate best = Best(identified.Select(pair => (pair.Key, pair.Value.Codes)));
        return (
            best,
            identified[best].Codes,
            identified[candidates[0]].Codes,
            [
                .. candidates.Select(candidate => new CandidateResult(
                    candidate.Name,
                    candidate.RotationsDeg,
                    identified.TryGetValue(candidate, out var found)
                        ? found.Codes.MinGainDb
                        : guesses[candidate].GainDb,
                    Measured: identified.ContainsKey(candidate) || glanced.Contains(candidate),
                    Chosen: candidate == best
                )),
            ]
        );
    }

    /// <summary>
    /// The highest gain that meets the cap, or else the least excess. The first, unrotated, wins a tie.
    /// </summary>
    public static Candidate Best(IEnumerable<(Candidate Candidate, CodeDesign Codes)> designs) =>
        designs
            .Select(
                (design, i) =>
                    (
                        design.Candidate,
                        Rank: (design.Codes.CapsMet ? design.Codes.MinGainDb : -1000 - design.Codes.ExcessDb)
                            + (i == 0 ? NothingDb : 0)
                    )
            )
            .MaxBy(design => design.Rank)
            .Candidate;

    private void Glance(Candidate[] candidates, int readingsAfter)
    {
        experiment.Begin(
            new("comparison", "comparing rotations"),
            (candidates.Length * directions.Signals.Length * GlanceRampsTurns.Length * sampler.Repeats) + readingsAfter
        );
        foreach (double signal in directions.Signals.Order())
        {
            foreach (Candidate candidate in candidates.OrderBy(candidate => candidate.CommandsDeg.Average()))
            {
                Complex[] model = array.Responses(signal, candidate.CommandsDeg);
                foreach (double turns in GlanceRampsTurns)
                {
                    int[] phases =
                    [
                        .. model.Select(
                            (response, n) =>
                                Shifters.Nearest(
                                    array.Channels[n].Shifter,
                                    (2 * Math.PI * turns * n / model.Length) - response.Phase
                                )
                        ),
                    ];
                    candidate.At(signal).Read(phases, sampler.Open);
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
        // Every candidate gets the same draws, so that chance does not rank them.
        var rng = new Rng(Draws);
        double likeliest = candidate.IdealGainDb(
            directions,
            direction => candidate.At(direction).Responses,
            _ => capPower
        );
        double[] drawn =
        [
            .. Enumerable
                .Range(0, Draws)
                .Select(_ =>
                    candidate.IdealGainDb(directions, direction => candidate.At(direction).Fit.Draw(rng), _ => capPower)
                ),
        ];
        double guess = (likeliest + drawn.Average()) / 2;
        guesses[candidate] = (guess, Math.Sqrt(drawn.Average(gain => Math.Pow(gain - guess, 2))) + 0.01);
    }

    /// <summary>
    /// A guess errs as those of like rotations did, so each identification also corrects, and firms up, its neighbours.
    /// </summary>
    private Candidate? MostPromising(Candidate[] candidates)
    {
        if (identified.Count >= MostIdentified)
            return null;
        Candidate[] known = [.. identified.Keys];
        var errors = new GaussianFit(
            [.. known.Select(candidate => identified[candidate].IdealDb - guesses[candidate].GainDb)],
            (i, j) => Covariance(known[i], known[j]) + (i == j ? 0.05 * 0.05 : 0)
        );
        double best = identified
            .Values.Where(found => found.Codes.CapsMet)
            .Select(found => found.IdealDb)
            .DefaultIfEmpty(double.NegativeInfinity)
            .Max();
        (Candidate? candidate, double hope) = candidates
            .Except(known)
            .Select(other =>
            {
                (double error, double doubt) = errors.Infer(i => Covariance(known[i], other), Covariance(other, other));
                return (
                    (Candidate?)other,
                    Hope: guesses[other].GainDb + error + doubt + (2 * Math.Max(doubt - SmallDoubtDb, 0))
                );
            })
            .DefaultIfEmpty()
            .MaxBy(promise => promise.Hope);

        // The first rotated candidate need only be able to win, so that "rotation gained nothing" is measured, not
        // guessed.
        return hope > best + (known.Length == 1 ? NothingDb : WorthDb) ? candidate : null;

        double Covariance(Candidate one, Candidate other) =>
            guesses[one].DoubtDb
            * guesses[other].DoubtDb
            * (0.5 + Math.Exp(-0.5 * Math.Pow(one.DistanceDeg(other) / LikeDeg, 2)));
    }
}
