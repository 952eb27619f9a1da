using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>A beam from the calibration alone, and the ideal model's design for the same scene.</summary>
internal sealed record ModelBeam(Beam Beam, Design Ideal);

/// <summary>
/// The main job: design, identify the array as it is, choose rotations and codes, and check the beam with fresh
/// readings.
/// </summary>
internal sealed class BeamRun
{
    private const double MostToleranceDb = 20;

    // Samples for each element and direction that a run usually takes, for its first estimate of progress.
    private const int UsualPowerSamples = 8;
    private const int UsualPhaseSamples = 4;

    /// <summary>The stored pattern has this many points to a degree, which draws the lobes of 64 elements.</summary>
    private const int PointsPerDeg = 2;

    private readonly Experiment experiment;
    private readonly CalibratedArray array;
    private readonly RunOptions options;
    private readonly ProbeDirections directions;
    private RunSetup setup;

    private BeamRun(Experiment experiment, Calibration calibration, RunOptions options)
    {
        this.experiment = experiment;
        this.options = options;
        array = new CalibratedArray(experiment.Layout, calibration);
        directions = new ProbeDirections(experiment.Layout, options.Scene);
        var uncertainty = new GainUncertainty(array, () => experiment.Readings);
        setup = new RunSetup(
            array,
            array.Sampler(experiment),
            directions,
            Units.PowerOfDb(options.Scene.CapDb),
            RigChanges.None,
            uncertainty
        );
    }

    private int CheckReadings =>
        Verification.FirstReadings * (directions.Signals.Length + directions.Guarded.Length) * setup.Sampler.Repeats;

    private int UsualReadings =>
        options.OpenLoop
            ? 0
            : setup.InEachDirection(
                (array.Calibration.Receiver.Phase is null ? UsualPowerSamples : UsualPhaseSamples) * array.Layout.Count
            );

    /// <summary>Throws, before anything moves, for a run that this rig cannot try.</summary>
    public static void CheckInput(RigLayout layout, RunOptions options)
    {
        ProbeDirections.CheckReach(layout, new ProbeDirections(layout, options.Scene).Identified);
        if (options.ToleranceDb is not (> 0 and <= MostToleranceDb))
            throw new InputException(Invariant($"The tolerance must be above 0 and at most {MostToleranceDb} dB."));
        if (options.Scheme is not (Scheme.Rotatable or Scheme.Fixed))
            throw new InputException("A rig's antennas cannot be made isotropic. Give the scheme ra or foa.");
        if (options is { Design: not null, Scheme: Scheme.Fixed })
        {
            throw new InputException(
                "A design gives its own rotations, so it cannot have the scheme foa. "
                    + "Leave the scheme out; or the design, for the fixed baseline that `compare` subtracts."
            );
        }
        options.Design?.Check(layout);
    }

    public static RunResult Run(Experiment experiment, Calibration calibration, RunOptions options)
    {
        CheckInput(experiment.Layout, options);
        return new BeamRun(experiment, calibration, options).Run();
    }

    /// <summary>Takes no readings.</summary>
    public static ModelBeam OpenLoopBeam(Experiment experiment, Calibration calibration, Scene scene, Scheme scheme)
    {
        var options = new RunOptions(scene, OpenLoop: true) { Scheme = scheme };
        var choice = new BeamChoice(new BeamRun(experiment, calibration, options).setup, options);
        CandidateDesign best = choice.ByModel().Best;
        return new ModelBeam(best.Candidate.Beam(best.Codes), choice.Ideal());
    }

