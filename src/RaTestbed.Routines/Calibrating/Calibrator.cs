using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Calibrates a rig: surveys it, fits, looks for wiring faults, and validates on fresh readings.</summary>
internal sealed class Calibrator
{
    /// <summary>
    /// A fit that misses by this share of the field predicts no beam within a run's tolerance, and cannot serve.
    /// </summary>
    private const double MostError = 0.2;

    /// <summary>While too many poses do not fit, the error that is allowed to them rises by this factor.</summary>
    private const double RoughnessStep = 1.5;

    /// <summary>
    /// A pose's responses are expected within this share of the model's: room for any coupling or wiring fault.
    /// </summary>
    private const double PoseSpread = 0.7;

    /// <summary>The run-up of a calibration's moves. It takes up any backlash that a usable rotator has.</summary>
    private const double RunUpDeg = 25;

    // Every real antenna lies within these.
    private const double LeastAntennaDbi = -30;
    private const double MostAntennaDbi = 60;

    private readonly Experiment experiment;
    private readonly RigLayout layout;
    private readonly CalibrationParts parts;
    private readonly Calibration? previous;
    private readonly PosePlan plan;
    private readonly Survey survey;
    private readonly Sampler sampler;
    private ChannelTables? tables;

    private Calibrator(Experiment experiment, CalibrationParts parts, Calibration? previous)
    {
        this.experiment = experiment;
        this.parts = parts;
        this.previous = previous;
        layout = experiment.Layout;
        plan = new PosePlan(layout, parts);
        bool withChannels = parts.HasFlag(CalibrationParts.Channels);
        sampler = withChannels
            ? new Sampler(experiment)
            : new CalibratedArray(layout, previous!).Sampler(experiment, averaging: false);
        experiment.LeastApproachDeg = RunUpDeg;
        survey = new Survey(sampler, plan, withChannels);
    }

    private FrontEnd Channels => tables?.Channels ?? new CalibratedArray(layout, previous!).Channels;

    private double TableError => tables?.TableError ?? previous!.TableError;

    /// <param name="experiment">The rig and the job's journal.</param>
    /// <param name="options">What to measure.</param>
    /// <param name="previous">Gives the parts that are not measured. One that does not fit the rig is not used.</param>
    public static CalibrationResult Calibrate(Experiment experiment, CalibrateOptions options, Calibration? previous)
    {
        previous = previous?.WhyUnusable(experiment.Layout) is null ? previous : null;
        CheckInput(options, previous);
        if (options.KnownAntennaDbi is not null)
            _ = experiment.Operator;
        CalibrationResult result =
            options.Parts == 0
                ? new CalibrationResult(Verdict.Pass, previous, [], [], [], 0) { Outliers = [] }
                : new Calibrator(experiment, options.Parts, previous).Run();
        if (options.KnownAntennaDbi is { } gainDbi && result.Calibration is not null)
            result = KnownAntennaSurvey.Read(experiment, result, result.Calibration, gainDbi);
        if (result.Calibration is not { } kept)
            return result;
        result = result with
        {
            Reasons = [.. result.Reasons, .. CalibrationAccount.OfWholeJob(result, kept, previous)],
        };
        return RangeAssessment.Of(new CalibratedArray(experiment.Layout, kept), experiment.Cancellation) is { } range
            ? result with
            {
                Range = range,
                Reasons = [.. result.Reasons, CalibrationAccount.Of(range)],
            }
            : result;
    }

    /// <summary>Throws, before anything moves, where these parts cannot be measured.</summary>
    public static void CheckInput(CalibrateOptions options, Calibration? usable)
    {
        if (usable is null && !options.Parts.HasFlag(CalibrationParts.Channels))
        {
            throw new InputException(
                "The other parts are measured through the channels, and this rig's have not been calibrated. "
                    + "Calibrate the channels too."
            );
        }
        if (options.KnownAntennaDbi is not (null or (>= LeastAntennaDbi and <= MostAntennaDbi)))
        {
            throw new InputException(
                Invariant($"The known antenna's gain must be from {LeastAntennaDbi} to {MostAntennaDbi} dBi.")
            );
        }
    }

    private static bool MostlyFit(List<PoseResponses> poses) =>
        poses.Count(pose => !pose.Fit.Fits) <= (poses.Count + 1) / 3;

