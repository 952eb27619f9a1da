using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// The main job: design, identify the array as it is, choose rotations and codes, and check the beam with fresh
/// readings.
/// </summary>
internal sealed class BeamRun
{
    private const double CommonStepDeg = 15;
    private const double AlikeDeg = 3;
    private const double MostToleranceDb = 20;

    private readonly Experiment experiment;
    private readonly CalibratedArray array;
    private readonly RunOptions options;
    private readonly Directions directions;
    private readonly Sampler sampler;
    private readonly double capPower;
    private IReadOnlyList<Finding> changes = [];

    private BeamRun(Experiment experiment, Calibration calibration, RunOptions options)
    {
        this.experiment = experiment;
        this.options = options;
        array = new CalibratedArray(experiment.Layout, calibration);
        directions = new Directions(experiment.Layout, options.Scene);
        capPower = Units.PowerOfDb(options.Scene.CapDb);
        sampler = array.Sampler(experiment);
    }

    private int CheckReadings =>
        Verification.FirstReadings * (directions.Signals.Length + directions.Guarded.Length) * sampler.Repeats;

    /// <summary>Throws, before anything moves, for a run that this rig cannot try.</summary>
    public static void CheckInput(RigLayout layout, RunOptions options)
    {
        Directions.CheckReach(layout, new Directions(layout, options.Scene).Identified);
        if (options.ToleranceDb is not (> 0 and <= MostToleranceDb))
            throw new InputException(Invariant($"The tolerance must be above 0 and at most {MostToleranceDb} dB."));
    }

    public static RunResult Run(Experiment experiment, Calibration calibration, RunOptions options)
    {
        CheckInput(experiment.Layout, options);
        return new BeamRun(experiment, calibration, options).Run();
    }

    /// <summary>The calibrated model's own beam for a scene, and the ideal model's design. Takes no readings.</summary>
    public static (Beam Beam, Design Ideal) OpenLoopBeam(Experiment experiment, Calibration calibration, Scene scene)
    {
        var run = new BeamRun(experiment, calibration, new RunOptions(scene, OpenLoop: true));
        (Candidate best, CodeDesign codes, _, _) = run.ChooseByModel();
        return (best.Beam(codes), run.Solve(experiment.Layout.Array));
    }

    private RunResult Run()
    {
        int count = experiment.Layout.Count;
        experiment.Begin(
            new("design", "designing"),
            (options.OpenLoop ? 0 : 8 * count * directions.Identified.Length * sampler.Repeats) + CheckReadings
        );
        Design ideal = Solve(experiment.Layout.Array);
        (Candidate best, CodeDesign codes, CodeDesign unrotated, CandidateResult[] candidates) = options.OpenLoop
            ? ChooseByModel()
            : ChooseByMeasurement();
        double rotationGainDb = codes.MinGainDb - unrotated.MinGainDb;
        if (!options.OpenLoop)
            codes = new Refinement(array, sampler, directions, capPower, best).Design(codes, CheckReadings);

        Beam beam = best.Beam(codes);
        Func<double, Complex[]> responses = best.Responses();
        (double Angle, Role Role)[] targets =
        [
            .. directions.Signals.Select(angle => (angle, Role.Signal)),
            .. directions.Guarded.Select(angle => (angle, Role.Interferer)),
        ];
        Dictionary<double, PatternPoint> pattern = Enumerable
            .Range(0, 361)
            .Select(half => half / 2.0)
            .Union(targets.Select(target => target.Angle))
            .Order()
            .ToDictionary(
                angle => angle,
                angle => new PatternPoint(angle, ideal.GainDb(angle), array.GainDb(responses(angle), beam))
            );
        experiment.Announce(new PredictionFixed(beam, [.. pattern.Values]));

        experiment.Begin(Stage.Verification, CheckReadings);
        var verification = new Verification(array, sampler, beam, options);
        var measured = targets
            .OrderBy(target => target.Angle)
            .ToDictionary(
                target => target,
                target =>
                    verification.Measure(
                        target.Angle,
                        target.Role,
                        ideal.GainDb(target.Angle),
                        pattern[target.Angle].PredictedDb
                    )
            );
        DirectionResult[] results = [.. targets.Select(target => measured[target])];
        if (options.OpenLoop && results.Any(result => result.Verdict == Verdict.Fail))
            changes = LookForChanges();
        experiment.Leave(
            new Setting(
                new Pose(targets.Max(target => target.Angle), beam.CommandedDeg),
                beam.PhaseCodes,
                beam.AttenuatorCodes
            )
        );

        var account = new RunAccount(array, options, results, changes, verification);
        return new RunResult
        {
            Verdict = account.Verdict,
            Reasons = [.. account.Reasons(ideal)],
            Warnings = [.. account.Warnings(ideal, unrotated, experiment.Unconfirmed)],
            Findings = [.. changes, .. array.Calibration.Findings],
            Readings = experiment.Readings,
            Scene = options.Scene,
            ToleranceDb = options.ToleranceDb,
            OpenLoop = options.OpenLoop,
            Directions = results,
            Beam = beam,
            RotationGainDb = rotationGainDb,
            Candidates = candidates,
            Pattern = [.. pattern.Values],
            IsotropicDbm = array.IsotropicDbm,
        };
    }

