using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Calibrates a rig from power readings alone: surveys it, fits, looks for wiring faults, and validates on fresh
/// readings.
/// </summary>
internal sealed class Calibrator
{
    /// <summary>
    /// A fit that misses fresh readings by more than this share of the field, beyond noise, cannot place a null.
    /// </summary>
    private const double MostExcess = 0.07;
    private const double MostError = 0.2;
    private const int KnownAntennaReadings = 16;

    private readonly Experiment experiment;
    private readonly RigLayout layout;
    private readonly CalibrationParts parts;
    private readonly Calibration? previous;
    private readonly PosePlan plan;
    private readonly Survey survey;

    private Calibrator(Experiment experiment, CalibrationParts parts, Calibration? previous)
    {
        this.experiment = experiment;
        layout = experiment.Layout;
        this.parts = parts;
        this.previous = previous;
        plan = new PosePlan(layout, parts);
        survey = new Survey(experiment, plan, parts.HasFlag(CalibrationParts.Channels));
    }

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
                ? new CalibrationResult(Verdict.Pass, previous, [], [], [], 0)
                : new Calibrator(experiment, options.Parts, previous).Run();
        return options.KnownAntennaDbi is { } gain && result.Calibration is { } calibration
            ? WithKnownAntenna(experiment, result, calibration, gain)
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

