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

    public required DateTimeOffset Date { get; init; }

    public required IReadOnlyList<Channel> Channels { get; init; }

    /// <summary>Null where the channels were not measured.</summary>
    public required ChannelSpread[]? Spreads { get; init; }

    public required double TableError { get; init; }

    public required bool[] Dead { get; init; }

    public required IReadOnlyList<PoseReading> References { get; init; }

    public required IReadOnlyList<Finding> Findings { get; init; }

    /// <param name="fit">Null where only the receiver was measured.</param>
    public Calibration Finish(ElementFit? fit)
    {
        (Estimate isotropic, IsotropicSource source) = fit is null
            ? (previous!.Receiver.IsotropicDbm, previous.Receiver.IsotropicSource)
            : Isotropic(fit);
        var receiver = new ReceiverCalibration(
            survey.Drift.NoiseDb,
            new Estimate(Units.Db(survey.FloorPower), Survey.FloorUncertaintyDb),
            survey.Drift.DriftDb,
            isotropic,
            source
        );
        if (fit is null)
            return previous! with { Receiver = receiver };
        return new Calibration
        {
            Date = Spreads is null ? previous!.Date : Date,
            Rig = layout.Name,
            FrequencyHz = layout.FrequencyHz,
            Traits = layout.Traits,
            Receiver = receiver,
            Elements = [.. Enumerable.Range(0, layout.Count).Select(n => Element(n, fit, isotropic.Value))],
            Misfit =
                (parts & (CalibrationParts.Rotators | CalibrationParts.Patterns)) == 0
                    ? Math.Max(fit.Misfit, previous?.Misfit ?? 0)
                    : fit.Misfit,
            TableError = TableError,
            References =
            [
                .. References.Select(reading => new ReferencePose(
                    reading.Pose.ProbeDeg,
                    reading.Pose.RotationsDeg,
                    [.. reading.Fit.Responses.Select(Units.Db)],
                    [.. reading.Fit.Responses.Select(Units.PhaseDeg)]
                )),
            ],
            Findings = [.. Findings, .. previous?.Findings.Where(finding => !WasSought(finding.Kind)) ?? []],
        };
    }

    private static Departure[] Departures(StateTable fitted, StateTable nominal, LogSpread[] spreads) =>
        [
            .. spreads.Select(
                (spread, state) =>
                    new Departure(
                        new Estimate(Units.Db(fitted[state] / nominal[state]), spread.Level / PowerNoise.NepersPerDb),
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
            _ => Spreads is not null,
        };

    private (Estimate, IsotropicSource) Isotropic(ElementFit fit)
    {
        if (
            previous?.Receiver is { IsotropicSource: IsotropicSource.KnownAntenna } known
            && Math.Abs(
                References[0]
                    .Fit.Responses.Zip(previous.References[0].LevelsDbm, (now, then) => Units.Db(now) - then)
                    .Median()
            ) < SameLevelDb
        )
        {
            return (known.IsotropicDbm, IsotropicSource.KnownAntenna);
        }

        if (layout.IsotropicDbm is { } given)
            return (new Estimate(given, 0), IsotropicSource.RigFile);
        Estimate[] levels =
        [
            .. Enumerable
                .Range(0, layout.Count)
                .Where(n => !Dead[n])
                .Select(n => fit.Channel(n).Level.Times(1 / PowerNoise.NepersPerDb)),
        ];
        return (
            new Estimate(
                levels.Average(level => level.Value),
                Math.Sqrt(levels.Sum(level => Math.Pow(level.Uncertainty, 2))) / levels.Length
            ),
            IsotropicSource.Assumed
        );
    }

    /// <summary>
    /// The channel's phase in radians, with the error that all poses share through the shifter's table.
    /// </summary>
    private (Estimate Level, Estimate Phase) Channel(int n, ElementFit fit)
    {
        (Estimate level, Estimate phase) = fit.Channel(n);
        LogSpread table = Spreads?[n].MeanShifter ?? new LogSpread(TableError, TableError);
        return (
            level with
            {
                Uncertainty = double.Hypot(level.Uncertainty, table.Level),
            },
            phase with
            {
                Uncertainty = double.Hypot(phase.Uncertainty, table.Phase),
            }
        );
    }

    private ElementCalibration Element(int n, ElementFit fit, double isotropicDbm)
    {
        var element = new ElementCalibration
        {
            Dead = Dead[n],
            GainDb = default,
            PhaseDeg = default,
            ShifterErrors = Spreads is null
                ? previous!.Elements[n].ShifterErrors
                : Departures(Channels[n].Shifter, layout.Channels[n].Shifter, Spreads[n].Shifter),
            AttenuatorErrors = Spreads is null
                ? previous!.Elements[n].AttenuatorErrors
                : Departures(Channels[n].Attenuator, layout.Channels[n].Attenuator, Spreads[n].Attenuator),
            Rotator = null,
            Pattern = [],
        };
        if (Dead[n])
        {
            Complex response = References[0].Fit.Responses[n];
            double leftDb = Units.Db(response) - isotropicDbm - layout.Array.Elements[n].Pattern.PeakGainDbi;
            return element with
            {
                GainDb = new Estimate(
                    leftDb,
                    Math.Min(References[0].Fit.LogUncertainty(n).Level / PowerNoise.NepersPerDb, 30)
                ),
                PhaseDeg = new Estimate(0, 104),
            };
        }

        int first = Array.IndexOf(Dead, false);
        ((Estimate level, Estimate phase), Estimate origin) = (Channel(n, fit), Channel(first, fit).Phase);
        return element with
        {
            GainDb = new Estimate(
                (level.Value / PowerNoise.NepersPerDb) - isotropicDbm,
                level.Uncertainty / PowerNoise.NepersPerDb
            ),
            PhaseDeg = new Estimate(
                Units.WrapDeg(double.RadiansToDegrees(phase.Value - origin.Value)),
                n == first ? 0 : double.RadiansToDegrees(double.Hypot(phase.Uncertainty, origin.Uncertainty))
            ),
            Rotator = fit.Rotator(n),
            Pattern = fit.Pattern(n),
        };
    }
}