    private Design Solve(ArrayModel model)
    {
        Design design = Solver.Solve(
            model,
            options.Scene,
            new SolveOptions { Method = options.PaperMethod ? SolveMethod.Paper : SolveMethod.Best },
            experiment.Cancellation
        );
        experiment.Cancellation.ThrowIfCancellationRequested();
        return design;
    }

    private IReadOnlyList<Finding> LookForChanges()
    {
        experiment.Begin(
            new("calibration_check", "checking the calibration"),
            options.OpenLoop ? 12 : 8 * experiment.Layout.Count * directions.Identified.Length * sampler.Repeats
        );
        return CalibrationCheck.Check(sampler, array, quick: true).Findings;
    }

    private (Candidate, CodeDesign, CodeDesign, CandidateResult[]) ChooseByMeasurement()
    {
        changes = LookForChanges();
        IReadOnlyList<double> optimum = Solve(array.Model).RotationsDeg;
        List<Candidate> candidates = Candidates([
            ("the model's optimum", optimum),
            .. Enumerable
                .Range(-5, 11)
                .Select(step => step * CommonStepDeg)
                .Select(angle => (Invariant($"all at {angle:0} degrees"), Common(angle))),
            ("half the model's optimum", [.. optimum.Select(angle => angle / 2)]),
        ]);
        int after =
            (Refinement.RoundReadings(experiment.Layout.Count) * directions.Identified.Length * sampler.Repeats)
            + CheckReadings;
        return new RotationSearch(array, sampler, directions, capPower).Choose(candidates, after);
    }

    /// <summary>
    /// The margin is what the calibration's noise calls for. Coupling is not allowed for: showing its effect is what an
    /// open loop is for.
    /// </summary>
    private (Candidate, CodeDesign, CodeDesign, CandidateResult[]) ChooseByModel()
    {
        double error =
            3
            * double.Hypot(array.Noise.TableError, Math.Min(array.Calibration.Misfit, 0.01))
            * Units.AmplitudeOfDb(array.Model.Elements.Max(element => element.Pattern.PeakGainDbi));
        double cap = Math.Pow(Math.Max((0.95 * Math.Sqrt(capPower)) - error, 0.3 * Math.Sqrt(capPower)), 2);
        (Candidate Candidate, CodeDesign Codes)[] designs =
        [
            .. Candidates([("the model's optimum", Solve(array.Model).RotationsDeg)])
                .Select(candidate => (candidate, candidate.Codes(directions, _ => cap))),
        ];
        Candidate best = RotationSearch.Best(designs);
        return (
            best,
            designs.First(design => design.Candidate == best).Codes,
            designs[0].Codes,
            [
                .. designs.Select(design => new CandidateResult(
                    design.Candidate.Name,
                    design.Candidate.RotationsDeg,
                    design.Codes.MinGainDb,
                    Measured: false,
                    Chosen: design.Candidate == best
                )),
            ]
        );
    }

    private IReadOnlyList<double> Common(double degrees) => [.. Enumerable.Repeat(degrees, experiment.Layout.Count)];

    /// <summary>Unrotated first, then those of the others that the rig can tell from all before them.</summary>
    private List<Candidate> Candidates(IEnumerable<(string Name, IReadOnlyList<double> RotationsDeg)> others)
    {
        List<Candidate> candidates = [new("unrotated", Common(0), array, sampler, changes)];
        foreach (
            Candidate candidate in others.Select(other => new Candidate(
                other.Name,
                other.RotationsDeg,
                array,
                sampler,
                changes
            ))
        )
        {
            if (candidates.All(earlier => earlier.DistanceDeg(candidate) > AlikeDeg))
                candidates.Add(candidate);
        }

        return candidates;
    }
}
