namespace RaTestbed.Records;

/// <summary>
/// Writes the `results` export. Each row also says how the whole job went, since a job can fail while all its rows
/// pass, and a row is often copied away from its file.
/// </summary>
internal static class ResultTable
{
    public static void Write<T>(Stream output, StoredJob job, IEnumerable<T> rows, params CsvColumn<T>[] columns)
    {
        JobSummary summary = job.Summary;
        string? verdict = summary.Verdict is { } judged ? ResultShapes.VerdictShape.WordOf(judged) : null;
        int warnings = job.Warnings.Count;

        // Long texts stand in the first row alone, or they would be most of a fine sweep's file.
        CsvColumn<Row<T>> Once(string name, IEnumerable<string?> texts) =>
            new(name, row => row.IsFirst ? string.Join(' ', texts).ReplaceLineEndings(" ") : null);
        Csv.Write(
            output,
            rows.Select((row, index) => new Row<T>(row, index == 0)),
            [
                .. columns.Select(column => new CsvColumn<Row<T>>(column.Name, row => column.Value(row.Values))),
                new("job", _ => job.Id),
                new("job_verdict", _ => verdict),
                new("warning_count", _ => warnings),
                new("simulated", _ => summary.Simulated),
                new("scheme", _ => summary.Scheme),
                new("method", _ => summary.Method),
                new("label", _ => summary.Options.Label),
                Once("job_reasons", job.Result?.Reasons ?? []),
                Once("job_warnings", job.Warnings),
                Once("note", [summary.Options.Note]),
            ]
        );
    }

    private sealed record Row<T>(T Values, bool IsFirst);
}
