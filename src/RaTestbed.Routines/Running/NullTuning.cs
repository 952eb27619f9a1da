using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// The codes that a run will check, the responses as they are for those codes, and how many were tried.
/// </summary>
internal sealed record TunedDesign(CodeDesign Codes, ResponsesToward Responses, int Tries);

/// <summary>
/// Reads a design toward each interferer, and improves it by measurement while it misses the cap. Errors of single
/// states and a leak are fixed, so a design's true field can be learnt where no table holds it. Its size is read, and
/// its phase is inferred from the readings of nearby codes. Each round tries codes that would meet the cap for phases
/// drawn from that posterior (Thompson sampling), and one design with other states altogether.
/// </summary>
internal sealed class NullTuning(RunSetup setup, Candidate candidate, Refinement refinement)
{
    /// <summary>The budget: with the first design, 25 tries.</summary>
    private const int MostRounds = 6;
    private const int NearbyInRound = 3;

    /// <summary>
    /// A design that passes gets up to this many rounds while its spare depth costs more gain than this.
    /// </summary>
    private const int RoundsForGain = 3;
    private const double WasteDb = 0.2;

    /// <summary>A loss against the first design that is more than a run's usual tolerance.</summary>
    private const double DearDb = 0.7;

    /// <summary>Nearby codes aim at this share of the passing amplitude, which leaves room for a wrong phase.</summary>
    private const double AimShare = 0.9;

    /// <summary>Codes that the model puts this many of its errors over the limit are beyond tuning.</summary>
    private const double Hopeless = 2;

    private const int PhaseGrid = 180;

    /// <summary>
    /// Readings weigh by Student's t with this many degrees of freedom, so that a bad one rules out no phase.
    /// </summary>
    private const double TailFreedom = 5;

    /// <summary>With rough tables, a design is read so many times toward each signal.</summary>
    private const int SignalSamples = 3;

    private static readonly Stage Tuning = new("tuning", "tuning the nulls");

    private readonly double[] guarded = [.. setup.Directions.Guarded.Order()];
    private readonly List<Trial> trials = [];
    private ResponsesToward responses = candidate.Responses();

    public TunedDesign Tune(CodeDesign first, int readingsAfter)
    {
        if (guarded.Length > 0 && !guarded.Any(direction => IsHopeless(first, direction)))
            Search(first, readingsAfter);
        CodeDesign codes = trials.Count > 1 ? Best().Codes : first;
        if (setup.Array.Noise.IsRough)
            ReadSignals(codes, readingsAfter);
        return new TunedDesign(codes, trials.Count > 1 ? AsRead(Best()) : responses, Math.Max(trials.Count, 1));
    }

    private static bool AreSame(CodeDesign one, CodeDesign other) =>
        one.PhaseCodes.SequenceEqual(other.PhaseCodes) && one.AttenuatorCodes.SequenceEqual(other.AttenuatorCodes);

    private void Search(CodeDesign first, int readingsAfter)
    {
        Complex[][] signals = [.. setup.Directions.Signals.Select(signal => responses(signal))];
        Try([first], readingsAfter);
        for (
            int round = 1;
            round <= MostRounds && (Centre().Excess > 1 || (round <= RoundsForGain && WastesGain(Centre())));
            round++
        )
        {
            Trial centre = Centre();
            var nearby = new NearbyCodes(setup, centre.Codes);
            CodeDesign Drawn() => nearby.Best(signals, [.. guarded.Select((_, d) => DrawAim(centre, nearby, d))]);
            CodeDesign[] near = Untried([.. Enumerable.Range(0, NearbyInRound).Select(_ => Drawn())]);

            // In a very deep null every step is too coarse, and designs of other states take the nearby ones' places.
            int others = centre.Excess > 1 ? 1 + NearbyInRound - near.Length : 1;
            Try(
                [
                    .. near,
                    .. Enumerable.Range(0, others).Select(k => refinement.Another(first, round + (k * MostRounds))),
                ],
                readingsAfter
            );
        }
    }

    /// <summary>The chosen states' own errors move the signals too, so the prediction gets readings of them.</summary>
    private void ReadSignals(CodeDesign codes, int readingsAfter)
    {
        setup.Experiment.Begin(
            Tuning,
            (SignalSamples * setup.Directions.Signals.Length * setup.Sampler.Repeats) + readingsAfter
        );
        foreach (Identification known in setup.Directions.Signals.Order().Select(candidate.At))
        {
            for (int sample = 0; sample < SignalSamples; sample++)
                known.Read(codes.PhaseCodes, codes.AttenuatorCodes);
            known.Complete(0, 0, double.PositiveInfinity);
        }

        responses = candidate.Responses();
    }

    private Complex Field(CodeDesign codes, double direction) =>
        Fields.Sum(responses(direction), setup.Transfers(codes));

    private double Passing(CodeDesign codes, double direction) => setup.PassingAmplitude(codes, responses(direction));

    private bool IsHopeless(CodeDesign codes, double direction) =>
        Passing(codes, direction) == 0
        || Field(codes, direction).Magnitude
            > Passing(codes, direction) + (Hopeless * refinement.FieldError(codes, direction));

    private bool WastesGain(Trial trial)
    {
        double unit = setup.Array.UnitGainPower(trial.Codes.AttenuatorCodes);
        double aimedDb = GainDb(direction => AimShare * Passing(trial.Codes, direction));
        return aimedDb - GainDb(direction => trial.Amplitudes[Array.IndexOf(guarded, direction)]) > WasteDb;

        double GainDb(Func<double, double> amplitudeAt) =>
            candidate.IdealGainDb(responses, direction => Math.Pow(amplitudeAt(direction), 2) / unit);
    }

