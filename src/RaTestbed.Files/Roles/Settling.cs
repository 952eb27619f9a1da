using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Reads a file for use, where no question may stay open. What a release answered by itself is answered so again, with
/// a notice until the user does. Any other question is a refusal.
/// </summary>
/// <param name="warnings">Gets what is said when the rig is loaded.</param>
internal sealed class Settling(List<string> warnings)
{
    /// <summary>What every job must carry.</summary>
    public List<Notice> Notices { get; } = [];

    /// <param name="path">How messages name the file.</param>
    /// <param name="options">What the user has said.</param>
    /// <param name="isWorkbook">Version 0.1 read none.</param>
    /// <param name="read">Reads the file afresh.</param>
    public T Read<T>(string path, TableOptions options, bool isWorkbook, Func<TableOptions, Findings, T> read)
    {
        bool fitsFirstRelease = !isWorkbook && options.FitsFirstRelease;
        List<Fallback> assumed = [];
        List<Notice> told = [];
        InputException? first = null;
        while (true)
        {
            var findings = new Findings();
            try
            {
                T reading = read(assumed.Aggregate(options, (so, next) => so.With(next.Option, next.Value)), findings);
                if (findings.Questions.Count > 0)
                    throw new InputException($"{path}: {string.Join(" Also, ", findings.Questions.Distinct())}");
                warnings.AddRange(findings.Warnings.Select(warning => $"{path}: {warning}"));
                Notices.AddRange(told);
                Notices.AddRange(
                    findings
                        .Changes.Where(_ => fitsFirstRelease)
                        .Select(change => Notice.ReadOtherwise(path, change.Did, options.Name(change.Option)))
                );
                return reading;
            }
            catch (InputException problem)
            {
                first ??= problem;
                Fallback[] open =
                [
                    .. findings
                        .Fallbacks.Where(fallback => fitsFirstRelease || fallback.UntilSecondRelease)
                        .ExceptBy(assumed.Select(fallback => fallback.Option), fallback => fallback.Option),
                ];
                if (open.Length == 0)
                    throw assumed.TrueForAll(fallback => fallback.Corrects) ? problem : first;

                // Where both releases read the file, the later one's reading holds.
                Fallback[] next = open.Any(one => one.UntilSecondRelease)
                    ? [.. open.Where(one => one.UntilSecondRelease)]
                    : open;
                assumed.AddRange(next);
                told.Add(
                    Notice.KeysAssumed(
                        path,
                        problem.WithoutAdvice(),
                        next.Select(fallback => AsKey(fallback, options)),
                        asBefore: !next.Any(fallback => fallback.Corrects)
                    )
                );
            }
        }
    }

    private static string AsKey(Fallback fallback, TableOptions options) =>
        fallback.Value.Length == 0 ? $"no {options.Name(fallback.Option)}"
        : Numerals.Parse(fallback.Value) is null ? $"{options.Name(fallback.Option)} = \"{fallback.Value}\""
        : $"{options.Name(fallback.Option)} = {fallback.Value}";
}
