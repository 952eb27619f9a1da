using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Settles a run's rotations and first codes: the user's, the calibrated model's, or those that measure best.
/// </summary>
internal sealed class BeamChoice(RunSetup setup, RunOptions options)
{
    /// <summary>
    /// Common angles are tried every quarter of a beamwidth, out to where an element hears its neighbour's back.
    /// </summary>
    private const int CommonStepDeg = 15;
    private const int CommonReachDeg = 75;

    /// <summary>Rotations nearer than this, rms, differ by less gain than a run can measure.</summary>
    private const double AlikeDeg = 3;

    // An open loop keeps 5% and three deviations of the tables' error under the cap's amplitude, but aims no lower
    // than 30% of it. Of the misfit it allows for only as much as an uncoupled array shows.
    private const double OpenLoopShare = 0.95;
    private const double OpenLoopCoverage = 3;
    private const double OpenLoopLeastShare = 0.3;
    private const double UncoupledMisfit = 0.01;

    private readonly CalibratedArray array = setup.Array;

    /// <summary>The design for ideal, uncoupled elements that this run is compared with.</summary>
    public Design Ideal() =>
        Solve(
            options.Design is { } given ? Held(array.Layout.Array, given.RotationsDeg) : array.Layout.Array,
            options.Scheme
        );

    /// <summary>
    /// Takes no readings. Coupling is not allowed for: showing its effect is what an open loop is for.
    /// </summary>
    public RotationChoice ByModel()
    {
        double peak = Units.AmplitudeOfDb(array.Model.Elements.Max(element => element.Pattern.PeakGainDbi));
        double error = peak * double.Hypot(array.Noise.TableError, Math.Min(array.Calibration.Misfit, UncoupledMisfit));
        double capAmplitude = Math.Sqrt(setup.CapPower);
        double aim = Math.Max(
            (OpenLoopShare * capAmplitude) - (OpenLoopCoverage * error),
            OpenLoopLeastShare * capAmplitude
        );
        return RotationChoice.Among(
            [.. Candidates(withOthers: false).Select(candidate => Designed(candidate, aim * aim))],
            options.Design is null,
            measured: false
        );
    }

    public RotationChoice ByMeasurement(int readingsAfter)
    {
        List<Candidate> candidates = Candidates(withOthers: true);
        if (options.Design is null)
            return new RotationSearch(setup).Choose(candidates, readingsAfter);
        candidates[0].Identify(readingsAfter);
        return RotationChoice.Among([Designed(candidates[0], setup.CapPower)], firstIsUnrotated: false, measured: true);
    }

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

    private CandidateDesign Designed(Candidate candidate, double capPower) =>
        new(
            candidate,
            options.Design?.Weights is { } weights
                ? GivenWeights.Codes(setup, candidate, weights)
                : candidate.Codes(_ => capPower)
        );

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

    /// <summary>
    /// The user's rotations; or unrotated first, then those of the others that the rig can tell from all before them.
    /// </summary>
    private List<Candidate> Candidates(bool withOthers)
    {
        if (options.Design is { } given)
            return [new("the design given", given.RotationsDeg, setup)];
        List<Candidate> candidates = [new("unrotated", Common(0), setup)];
        if (options.Scheme == Scheme.Fixed)
            return candidates;
        IReadOnlyList<double> optimum = Solve(array.Model, Scheme.Rotatable).RotationsDeg;
        Add("the model's optimum", optimum);
        if (withOthers)
        {
            for (int angle = -CommonReachDeg; angle <= CommonReachDeg; angle += CommonStepDeg)
                Add(Invariant($"all at {angle} degrees"), Common(angle));
            Add("half the model's optimum", [.. optimum.Select(angle => angle / 2)]);
        }

        return candidates;

        void Add(string name, IReadOnlyList<double> rotationsDeg)
        {
            var candidate = new Candidate(name, rotationsDeg, setup);
            if (candidates.All(earlier => earlier.DistanceDeg(candidate) > AlikeDeg))
                candidates.Add(candidate);
        }
    }

    private double[] Common(double degrees) => [.. Enumerable.Repeat(degrees, array.Layout.Count)];
}
