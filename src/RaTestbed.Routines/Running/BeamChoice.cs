using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>The beam that a run will check, and how it was found.</summary>
/// <param name="Visit">Its rotations, and what is known of the array there.</param>
/// <param name="Codes">Its codes.</param>
/// <param name="AtBareCap">The best codes there that keep no margin under the cap.</param>
/// <param name="Candidates">The rotations that were compared.</param>
internal sealed record ChosenBeam(
    Visit Visit,
    Codes Codes,
    CodeDesign AtBareCap,
    IReadOnlyList<CandidateResult> Candidates
)
{
    /// <inheritdoc cref="RunResult.Tries"/>
    public int Tries { get; init; } = 1;

    /// <summary>Null where the user gave the rotations.</summary>
    public RotationGain? Gained { get; init; }

    /// <inheritdoc cref="RunResult.FurtherGainDb"/>
    public double? FurtherGainDb { get; init; }
}

/// <summary>
/// Settles a run's rotations and codes: the user's, the calibrated model's, or those that measure best.
/// </summary>
internal sealed class BeamChoice(RunSetup setup, RunOptions options)
{
    // An open loop keeps 5% and three deviations of the tables' error under the cap's amplitude, but aims no lower
    // than 30% of it. Of the misfit it allows for only as much as an uncoupled array shows. `LongChecks` counts how
    // often that passes.
    private const double OpenLoopShare = 0.95;
    private const double OpenLoopCoverage = 3;
    private const double OpenLoopLeastShare = 0.3;
    private const double UncoupledMisfit = 0.01;

    private readonly CalibratedArray array = setup.Array;
    private readonly RunPosterior posterior = new(setup);

    private bool Turns => options is { Design: null, Scheme: Scheme.Rotatable };

    /// <summary>The design for ideal, uncoupled elements that this run is compared with.</summary>
    public Design Ideal() =>
        Solve(
            options.Design is { } given ? Held(array.Layout.Array, given.RotationsDeg) : array.Layout.Array,
            options.Scheme
        );

    /// <summary>
    /// Takes no readings. Coupling is not allowed for: showing its effect is what an open loop is for.
    /// </summary>
    public ChosenBeam ByModel()
    {
        double peak = Units.AmplitudeOfDb(array.Model.Elements.Max(element => element.Pattern.PeakGainDbi));
        double error = peak * double.Hypot(array.Noise.TableError, Math.Min(array.Calibration.Misfit, UncoupledMisfit));
        double capAmplitude = Math.Sqrt(setup.CapPower);
        double aim = Math.Max(
            (OpenLoopShare * capAmplitude) - (OpenLoopCoverage * error),
            OpenLoopLeastShare * capAmplitude
        );
        Visit first = FirstVisit();
        if (Turns && ModelOptimum() is var optimum && !PoseSearch.AreAlike(optimum, first.Pose))
            posterior.Visit("the model's optimum", optimum);
        (Visit Visit, CodeDesign Codes)[] designs = [.. posterior.Visits.Select(visit => (visit, Designed(visit)))];

        // The highest gain that meets the cap, or else the least excess. The unrotated array wins a tie.
        (Visit best, CodeDesign codes) = designs.MaxBy(design =>
            (
                design.Codes.CapsMet,
                (design.Codes.CapsMet ? design.Codes.MinGainDb : -design.Codes.ExcessDb)
                    + (design.Visit == first ? PoseSearch.NothingDb : 0)
            )
        );
        return new(
            best,
            codes.Codes,
            codes,
            [.. designs.Select(design => Result(design.Visit, design.Codes.MinGainDb, design.Visit == best))]
        )
        {
            Gained = options.Design is null
                ? new(codes.MinGainDb - designs[0].Codes.MinGainDb, null, best == first || designs[0].Codes.CapsMet)
                : null,
        };

        CodeDesign Designed(Visit visit) =>
            options.Design?.Weights is { } weights
                ? GivenWeights.Codes(setup, visit, weights)
                : new Designer(setup, visit.Responses()).Codes(_ => aim * aim);
    }

    /// <summary>
    /// The loop of a run: a search designs on the posterior, and the readings that it asks for update that.
    /// </summary>
    public ChosenBeam ByMeasurement(int readingsAfter)
    {
        var poses = new PoseSearch(setup, posterior, options.Effort);
        Follow(Turns ? poses.Trials(FirstVisit(), ModelOptimum()) : [PoseSearch.Identifying(setup, FirstVisit())]);
        Visit visit = posterior.Visits[^1];
        if (options.Design?.Weights is { } weights)
        {
            CodeDesign rounded = GivenWeights.Codes(setup, visit, weights);
            return new(visit, rounded.Codes, rounded, [Result(visit, rounded.MinGainDb, chosen: true)]);
        }

        var tuning = new CodeTuning(setup, visit, Math.Max(options.Effort, 1));
        Follow(tuning.Trials());
        return new(visit, tuning.Best!, tuning.First, [.. posterior.Visits.GroupBy(one => one.Name).Select(Compared)])
        {
            Tries = tuning.Tries,
            Gained = options.Design is null
                ? RotationGain.Of(setup, visit, posterior.Visits[0], tuning.HeldUnder)
                : null,
            FurtherGainDb = poses.FurtherGainDb,
        };

        void Follow(IEnumerable<Trial> trials)
        {
            foreach (Trial trial in trials)
                trial.Read(setup, readingsAfter);
        }

        CandidateResult Compared(IEnumerable<Visit> same) =>
            Result(same.Last(), new Designer(setup, same.Last().Responses()).IdealGainDb(), same.Last() == visit);
    }

    private static CandidateResult Result(Visit visit, double gainDb, bool chosen) =>
        new(visit.Name, visit.RotationsDeg, gainDb, Measured: visit.Samples > 0, chosen);

    private static ArrayModel Held(ArrayModel model, IReadOnlyList<double> rotationsDeg) =>
        new(
            model.Elements.Zip(rotationsDeg, (element, angle) =>
                element with
                {
                    MinDeg = angle,
                    MaxDeg = angle,
                    StepDeg = 0,
                    SharedRotator = null,
                }
            )
        );

    private Visit FirstVisit() =>
        options.Design is { } given
            ? posterior.Visit("the design given", array.PoseFor(given.RotationsDeg))
            : posterior.Visit("unrotated", array.Unrotated);

    private Pose ModelOptimum() => array.PoseFor(Solve(array.Model, Scheme.Rotatable).RotationsDeg);

    private Design Solve(ArrayModel model, Scheme scheme)
    {
        var solve = new SolveOptions
        {
            Method = options.PaperMethod ? SolveMethod.Paper : SolveMethod.Best,
            Scheme = scheme,
        };
        Design design = Solver.Solve(model, options.Scene, solve, setup.Experiment.Cancellation);
        setup.Experiment.Cancellation.ThrowIfCancellationRequested();
        return design;
    }
}
