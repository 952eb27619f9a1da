using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Says what limits a rig, for a beam at broadside. An rms error e in each response leaves a null at e^2 times the
/// elements' mean gain. Each cause is given the margin that a run needs over that, and the causes add as powers.
/// </summary>
internal static class RangeAssessment
{
    /// <summary>
    /// A check must see a null clear of what changes from one setting-up to the next.
    /// </summary>
    private const double CheckMarginDb = 8;

    /// <summary>
    /// The floor blurs the responses as well as the check, and a beam's attenuations lift it further.
    /// </summary>
    private const double FloorMarginDb = 12;

    /// <summary>A fixed error is tuned out by measurement, to about this far under its size in the simulator.</summary>
    private const double TuningGainDb = 5;

    /// <summary>The codes are searched for nulls this far to either side, under a cap that none can meet.</summary>
    private const double NullOffsetDeg = 35;
    private const double UnreachableDb = -100;

    /// <summary>An uncertainty above this spoils more papers than a null of 20 dB does.</summary>
    private const double PoorGainDb = 0.25;
    private const double FairNullDb = -20;

    /// <summary>
    /// A drift of fewer standard uncertainties may be the receiver's noise, which warming does not cure.
    /// </summary>
    private const double SureDrift = 3;

    /// <summary>
    /// Null for a calibration that has not measured the conditions, or an array that can make no null.
    /// </summary>
    public static RangeReport? Of(CalibratedArray array, CancellationToken cancellation)
    {
        int live = array.Model.Elements.Count(element => !element.Failed);
        if (array.Calibration.Conditions is not { } conditions || live < 2)
            return null;
        Complex[] home = array.Calibration.References[0].Responses();
        double unit = Units.PowerOfDb(array.IsotropicDbm) * live;
        double incoherent = home.Sum(Units.Power);
        double floorDbm = array.Calibration.Receiver.FloorDbm.Value;
        List<RangeLimit> limits =
        [
            new(
                LimitCause.Floor,
                floorDbm - Units.Db(unit) + FloorMarginDb,
                Invariant($"the receiver's floor, {floorDbm:0} dBm")
            ),
            new(LimitCause.CodeSteps, StepsDb(array, live, cancellation), "the steps of the shifters and attenuators"),
            new(
                LimitCause.StateErrors,
                NullDb(conditions.StateError) - TuningGainDb,
                Invariant($"errors of single states, {100 * conditions.StateError:0.0}% rms")
                    + (conditions.LeakDbm is null ? ", with any leak that is too weak to tell from them" : "")
            ),
            new(
                LimitCause.Repeatability,
                NullDb(conditions.Repeatability) + CheckMarginDb,
                Invariant($"a change of {100 * conditions.Repeatability:0.0}% rms when the rotators leave and return")
            ),
            new(
                LimitCause.Drift,
                NullDb(conditions.ChannelDrift),
                Invariant($"the channels' drift, {100 * conditions.ChannelDrift:0.0}% rms in half a calibration")
            ),
        ];
        if (conditions.LeakDbm is { } leakDbm)
        {
            limits.Add(
                new(
                    LimitCause.Leakage,
                    leakDbm - Units.Db(unit) - TuningGainDb,
                    Invariant($"a leak past the channels, {leakDbm:0} dBm")
                )
            );
        }
        limits = [.. limits.Where(limit => limit.NullDb > UnreachableDb).OrderByDescending(limit => limit.NullDb)];

        double peak = Math.Pow(home.Sum(response => response.Magnitude), 2);
        var uncertainty = new GainUncertainty(array, () => 0);
        UncertaintyBudget budget = uncertainty.Budget(
            peak,
            incoherent,
            uncertainty.NoiseShare(peak, GainUncertainty.UsualReadings * array.Repeats)
        );
        double deepestDb = Math.Max(Units.Db(limits.Sum(limit => Units.PowerOfDb(limit.NullDb))), UnreachableDb);
        string advice =
            limits.Count == 0 || (budget.CombinedDb > PoorGainDb && deepestDb < FairNullDb)
                ? ForGains(budget, array.Calibration.Receiver)
                : ForNulls(limits[0].Cause);
        return new RangeReport(deepestDb, budget.CombinedDb, limits, advice);

        double NullDb(double error) => Units.Db(error * error * incoherent / unit);
    }

    /// <summary>
    /// The null that the real states give beside a beam, with as much room as a design leaves under its cap.
    /// </summary>
    private static double StepsDb(CalibratedArray array, int live, CancellationToken cancellation)
    {
        ReferencePose home = array.Calibration.References[0];
        double[] nullsDeg =
            live > 3 ? [home.ProbeDeg - NullOffsetDeg, home.ProbeDeg + NullOffsetDeg] : [home.ProbeDeg + NullOffsetDeg];
        CodeDesign codes = CodeSearch.Draw(
            [Gains(home.ProbeDeg)],
            [.. nullsDeg.Select(Gains)],
            [.. nullsDeg.Select(_ => Units.PowerOfDb(UnreachableDb))],
            array.Channels,
            seed: 1,
            cancellation
        );
        return UnreachableDb + codes.ExcessDb + (CheckMarginDb / 2);

        Complex[] Gains(double directionDeg) => array.AsGains(array.Responses(new(directionDeg), home.Geometry.Pose));
    }

    private static string ForNulls(LimitCause cause) =>
        cause switch
        {
            LimitCause.Floor => "Raise the source's power, or narrow the receiver's bandwidth.",
            LimitCause.Leakage => "Shield the combiner and the cable to the receiver.",
            LimitCause.StateErrors =>
                "Give each shifter's measured table in the rig file, or put a 3 dB pad between shifter and attenuator.",
            LimitCause.CodeSteps => "Use shifters with more bits, or add attenuators with finer steps.",
            LimitCause.Repeatability =>
                "Tie the cables down or use phase-stable ones, and take the play out of the rotators.",
            _ => "Let the rig warm up before you calibrate, and keep it out of draughts.",
        };

    private static string ForGains(UncertaintyBudget budget, ReceiverCalibration receiver)
    {
        double worst = Math.Max(
            Math.Max(budget.NoiseDb, budget.DriftDb),
            Math.Max(budget.LinearityDb ?? 0, budget.ReferenceDb ?? 0)
        );
        bool drifts = Math.Abs(receiver.DriftDb.Value) > SureDrift * receiver.DriftDb.Uncertainty;
        return worst == budget.DriftDb && drifts ? "Let the source and the receiver warm up before you calibrate."
            : worst == budget.LinearityDb && receiver.Phase is null
                ? "Use a more linear receiver, such as a power meter or a network analyser."
            : worst == budget.ReferenceDb ? "Measure the isotropic level with a better known antenna."
            : "Average more in the receiver, which also lets calibration measure its law better.";
    }
}