    private CalibrationResult Run()
    {
        if (parts.HasFlag(CalibrationParts.Channels) && FirstLook.AllInverted(survey) is { } allInverted)
            return Refused("The attenuators are not as the rig file says.", [allInverted], []);
        if (FirstLook.WhyDeaf(survey) is { } deaf)
            return Refused(deaf, [], []);
        if (parts.HasFlag(CalibrationParts.Channels))
        {
            Complex[] rough = ChannelTables.Scan(survey, passes: 0).Responses;
            if (FirstLook.SomeInverted(survey, rough) is { } inverted)
                return Refused("The attenuators are not as the rig file says.", [inverted], []);
            tables = new ChannelTables(survey, rough, layout.IsotropicDbm ?? previous?.Receiver.Law?.AnchorDbm);
        }

        FrontEnd channels = Channels;
        PoseResponses home = Fit(
            plan.Home,
            survey.PlainAtHome,
            tables?.Responses ?? previous!.References[0].Responses(),
            TableError
        );
        bool[] dead = ChannelFaults.Dead(layout, home.Fit.Responses);
        Sentinels? sentinels = null;
        if (tables is null)
        {
            survey.LeakPower = new CalibratedArray(layout, previous!).Noise.LeakPower;
            survey.ReadFloor(channels, home.Fit.Responses);
        }
        else
        {
            foreach (ShifterBit bit in ChannelFaults.DoubtfulBits(layout, channels, dead))
                survey.ReadBit(channels, home.Fit.Responses, bit);
            sentinels = new Sentinels(survey, home, channels, survey.Noise(TableError));
        }

        List<PoseResponses> poses =
        [
            home,
            .. survey.ReadPoses(channels, survey.Noise(TableError), pose => Expected(home, pose)),
        ];
        RawSample[][] heldOut = survey.ReadHeldOut(
            References(poses),
            channels,
            survey.Noise(2 * TableError),
            sentinels
        );
        return Conclude(poses, heldOut, dead, sentinels);
    }

    /// <summary>Fits everything again now that all is read, and decides whether the result can serve.</summary>
    private CalibrationResult Conclude(
        List<PoseResponses> poses,
        RawSample[][] heldOut,
        bool[] dead,
        Sentinels? sentinels
    )
    {
        var wiring = new Wiring(layout, Fitting(poses), dead);
        List<Finding> findings = [.. ChannelFaults.OfDead(layout, dead)];
        Complex[][] starts = [.. poses.Select(pose => pose.Fit.Responses)];
        if (tables is not null)
        {
            if (wiring.Mirrored)
            {
                starts = [.. starts.Select(tables.Mirrored)];
                tables.Mirror();
            }

            tables.Finish();
            int? trueSign = sampler.UsesPhase && experiment.PhaseSignIsKnown ? sampler.PhaseSign : null;
            findings.AddRange(ChannelFaults.OfTables(layout, tables.Channels, tables.Spreads, dead, trueSign));
            tables.Shrink();
        }

        double tableError = TableError;
        poses = Refit();
        while (!MostlyFit(poses) && tableError < MostError)
        {
            tableError = RoughnessStep * Math.Max(tableError, survey.Noise(0).LevelNoise);
            poses = Refit();
        }

        // The receiver alone keeps the previous responses, so those are what must still hold.
        PoseResponses[] references = References(poses);
        Complex[][] expected =
            parts == CalibrationParts.Receiver
                ? [previous!.References[0].Responses()]
                : [.. references.Select(pose => pose.Fit.Responses)];
        var validation = new Validation(survey, Channels, expected, heldOut);
        Agreement agreement = validation.Agreement;
        if (WhyUseless(agreement, poses) is { } useless)
            return Refused(useless, [], agreement.Residuals);
        if (wiring.Findings().ToArray() is [_, ..] tangles)
            return Refused("The wiring is not as the rig file says.", [.. findings, .. tangles], agreement.Residuals);
        poses = Fitting(poses);
        bool withRotators = parts.HasFlag(CalibrationParts.Rotators);
        if (!withRotators && RotatorFaults.Since(previous, References(poses), dead) is { } slipped)
        {
            return Refused(
                "The rotators were not to be measured, and what is known of them no longer holds.",
                [slipped],
                agreement.Residuals
            );
        }
        int[] senses = withRotators ? RotatorFaults.Senses(layout, poses, dead) : [.. dead.Select(_ => 1)];
        findings.AddRange(RotatorFaults.Findings(senses));

        RangeConditions? conditions = Conditions(sentinels, references);
        if (tables is not null)
            conditions = validation.WithUnseenDrift(conditions!, tableError);
        var draft = new CalibrationDraft(layout, parts, previous, survey)
        {
            Date = experiment.LastTime,
            Tables = tables,
            TableError = validation.Roughness(conditions, tableError),
            Conditions = conditions,
            Dead = dead,
            References = References(poses),
            Findings = findings,
        };
        ElementFit? elements =
            parts == CalibrationParts.Receiver
                ? null
                : new ElementFit(layout, poses, dead, senses, parts, previous, experiment.Cancellation);
        Calibration calibration = draft.Finish(elements);
        string[] reasons =
        [
            .. CalibrationAccount.Of(new CalibratedArray(layout, calibration), sampler, agreement),
            .. wiring.Doubts(),
            .. withRotators ? RotatorFaults.Doubts(layout, poses, dead, calibration.Misfit) : [],
            .. elements?.Doubts ?? [],
        ];
        return new CalibrationResult(
            findings.Count == 0 ? Verdict.Pass : Verdict.Fail,
            calibration,
            reasons,
            findings,
            agreement.Residuals,
            experiment.Readings
        )
        {
            Outliers = sampler.Outliers,
        };

        List<PoseResponses> Refit() =>
            [.. poses.Zip(starts, (pose, start) => Fit(pose.Geometry, pose.Samples, start, tableError))];
    }