    private RunResult Run()
    {
        experiment.Begin(new("design", "designing"), UsualReadings + CheckReadings);
        IReadOnlyList<Complex>? weights = options.Design?.Weights;
        Design? ideal = weights is null ? new BeamChoice(setup, options).Ideal() : null;
        if (!options.OpenLoop)
            LookForChanges();
        var chooser = new BeamChoice(setup, options);
        RotationChoice choice = options.OpenLoop
            ? chooser.ByModel()
            : chooser.ByMeasurement(setup.InEachDirection(Refinement.RoundSamples(setup)) + CheckReadings);
        Candidate candidate = choice.Best.Candidate;
        var tuned = new TunedDesign(choice.Best.Codes, candidate.Responses(), Tries: 1);
        Estimate? gained = null;
        if (!options.OpenLoop && weights is null)
        {
            var refinement = new Refinement(setup, candidate);
            CodeDesign codes = refinement.Design(choice.Best.Codes, CheckReadings);
            tuned = new NullTuning(setup, candidate, refinement).Tune(codes, CheckReadings);
            if (choice.Unrotated is { } unrotated)
                gained = RotationGain.Of(setup, choice.Best, unrotated, refinement.HeldUnder(tuned));
        }

        Beam beam = candidate.Beam(tuned.Codes);
        double[] checkedDeg = [.. directions.Signals.Union(directions.Guarded).Order()];
        PatternPoint[] pattern =
        [
            .. Enumerable
                .Range(0, (180 * PointsPerDeg) + 1)
                .Select(step => (double)step / PointsPerDeg)
                .Union(checkedDeg)
                .Order()
                .Select(Point),
        ];
        experiment.Announce(new PredictionFixed(beam, pattern));
        var verification = new Verification(setup, beam, options);
        DirectionResult[] results = Check(verification, checkedDeg.Select(Point), tuned);
        if (options.OpenLoop && results.Any(result => result.Verdict == Verdict.Fail))
            LookForChanges();
        experiment.Leave(
            new Setting(new Pose(checkedDeg[^1], beam.CommandedDeg), beam.PhaseCodes, beam.AttenuatorCodes)
        );

        var account = new RunAccount(setup, options, results, verification)
        {
            Ideal = ideal,
            Choice = choice,
            Tries = tuned.Tries,
            PointingUncertaintyDb =
                options.Scheme == Scheme.Fixed ? RotationGain.PointingUncertaintyDb(setup, candidate) : null,
        };
        return new RunResult
        {
            Verdict = account.Verdict,
            Reasons = account.Reasons,
            Notices = account.Notices,
            Findings = [.. setup.Changes.Findings, .. array.Calibration.Findings],
            Readings = experiment.Readings,
            Scene = options.Scene,
            ToleranceDb = options.ToleranceDb,
            OpenLoop = options.OpenLoop,
            Directions = results,
            Beam = beam,
            RotationGainDb = gained?.Value ?? choice.GainDb,
            RotationGainUncertaintyDb = gained?.Uncertainty,
            PointingUncertaintyDb = account.PointingUncertaintyDb,
            Candidates = choice.Compared,
            Pattern = pattern,
            IsotropicDbm = array.IsotropicDbm,
            Tries = tuned.Tries,
            Outliers = setup.Sampler.Outliers,
            Responses = options.OpenLoop ? null : GivenWeights.Export(setup, candidate),
        };

        PatternPoint Point(double angle) =>
            new(
                angle,
                ideal?.GainDb(angle) ?? options.Design!.ModelGainDb(array.Layout.Array, angle),
                array.GainDb(tuned.Responses(angle), beam)
            );
    }

    /// <summary>
    /// The probe visits the directions in rising order. The results are in the scene's order, signals first.
    /// </summary>
    private DirectionResult[] Check(Verification verification, IEnumerable<PatternPoint> points, TunedDesign tuned)
    {
        experiment.Begin(Stage.Verification, CheckReadings);
        List<DirectionResult> results = [];
        foreach (PatternPoint point in points)
        {
            double incoherent = Fields.Incoherent(tuned.Responses(point.AngleDeg), setup.Transfers(tuned.Codes));
            foreach (Role role in Enum.GetValues<Role>().Where(role => Of(role).Contains(point.AngleDeg)))
                results.Add(verification.Measure(point, role, incoherent));
        }

        return
        [
            .. results.OrderBy(result => result.Role).ThenBy(result => Array.IndexOf(Of(result.Role), result.AngleDeg)),
        ];

        double[] Of(Role role) => role == Role.Signal ? directions.Signals : directions.Guarded;
    }

    private void LookForChanges()
    {
        experiment.Begin(
            new("calibration_check", "checking the calibration"),
            options.OpenLoop ? CheckReadings : UsualReadings
        );
        RigChanges changes = new CalibrationCheck(setup.Sampler, array).Quick();
        setup = setup with
        {
            Changes = changes,
            Uncertainty = new GainUncertainty(array, changes.LevelDb, () => experiment.Readings),
        };
    }
}
