using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Turns the fits into a calibration in users' units, with what was not measured kept from the previous one.
/// </summary>
internal sealed class CalibrationDraft(RigLayout layout, CalibrationParts parts, Calibration? previous, Survey survey)
{
    /// <summary>A known antenna's reference is kept while the array reads within this of what it did.</summary>
    private const double SameLevelDb = 0.2;

    // Of a dead channel nothing is known: this is the standard deviation of a uniform phase, and as wide a level.
    private const double UnknownPhaseDeg = 104;
    private const double UnknownLevelDb = 30;

    public required DateTimeOffset Date { get; init; }

    /// <summary>Null where the channels were not measured.</summary>
    public required ChannelTables? Tables { get; init; }

    public required double TableError { get; init; }

    public required RangeConditions? Conditions { get; init; }

    public required bool[] Dead { get; init; }

    public required IReadOnlyList<PoseResponses> References { get; init; }

    public required IReadOnlyList<Finding> Findings { get; init; }

    /// <param name="fit">Null where only the receiver was measured.</param>
    public Calibration Finish(ElementFit? fit)
    {
        ReceiverCalibration receiver = Receiver(fit);
        if (fit is null)
            return previous! with { Receiver = receiver };
        bool withPoses = (parts & (CalibrationParts.Rotators | CalibrationParts.Patterns)) != 0;
        return new Calibration
        {
            Date = Tables is null ? previous!.Date : Date,
            Rig = layout.Name,
            FrequencyHz = layout.FrequencyHz,
            Traits = layout.Traits,
            Receiver = receiver,
            Elements = [.. Enumerable.Range(0, layout.Count).Select(n => Element(n, fit, receiver))],
            Misfit = withPoses ? fit.Misfit : Math.Max(fit.Misfit, previous?.Misfit ?? 0),
            TableError = TableError,
            Conditions = Conditions,
            References = [.. References.Select(Reference)],
            Findings = [.. Findings, .. previous?.Findings.Where(finding => !WasSought(finding.Kind)) ?? []],
        };
    }

    private static ReferencePose Reference(PoseResponses at) =>
        new(
            at.Source.AzimuthDeg,
            at.Pose.RotationsDeg,
            [.. at.Fit.Responses.Select(Units.Db)],
            [.. at.Fit.Responses.Select(Units.PhaseDeg)]
        );

    private static Departure[] Departures(StateTable fitted, StateTable nominal, LogSpread[] spreads) =>
        [
            .. spreads.Select(
                (spread, state) =>
                    new Departure(
                        new Estimate(Units.Db(fitted[state] / nominal[state]), spread.Level * Units.DbPerNeper),
                        new Estimate(
                            Units.PhaseDeg(fitted[state] / nominal[state]),
                            double.RadiansToDegrees(spread.Phase)
                        )
                    )
            ),
        ];

    private bool WasSought(FindingKind kind) =>
        kind switch
        {
            FindingKind.JammedRotator or FindingKind.ReversedRotator => parts.HasFlag(CalibrationParts.Rotators),
            FindingKind.DeadChannel => true,
            _ => Tables is not null,
        };

    private ReceiverCalibration Receiver(ElementFit? fit)
    {
        Sampler sampler = survey.Sampler;
        var floor = new Estimate(Units.Db(survey.Noise(0).FloorPower), FloorSurvey.UncertaintyDb);
        var receiver = new ReceiverCalibration(
            survey.Drift.NoiseDb,
            floor,
            survey.Drift.DriftDb,
            default,
            IsotropicSource.Assumed
        )
        {
            Law = sampler.Law,
            Phase = sampler.UsesPhase
                ? new(sampler.PhaseSign < 0, double.RadiansToDegrees(survey.Drift.PhaseNoise))
                : null,
        };
        if (fit is null || KnownAntennaHolds())
        {
            return receiver with
            {
                IsotropicDbm = previous!.Receiver.IsotropicDbm,
                IsotropicSource = previous.Receiver.IsotropicSource,
            };
        }
        if (layout.IsotropicDbm is { } given)
            return receiver with { IsotropicDbm = new Estimate(given, 0), IsotropicSource = IsotropicSource.RigFile };
        Estimate[] levels =
        [
            .. Enumerable.Range(0, layout.Count).Where(n => !Dead[n]).Select(n => fit.Channel(n).GainDb),
        ];
        double uncertainty = levels.Select(level => level.Uncertainty).RootMeanSquare() / Math.Sqrt(levels.Length);
        return receiver with { IsotropicDbm = new Estimate(levels.Average(level => level.Value), uncertainty) };
    }

    private bool KnownAntennaHolds() =>
        previous?.Receiver.IsotropicSource == IsotropicSource.KnownAntenna
        && Math.Abs(
            References[0]
                .Fit.Responses.Zip(previous.References[0].LevelsDbm, (now, then) => Units.Db(now) - then)
                .Median()
        ) < SameLevelDb;

    /// <summary>The channel, with the error that all poses share through the shifter's table.</summary>
    private Departure Channel(int n, ElementFit fit)
    {
        (Estimate level, Estimate phase) = fit.Channel(n);
        LogSpread table = Tables?.Spreads[n].MeanShifter ?? new LogSpread(TableError, TableError);
        return new(level.Widened(table.Level * Units.DbPerNeper), phase.Widened(double.RadiansToDegrees(table.Phase)));
    }

    private ElementCalibration Element(int n, ElementFit fit, ReceiverCalibration receiver)
    {
        Channel nominal = layout.Channels[n];
        Channel? fitted = Tables?.Channels[n];
        var element = new ElementCalibration
        {
            Dead = Dead[n],
            GainDb = default,
            PhaseDeg = default,
            ShifterErrors = fitted is null
                ? previous!.Elements[n].ShifterErrors
                : Departures(fitted.Shifter, nominal.Shifter, Tables!.Spreads[n].Shifter),
            AttenuatorErrors = fitted is null
                ? previous!.Elements[n].AttenuatorErrors
                : Departures(fitted.Attenuator, nominal.Attenuator, Tables!.Spreads[n].Attenuator),
            Rotator = null,
            Pattern = [],
        };
        double isotropicDbm = receiver.IsotropicDbm.Value;
        Complex response = References[0].Fit.Responses[n];
        if (Dead[n])
        {
            double leftDb = Units.Db(response) - isotropicDbm - layout.Array.Elements[n].Pattern.PeakGainDbi;
            double doubtDb = Math.Min(References[0].Fit.LogUncertainty(n).Level * Units.DbPerNeper, UnknownLevelDb);
            return element with { GainDb = new Estimate(leftDb, doubtDb), PhaseDeg = new Estimate(0, UnknownPhaseDeg) };
        }

        int first = Array.IndexOf(Dead, false);
        (Estimate level, Estimate phase) = Channel(n, fit);
        Estimate origin = Channel(first, fit).PhaseDeg;
        double lawDb = receiver.Law?.At(Units.Db(response)).UncertaintyDb ?? 0;
        return element with
        {
            GainDb = new Estimate(level.Value - isotropicDbm, level.Uncertainty).Widened(lawDb),
            PhaseDeg = new Estimate(
                Units.WrapDeg(phase.Value - origin.Value),
                n == first ? 0 : double.Hypot(phase.Uncertainty, origin.Uncertainty)
            ),
            Rotator = fit.Rotator(n),
            Pattern = fit.Pattern(n),
        };
    }
}