    private RangeConditions? Conditions(Sentinels? sentinels, PoseResponses[] references)
    {
        double referenceError = references.Select(pose => pose.Fit.RelativeUncertainty).RootMeanSquare();
        double outlierShare = (double)sampler.Outliers.Count / experiment.Readings;
        if (tables is null || sentinels is null)
        {
            return previous!.Conditions is { } kept && parts != CalibrationParts.Receiver
                ? kept with
                {
                    ReferenceError = referenceError,
                    OutlierShare = outlierShare,
                }
                : previous.Conditions;
        }

        return new RangeConditions(
            tables.StateError,
            sentinels.Repeatability,
            sentinels.Drift,
            referenceError,
            survey.LeakPower > 0 ? Units.Db(survey.LeakPower) : null,
            survey.Drift.DbPerReading,
            outlierShare
        );
    }

    private static string? WhyUseless(Agreement agreement, List<PoseResponses> poses)
    {
        if (agreement.Error > MostError)
        {
            return Invariant(
                $"The fit misses fresh readings by {100 * agreement.Error:0.0}% of the field, "
                    + $"which is too much to place a null. Look for a loose cable, a receiver near its floor or "
                    + $"overloaded, other transmitters, people moving nearby, "
                    + $"or wrong bits or step_db in the rig file."
            );
        }
        return MostlyFit(poses)
            ? null
            : $"The readings at {poses.Count(pose => !pose.Fit.Fits)} of {poses.Count} poses fit no set of "
                + "responses. Look for parts that still move or ring after arrival, and raise settle_ms.";
    }

    /// <summary>Home, and each other pose whose readings fit.</summary>
    private static List<PoseResponses> Fitting(List<PoseResponses> poses) =>
        [poses[0], .. poses.Skip(1).Where(pose => pose.Fit.Fits)];

    /// <summary>Home, and the turned pose if it is among these.</summary>
    private PoseResponses[] References(List<PoseResponses> poses) =>
        [poses[0], .. poses.Skip(1).Where(pose => pose.Geometry == plan.Turned)];

    /// <summary>The lone model's change from home.</summary>
    private ResponsePrior Expected(PoseResponses home, Geometry pose)
    {
        Complex[] responses = home.Fit.Responses;
        return ResponsePrior.Around(
            [.. layout.Array.Elements.Select(Moved)],
            PoseSpread * Math.Sqrt(responses.Average(Units.Power))
        );

        Complex Moved(Element element, int n)
        {
            double homePhase = element.Response(home.Source, home.Pose.RotationsDeg[n]).Phase;
            var atHome = Complex.FromPolarCoordinates(Units.AmplitudeOfDb(element.Pattern.PeakGainDbi), homePhase);
            return responses[n] * element.Response(pose.Source, pose.Pose.RotationsDeg[n]) / atHome;
        }
    }

    private PoseResponses Fit(Geometry pose, IReadOnlyList<RawSample> samples, Complex[] start, double tableError)
    {
        var prior = ResponsePrior.Around(start, Math.Sqrt(start.Average(Units.Power)));
        return new(
            pose,
            samples,
            ResponseFit.Solve(
                prior,
                Channels,
                survey.Steady(samples),
                survey.Noise(tableError),
                start,
                experiment.Cancellation
            )
        );
    }

    private CalibrationResult Refused(
        string reason,
        IReadOnlyList<Finding> findings,
        IReadOnlyList<Residual> validation
    )
    {
        string kept = previous is null ? "No calibration was stored." : "The previous calibration stays in use.";
        return new(
            Verdict.Fail,
            null,
            [reason, .. Caveats.OfOutliers(sampler).Texts(), kept],
            findings,
            validation,
            experiment.Readings
        )
        {
            Outliers = sampler.Outliers,
        };
    }
}
