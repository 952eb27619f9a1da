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

    // An update of the posterior costs the cube of the readings, which is what bounds the effort.
    private const double LeastEffort = 0.1;
    private const double MostEffort = 10;

    // Samples for each element and direction that a run usually takes, for its first estimate of progress.
    private const int UsualPowerSamples = 12;
    private const int UsualPhaseSamples = 6;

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
        if (options.Effort is not (>= LeastEffort and <= MostEffort))
        {
            throw new InputException(
                Invariant($"A run's effort must be from {LeastEffort} to {MostEffort}, not {options.Effort}.")
            );
        }

        if (options.Effort != 1 && (options.OpenLoop || options.Design is not null))
        {
            throw new InputException(
                "The effort buys poses, and an open loop or a given design tries none. Leave it out."
            );
        }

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
        var run = new BeamRun(experiment, calibration, options);
        var choice = new BeamChoice(run.setup, options);
        ChosenBeam best = choice.ByModel();
        return new ModelBeam(run.array.Beam(best.Visit.Pose, best.Codes), choice.Ideal());
    }

    private RunResult Run()
    {
        experiment.Begin(new("design", "designing"), UsualReadings + CheckReadings);
        IReadOnlyList<Complex>? weights = options.Design?.Weights;
        Design? ideal = weights is null ? new BeamChoice(setup, options).Ideal() : null;
        if (!options.OpenLoop)
            LookForChanges();
        var chooser = new BeamChoice(setup, options);
        ChosenBeam choice = options.OpenLoop ? chooser.ByModel() : chooser.ByMeasurement(CheckReadings);
        Beam beam = array.Beam(choice.Visit.Pose, choice.Codes);
        ResponsesToward responses = choice.Visit.ResponsesThrough(choice.Codes);

        PatternPoint[] pattern =
        [
            .. Source
                .Tour([
                    .. Enumerable
                        .Range(0, (180 * PointsPerDeg) + 1)
                        .Select(step => Source.At((double)step / PointsPerDeg)),
                    .. directions.Checked,
                ])
                .Select(Point),
        ];
        experiment.Announce(new PredictionFixed(beam, pattern));
        experiment.CapDbm = Units.Db(setup.CapPower * array.UnitGainPower(beam.Codes));
        var verification = new Verification(setup, beam, options);
        DirectionResult[] results = Check(verification, Point, choice.Codes, responses);
        if (options.OpenLoop && results.Any(result => result.Verdict == Verdict.Fail))
            LookForChanges();
        experiment.Leave(new Setting(directions.Checked[^1], beam.Pose, beam.Codes));

        var account = new RunAccount(setup, options, results, verification)
        {
            Ideal = ideal,
            Choice = choice,
            PointingUncertaintyDb =
                options.Scheme == Scheme.Fixed ? RotationGain.PointingUncertaintyDb(setup, choice.Visit) : null,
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
            RotationGainDb = choice.Gained?.GainDb,
            RotationGainUncertaintyDb = choice.Gained?.UncertaintyDb,
            FurtherGainDb = choice.FurtherGainDb,
            PointingUncertaintyDb = account.PointingUncertaintyDb,
            Candidates = choice.Candidates,
            Pattern = pattern,
            IsotropicDbm = array.IsotropicDbm,
            Tries = choice.Tries,
            Outliers = setup.Sampler.Outliers,
            Responses = options.OpenLoop ? null : GivenWeights.Export(setup, choice.Visit),
        };

        PatternPoint Point(Source source) =>
            new(
                source.AzimuthDeg,
                ideal?.GainDb(source.AzimuthDeg) ?? options.Design!.ModelGainDb(array.Layout.Array, source.AzimuthDeg),
                array.GainDb(responses(source), choice.Codes)
            );
    }

    /// <summary>
    /// The probe visits the directions in rising order. The results are in the scene's order, signals first.
    /// </summary>
    private DirectionResult[] Check(
        Verification verification,
        Func<Source, PatternPoint> pointAt,
        Codes codes,
        ResponsesToward responses
    )
    {
        experiment.Begin(Stage.Verification, CheckReadings);
        List<DirectionResult> results = [];
        foreach (Source source in directions.Checked)
        {
            double incoherent = setup.Array.Channels.IncoherentPower(responses(source), codes);
            foreach (Role role in Enum.GetValues<Role>().Where(role => Of(role).Contains(source)))
                results.Add(verification.Measure(pointAt(source), role, incoherent));
        }

        return
        [
            .. results
                .OrderBy(result => result.Role)
                .ThenBy(result => Array.IndexOf(Of(result.Role), Source.At(result.AngleDeg))),
        ];

        Source[] Of(Role role) => role == Role.Signal ? directions.Signals : directions.Guarded;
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