    /// <summary>The most gain among those that pass, or else the least excess.</summary>
    private static Trial BestOf(List<Trial> some) =>
        some.Where(trial => trial.Excess <= 1).MaxBy(trial => trial.MinGainDb) ?? some.MinBy(trial => trial.Excess)!;

    private Trial Best() => BestOf(trials);

    /// <summary>The design to improve on. One that passes by giving up much gain is only a last resort.</summary>
    private Trial Centre() => BestOf([.. trials.Where(trial => trial.MinGainDb >= trials[0].MinGainDb - DearDb)]);

    private CodeDesign[] Untried(CodeDesign[] designs) =>
        [
            .. designs.Where(
                (codes, i) =>
                    !trials.Select(trial => trial.Codes).Concat(designs[..i]).Any(other => AreSame(codes, other))
            ),
        ];

    /// <summary>All designs are read in one direction before the probe goes on to the next.</summary>
    private void Try(CodeDesign[] designs, int readingsAfter)
    {
        CodeDesign[] fresh = Untried(designs);
        setup.Experiment.Begin(Tuning, (fresh.Length * guarded.Length * setup.Sampler.Repeats) + readingsAfter);
        double[][] byDirection =
        [
            .. guarded.Select(direction => fresh.Select(codes => Amplitude(codes, direction)).ToArray()),
        ];
        foreach ((int i, CodeDesign codes) in fresh.Index())
        {
            double[] amplitudes = [.. byDirection.Select(read => read[i])];
            double excess = guarded
                .Select((direction, d) => amplitudes[d] / (Passing(codes, direction) + double.Epsilon))
                .Max();
            double minGainDb = setup.Directions.Signals.Min(signal =>
                setup.Array.GainDb(responses(signal), candidate.Beam(codes))
            );
            trials.Add(new Trial(codes, amplitudes, excess, minGainDb));
        }
    }

    private double Amplitude(CodeDesign codes, double direction)
    {
        Sampler sampler = setup.Sampler;
        RawSample sample = sampler.ReadAlone(
            new Setting(new Pose(direction, candidate.CommandsDeg), codes.PhaseCodes, codes.AttenuatorCodes)
        );
        return sampler.Corrected(sample).Amplitude;
    }

    /// <summary>
    /// Draws the centre's field in one direction: its size as read, and its phase from the posterior.
    /// </summary>
    private NullAim DrawAim(Trial centre, NearbyCodes nearby, int d)
    {
        Complex[] toward = responses(guarded[d]);
        Complex modelled = Field(centre.Codes, guarded[d]);
        double error = refinement.FieldError(centre.Codes, guarded[d]);
        FieldChange[] changes = [.. trials.Select(trial => nearby.Change(trial.Codes, toward))];
        Complex[] fields =
        [
            .. Enumerable
                .Range(0, PhaseGrid)
                .Select(k => Complex.FromPolarCoordinates(centre.Amplitudes[d], Math.Tau * k / PhaseGrid)),
        ];

        // The largest of the log probabilities, each plus Gumbel noise, is a draw from them.
        Rng rng = setup.Experiment.Rng;
        Complex drawn = fields.MaxBy(field =>
            LogProbability(field) - Math.Log(-Math.Log(rng.Uniform() + double.Epsilon))
        );
        double aim = AimShare * Passing(centre.Codes, guarded[d]);
        return new NullAim(toward, drawn, aim * aim / setup.Array.UnitGainPower(centre.Codes.AttenuatorCodes));

        double LogProbability(Complex field) =>
            LogStudent((field - modelled).Magnitude, error * error / 2)
            + trials
                .Select(
                    (trial, i) =>
                    {
                        double noise = setup
                            .Array.Noise.OfReceiver(Math.Pow(trial.Amplitudes[d], 2), setup.Sampler.Repeats)
                            .Along;
                        return LogStudent(
                            (field + changes[i].Field).Magnitude - trial.Amplitudes[d],
                            (changes[i].Variance / 2) + (2 * noise)
                        );
                    }
                )
                .Sum();

        static double LogStudent(double miss, double variance) =>
            -(TailFreedom + 1) / 2 * Math.Log(1 + (miss * miss / variance / TailFreedom));
    }

    /// <summary>The responses, changed as little as will give the amplitudes that these codes read.</summary>
    private ResponsesToward AsRead(Trial trial)
    {
        Complex[] transfers = setup.Transfers(trial.Codes);
        Dictionary<double, Complex[]> known = setup.Directions.Signals.ToDictionary(
            signal => signal,
            signal => responses(signal)
        );
        foreach ((double direction, double amplitude) in guarded.Zip(trial.Amplitudes))
        {
            Complex field = Field(trial.Codes, direction);
            Complex missing =
                (Complex.FromPolarCoordinates(amplitude, field.Phase) - field) / transfers.Sum(Units.Power);
            known[direction] =
            [
                .. responses(direction)
                    .Zip(transfers, (response, transfer) => response + (missing * Complex.Conjugate(transfer))),
            ];
        }

        return ResponseMap.Through(responses, known, setup.Array.Layout.Array);
    }

    /// <param name="Codes">What was set.</param>
    /// <param name="Amplitudes">What it read in each guarded direction.</param>
    /// <param name="Excess">The worst of those over its passing amplitude.</param>
    /// <param name="MinGainDb">Its weakest signal, by the identified responses.</param>
    private sealed record Trial(CodeDesign Codes, double[] Amplitudes, double Excess, double MinGainDb);
}
