namespace RaTestbed.Core;

// The kinds of notice about a rig file and the files that it names.
public sealed partial class Notice
{
    /// <summary>A general notice for each warning that is not among the known notices, and then those.</summary>
    internal static IEnumerable<Notice> Each(IEnumerable<string> warnings, IReadOnlyList<Notice> known) =>
        warnings.Except(known.Select(notice => notice.Text)).Select(General).Concat(known);

    internal static Notice KeysAssumed(string file, string question, IEnumerable<string> keys, bool asBefore) =>
        Warning(
            asBefore ? "keys_assumed" : "reading_corrected",
            "{question} Until then it is read with {keys}"
                + (
                    asBefore
                        ? ", as an earlier version read it."
                        : ". An earlier version misread it, so a calibration made with that does not hold."
                ),
            ("file", file),
            ("question", question),
            ("keys", keys)
        );

    internal static Notice ReadOtherwise(string file, string earlier, string key) =>
        Note(
            "read_otherwise",
            "{file}: Version 0.1 {earlier}. A calibration made with it does not hold. Setting {key} ends this warning.",
            ("file", file),
            ("earlier", earlier),
            ("key", key)
        );

    internal static Notice OddSpacing(string key, double wavelengths, string check) =>
        Warning(
            "odd_spacing",
            "{key} gives a spacing of {wavelengths:0.#####} wavelengths, where about 0.5 is usual. {check}",
            ("key", key),
            ("wavelengths", wavelengths),
            ("check", check)
        );
}