        if (options.KnownAntennaDbi is not (null or (>= -30 and <= 60)))
            throw new InputException("The known antenna's gain must be from -30 to 60 dBi.");
    }

    private static CalibrationResult WithKnownAntenna(
        Experiment experiment,
        CalibrationResult result,
        Calibration calibration,
        double gainDbi
    )
    {
        experiment.Begin(Stage.KnownAntenna, KnownAntennaReadings);
        var sampler = new Sampler(experiment);
        var setting = new Setting(
            new PosePlan(experiment.Layout, 0).Home,
            new int[experiment.Layout.Count],
            sampler.Open
        );
        experiment.Ask(
            Invariant(
                $"Put the {gainDbi:0.##} dBi antenna at the array's centre, facing the probe at broadside, "
                    + $"and connect it to the receiver in place of the array."
            ),
            setting
        );
        double levelDbm = Units.Db(sampler.Powers(setting, KnownAntennaReadings).Average());
        experiment.Ask(Resumption.ConnectTheArray, setting);
        if (levelDbm < calibration.Receiver.FloorDbm.Value + 15)
        {
            string reason = Invariant(
                $"The known antenna reads {levelDbm:0.0} dBm, within 15 dB of the floor, "
                    + $"so the reference was left as it was. Check its cable."
            );
            return result with
            {
                Verdict = Verdict.Fail,
                Reasons = [.. result.Reasons, reason],
                Readings = experiment.Readings,
            };
        }

        var isotropic = new Estimate(
            levelDbm - gainDbi,
            calibration.Receiver.NoiseDb.Value / Math.Sqrt(KnownAntennaReadings)
        );
        double shift = calibration.Receiver.IsotropicDbm.Value - isotropic.Value;
        return result with
        {
            Calibration = calibration with
            {
                Receiver = calibration.Receiver with
                {
                    IsotropicDbm = isotropic,
                    IsotropicSource = IsotropicSource.KnownAntenna,
                },
                Elements =
                [
                    .. calibration.Elements.Select(element =>
                        element with
                        {
                            GainDb = element.GainDb with { Value = element.GainDb.Value + shift },
                        }
                    ),
                ],
            },
            Reasons =
            [
                .. result.Reasons,
                Invariant(
                    $"By the known antenna, a 0 dBi antenna reads {isotropic.Value:0.00} dBm. "
                        + $"Gains now count every loss in the array's channels."
                ),
            ],
            Readings = experiment.Readings,
        };
    }

    private CalibrationResult Run()
    {
        if (survey.WhyDeaf() is { } deaf)
            return Refused(deaf, [], []);

        ChannelTables? tables = null;
        if (parts.HasFlag(CalibrationParts.Channels))
        {
            survey.ReadChannels();
            tables = new ChannelTables(layout, survey, experiment.Cancellation);
        }

        IReadOnlyList<Channel> channels = tables?.Channels ?? new CalibratedArray(layout, previous!).Channels;
        double tableError = tables?.RoughTableError ?? previous!.TableError;
        PoseReading home = Fit(
            plan.Home,
            [.. survey.AtHome.Where(survey.IsPlain)],
            tables?.Responses ?? CalibrationCheck.Responses(previous!.References[0]),
            channels,
            tableError
        );
        bool[] dead = ChannelFaults.Dead(layout, home.Fit.Responses);
        survey.ReadFloor(channels, home.Fit.Responses);
        foreach ((int element, int bit) in tables is null ? [] : ChannelFaults.DoubtfulBits(layout, channels, dead))
            survey.ReadBit(channels, home.Fit.Responses, element, bit);
        List<PoseReading> poses =
        [
            home,
            .. survey.ReadPoses(channels, survey.Noise(tableError), pose => Expected(home, pose)),
        ];
        (Timed[] heldOutHome, Timed[] heldOutTurned) = survey.ReadHeldOut(poses.Skip(1).Any(IsTurned));

        var wiring = new Wiring(layout, [home, .. poses.Skip(1).Where(reading => reading.Fit.Fits)], dead);
        List<Finding> findings = [.. ChannelFaults.OfDead(layout, dead)];
        Func<Complex[], Complex[]> corrected = responses => responses;
        ChannelSpread[]? spreads = null;
        if (tables is not null)
        {
            if (wiring.Mirrored)
            {
                tables.Mirror();
                corrected = tables.Mirrored;
            }

            (spreads, tableError) = tables.Finish();
            channels = tables.Channels;
            findings.AddRange(ChannelFaults.OfTables(layout, tables.Channels, spreads, dead));
        }

        poses =
        [
            .. poses.Select(reading =>
                Fit(reading.Pose, reading.Samples, corrected(reading.Fit.Responses), channels, tableError)
            ),
        ];

        // The receiver alone keeps the previous responses, so those are what must still hold.
        Complex[] atHome =
            parts == CalibrationParts.Receiver
                ? CalibrationCheck.Responses(previous!.References[0])
                : poses[0].Fit.Responses;
        Agreement agreement = Agreement.Of(
            survey
                .Steady(heldOutHome)
                .Select(sample => (atHome, sample))
                .Concat(survey.Steady(heldOutTurned).Select(sample => (poses.Last(IsTurned).Fit.Responses, sample))),
            channels,
            survey.Noise(0)
        );
        if (WhyPoor(agreement, poses) is { } poor)
            return Refused(poor, [], agreement.Residuals);
        if (wiring.Findings().ToArray() is [_, ..] tangles)
            return Refused("The wiring is not as the rig file says.", [.. findings, .. tangles], agreement.Residuals);

        poses = [poses[0], .. poses.Skip(1).Where(reading => reading.Fit.Fits)];
        if (
            !parts.HasFlag(CalibrationParts.Rotators)
            && RotatorFaults.Since(previous, poses[0], poses.Skip(1).FirstOrDefault(IsTurned), dead) is { } slipped
        )
        {
            return Refused(
                "The rotators were not to be measured, and what is known of them no longer holds.",
                [slipped],
                agreement.Residuals
            );
        }

        int[] senses = parts.HasFlag(CalibrationParts.Rotators)
            ? RotatorFaults.Senses(layout, poses, dead)
            : [.. dead.Select(_ => 1)];
        findings.AddRange(RotatorFaults.Findings(senses));
        var record = new CalibrationDraft(layout, parts, previous, survey)
        {
            Date = experiment.LastTime,
            Channels = channels,
            Spreads = spreads,
            TableError = Math.Max(tableError, Math.Sqrt(2) * agreement.Excess),
            Dead = dead,
            References = [poses[0], .. poses.Skip(1).Where(IsTurned)],
            Findings = findings,
        };
        Calibration calibration = record.Finish(
            parts == CalibrationParts.Receiver
                ? null
                : new ElementFit(layout, poses, dead, senses, parts, previous, experiment.Cancellation)
        );
        return new CalibrationResult(
            findings.Count == 0 ? Verdict.Pass : Verdict.Fail,
            calibration,
            [.. Reasons(calibration, agreement, findings)],
            findings,
            agreement.Residuals,
            experiment.Readings
        );
    }

    private static string? WhyPoor(Agreement agreement, List<PoseReading> poses)
    {
        int unfitted = poses.Count(reading => !reading.Fit.Fits);
        if (agreement.Excess > MostExcess || agreement.Error > MostError || agreement.Expected > MostExcess * 1.5)
        {
            return Invariant(
                    $"The fit misses fresh readings by {100 * agreement.Error:0.0}% of the field, "
                        + $"which is too much to place a null. "
                )
                + "Look for a loose cable, a receiver near its floor or overloaded, other transmitters, "
                + "people moving nearby, or wrong bits or step_db in the rig file.";
        }

        return unfitted > (poses.Count + 1) / 3
            ? $"The readings at {unfitted} of {poses.Count} poses fit no set of responses. "
                + "Look for parts that still move or ring after arrival, and raise settle_ms."
            : null;
    }

    private IEnumerable<string> Reasons(Calibration calibration, Agreement agreement, List<Finding> findings)
    {
        yield return Invariant(
            $"The fit predicts {agreement.Residuals.Count} fresh readings within {100 * agreement.Error:0.0}% "
                + $"of the field; noise alone would give {100 * agreement.Expected:0.0}%."
        );
        if (findings.Count > 0)
            yield return "The rig has faults. The calibration is kept, and works around them.";
        if (calibration.Misfit > 0.03)
        {
            yield return Invariant(
                $"Responses lie {100 * calibration.Misfit:0}% from the model of lone elements, mostly through "
                    + $"coupling. That blurs the estimates of each element; a run measures its way around it."
            );
        }
        if (
            calibration.Elements.Count(element => !element.Dead) == 2
            && layout.Channels.All(channel => channel.Attenuator.Count == 1)
        )
        {
            yield return "Two elements without attenuators read the same whichever is the stronger, "
                + "so their gains and rotator figures may be exchanged.";
        }
        if (RotatorFaults.Unwatched(calibration) is [_, ..] unwatched)
        {
            yield return $"Turning changes the level of {Words.Elements(unwatched)} so little that later checks may "
                + "not notice a jam.";
        }
        if (
            previous?.Receiver.IsotropicSource == IsotropicSource.KnownAntenna
            && calibration.Receiver.IsotropicSource != IsotropicSource.KnownAntenna
        )
        {
            yield return "The received level has changed since the known antenna was read, so that reference is dropped. "
                + "Read it again.";
        }

        if (survey.Sampler.Repeats > 1)
            yield return $"The receiver's noise called for averaging {survey.Sampler.Repeats} readings at each setting.";
        if (calibration.Receiver.IsotropicSource == IsotropicSource.Assumed)
        {
            yield return "The rig file gives no isotropic_dbm, so gains are relative: "
                + "they assume the pattern's peak gain and channels without loss.";
        }
    }

    private bool IsTurned(PoseReading reading) => PosePlan.Same(reading.Pose, plan.Turned);

    /// <summary>
    /// The lone model's change from home, with a spread wide enough for any coupling or wiring fault.
    /// </summary>
    private ResponsePrior Expected(PoseReading home, Pose pose) =>
        ResponsePrior.Around(
            [
                .. layout.Array.Elements.Select(
                    (element, n) =>
                        home.Fit.Responses[n]
                        * element.Response(pose.ProbeDeg, pose.RotationsDeg[n])
                        / Complex.FromPolarCoordinates(
                            Units.AmplitudeOfDb(element.Pattern.PeakGainDbi),
                            element.Response(home.Pose.ProbeDeg, home.Pose.RotationsDeg[n]).Phase
                        )
                ),
            ],
            0.7 * Math.Sqrt(home.Fit.Responses.Average(Units.Power))
        );

    private PoseReading Fit(
        Pose pose,
        IReadOnlyList<Timed> samples,
        Complex[] start,
        IReadOnlyList<Channel> channels,
        double tableError
    ) =>
        new(
            pose,
            samples,
            ResponseFit.Solve(
                ResponsePrior.Around(start, Math.Sqrt(start.Average(Units.Power))),
                channels,
                survey.Steady(samples),
                survey.Noise(tableError),
                start,
                experiment.Cancellation
            )
        );

    private CalibrationResult Refused(
        string reason,
        IReadOnlyList<Finding> findings,
        IReadOnlyList<Residual> validation
    ) =>
        new(
            Verdict.Fail,
            null,
            [reason, previous is null ? "No calibration was stored." : "The previous calibration stays in use."],
            findings,
            validation,
            experiment.Readings
        );
}
