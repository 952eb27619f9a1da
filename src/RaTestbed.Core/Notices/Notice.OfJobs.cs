namespace RaTestbed.Core;

// The kinds of notice about jobs and their inputs. A kind's key and the keys of its values never change.
public sealed partial class Notice
{
    /// <summary>The value that has a finding's own words, figures and all.</summary>
    internal const string MessageKey = "message";

    /// <summary>What a file's reader, a driver or a user's routine has put into words itself.</summary>
    internal static Notice General(string text) => Warning("general", "{text}", ("text", text));

    /// <summary>A fault that the readings show. Its kind is the finding's, such as "dead_channel".</summary>
    internal static Notice Found(string kind, IEnumerable<int> elements, string message) =>
        Warning(kind, "{message}", (NoticeText.ElementsKey, elements), (MessageKey, message));

    internal static Notice CalibrationDoubt(string text) => Warning("calibration_doubt", "{text}", ("text", text));

    /// <summary>What a device's behaviour left in doubt when a job had finished.</summary>
    internal static Notice RigDoubt(string text) => Warning("rig_doubt", "{text}", ("text", text));

    internal static Notice CalibrationRefused() =>
        Warning("calibration_refused", "This fit is not used. Any earlier calibration stays.");

    internal static Notice SeveralCalibrations(int calibrations) =>
        Warning(
            "several_calibrations",
            "The runs rest on {calibrations} calibrations, whose references may differ. Each run names its own.",
            ("calibrations", calibrations)
        );

    internal static Notice FixedStoppedEarly() =>
        Warning(
            "fixed_stopped_early",
            "The time limit ended the search for the fixed array's design, so a better one may exist."
        );

    internal static Notice Unchecked() =>
        Note("unchecked", "Steering takes no readings: its beams are predicted from the calibration, not checked.");

    internal static Notice Rehearsed() =>
        Note("rehearsed", "These are estimates from a simulated twin of the rig. Nothing was opened, moved or stored.");

    internal static Notice TwinAngles() =>
        Note(
            "twin_angles",
            "Commanded angles differ from the elements' rotations by the errors of the twin's rotators, "
                + "which they correct. On the rig they come from its own calibration."
        );

    internal static Notice ScaledTotals(int rehearsed, long runs) =>
        Note(
            "scaled_totals",
            "{rehearsed} of the {runs} runs were rehearsed, and the totals are scaled from those.",
            ("rehearsed", rehearsed),
            ("runs", (double)runs)
        );

    internal static Notice CalibrationNotCounted(string problem) =>
        Note(
            "calibration_not_counted",
            "{problem} Calibrating is not counted here: `ratestbed calibrate --dry-run` estimates it.",
            ("problem", problem)
        );

    internal static Notice AssumedSpeed(string device, double speedDegPerS) =>
        Note(
            "assumed_speed",
            "The rig file gives no speed_deg_per_s for {device}, so {speed_deg_per_s} is assumed.",
            ("device", device),
            ("speed_deg_per_s", speedDegPerS)
        );

    /// <summary>The devices that one cure would mend.</summary>
    internal static Notice NotSafe(IEnumerable<string> devices, string problem, string? cure)
    {
        const string Wording = "{devices} could not be made safe: {problem}";
        (string, object)[] values = [("devices", devices), ("problem", problem)];
        return cure is null
            ? Of("not_safe", Severity.Danger, Wording, values)
            : Of("not_safe", Severity.Danger, Wording + " {cure}", [.. values, ("cure", cure)]);
    }

    /// <summary>What could not be made safe when a job had finished.</summary>
    internal static Notice LeftUnsafe(string text) => Of("left_unsafe", Severity.Danger, "{text}", ("text", text));

    internal static Notice RfLeftOn(string text) => Of("rf_left_on", Severity.Danger, "{text}", ("text", text));
}
