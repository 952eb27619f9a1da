namespace RaTestbed.Core;

// The kinds of notice about what a rig has measured. A kind's key and the keys of its values never change.
public sealed partial class Notice
{
    internal const string OutliersKind = "outliers";
    internal const string RelativeGainsKind = "relative_gains";

    /// <summary>What can make gains lie far over the rig file's. No reading tells these apart.</summary>
    internal const string CausesOfExcess =
        "isotropic_dbm may be too low, the channels may amplify, or the elements may have more gain than "
        + "their pattern says. Check the reference with a known antenna before you publish.";

    internal const string CausesOfLoss =
        "isotropic_dbm may be too high, the channels may lose that much, or coupling or a wrong pattern "
        + "may cost it. Check the reference with a known antenna before you publish.";

    private const string OutlierWording =
        "{outliers} of {readings} readings lay far from a repeat of the same setting. "
        + "Something else transmits nearby, such as Wi-Fi, or else a contact is loose. "
        + "Such outliers are kept and marked, and no result uses them.";

    /// <summary>
    /// Outliers are set aside and bend no result. Beyond this share, a repeat is too often struck as well to rely on
    /// that.
    /// </summary>
    private const double HarmlessOutlierShare = 0.1;

    internal static Notice Outliers(int outliers, int readings) =>
        Of(
            OutliersKind,
            outliers > HarmlessOutlierShare * readings ? Severity.Warning : Severity.Note,
            OutlierWording,
            ("outliers", outliers),
            ("readings", readings)
        );

    /// <summary>The total of several jobs. <see cref="ManyOutliers"/> marks those that are in doubt.</summary>
    internal static Notice OutliersInAll(double outliers, double readings, double worstPercent) =>
        Note(
            OutliersKind,
            "In all, " + OutlierWording + " The most in one job is {worst_percent:0.0}%.",
            ("outliers", outliers),
            ("readings", readings),
            ("worst_percent", worstPercent)
        );

    internal static Notice ManyOutliers() =>
        Warning(
            "many_outliers",
            "Over {limit_percent:0}% of the readings were outliers. With so many, some may have passed unnoticed.",
            ("limit_percent", 100 * HarmlessOutlierShare)
        );

    internal static Notice RelativeGains() =>
        Warning(
            RelativeGainsKind,
            "Gains are relative: the rig file gives no isotropic_dbm, "
                + "so they assume the pattern's peak gain and channels without loss."
        );

    internal static Notice UnconfirmedAngles(IEnumerable<string> devices) =>
        Warning(
            "unconfirmed_angles",
            "No sensor confirms the angles of {devices}: they are as commanded.",
            ("devices", devices)
        );

    internal static Notice ConditionsUnmeasured() =>
        Warning(
            "conditions_unmeasured",
            "This calibration has not measured linearity or repeatability, "
                + "so the uncertainties leave them out. Calibrate again."
        );

    internal static Notice LinearityUnmeasured() =>
        Warning(
            "linearity_unmeasured",
            "One element makes no interference to measure the receiver's linearity by, "
                + "so the uncertainties leave it out."
        );

    internal static Notice Backlash(IEnumerable<int> elements, double backlashDeg, double approachDeg) =>
        Warning(
            "backlash",
            "The backlash of {elements}, up to {backlash_deg:0} degrees, is more than approach_deg takes up. "
                + "Jobs use a longer run-up, and moves by hand do not: "
                + "set approach_deg = {approach_deg:0} in [[rotators]].",
            (NoticeText.ElementsKey, elements),
            ("backlash_deg", backlashDeg),
            ("approach_deg", approachDeg)
        );

    internal static Notice OutsideMainBeam() =>
        Warning(
            "outside_main_beam",
            "A signal lies outside the main beam of the weights given, where the ideal model says little "
                + "of a real array. Check that they are for this scene, and that they are not conjugated."
        );

    internal static Notice BelowModel(double belowDb) =>
        Warning(
            "below_model",
            "The weakest signal measures {below_db:0.0} dB below the ideal model's gain. " + CausesOfLoss,
            ("below_db", belowDb)
        );

    internal static Notice AboveModel(double aboveDb) =>
        Warning(
            "above_model",
            "The weakest signal measures {above_db:0.0} dB above the ideal model's gain. " + CausesOfExcess,
            ("above_db", aboveDb)
        );

    internal static Notice AboveFullGain(double aboveDb, double overFullDb) =>
        Warning(
            "above_full_gain",
            "The weakest signal measures {above_db:0.0} dB above the ideal model's gain, "
                + "and {over_full_db:0.0} dB over the full gain of these elements. "
                + CausesOfExcess,
            ("above_db", aboveDb),
            ("over_full_db", overFullDb)
        );

    internal static Notice UnrotatedOffZero() =>
        Warning(
            "unrotated_off_zero",
            "The rig's limits keep some elements from zero, so \"unrotated\" means as near to zero as they allow."
        );

    internal static Notice UnrotatedMissesCap() =>
        Warning(
            "unrotated_misses_cap",
            "No unrotated beam was found that meets the cap, so the gain from rotation is against one that does not."
        );

    internal static Notice NotSeparated(double signalDb, double interfererDb) =>
        Warning(
            "not_separated",
            "The weakest signal gets at most twice an interferer's power, "
                + "so this beam does not separate it from the interferers.",
            ("signal_db", signalDb),
            ("interferer_db", interfererDb)
        );

    internal static Notice CostlyNulls(double costDb) =>
        Warning(
            "costly_nulls",
            "Deepening the nulls for the check cost {cost_db:0.0} dB of gain. A higher cap would cost less.",
            ("cost_db", costDb)
        );

    internal static Notice SampledSector() =>
        Note(
            "sampled_sector",
            "A sector is checked at the directions listed, six to a lobe of the array, and not between them."
        );

    internal static Notice RigChanged() =>
        Warning(
            "rig_changed",
            "The rig has changed since calibration. This run identified it as it is now; "
                + "calibrate again before the next."
        );

    /// <summary>The interval is rounded up, so that it never reads the same as the tolerance.</summary>
    internal static Notice UncertainGains(double intervalDb) =>
        Warning(
            "uncertain_gains",
            "Gains are known only to {interval_db:0.00} dB (95%), which is more than the tolerance. "
                + "A run's own report has its budget.",
            ("interval_db", Math.Ceiling(100 * intervalDb) / 100)
        );

    internal static Notice NearFloor(IEnumerable<double> anglesDeg, double floorDb) =>
        Warning(
            "near_floor",
            "At {angles_deg:0.##} degrees the reading is near the receiver's floor ({floor_db:0.0} dB as gain), "
                + "so the true gain may be lower.",
            ("angles_deg", anglesDeg),
            ("floor_db", floorDb)
        );

    internal static Notice UncertainResponses(IReadOnlyList<double> anglesDeg, int directions, double percent) =>
        Warning(
            "uncertain_responses",
            "In {uncertain} of {directions} directions, between {from_deg:0.##} and {to_deg:0.##} degrees, "
                + "the responses fit the readings poorly or are known to no better than {percent:0}%. "
                + "Each point has its uncertainty.",
            ("uncertain", anglesDeg.Count),
            ("directions", directions),
            ("from_deg", anglesDeg.Min()),
            ("to_deg", anglesDeg.Max()),
            ("percent", percent)
        );
}
