using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>What was saved of a job whose store has gone.</summary>
/// <param name="Account">A sentence that says what, and where.</param>
/// <param name="DataFolder">The folder of a whole copy of the store, or null where there is none.</param>
internal sealed record Rescue(string Account, string? DataFolder = null)
{
    /// <summary>A copy of the whole store or, failing that, the readings that are still in memory.</summary>
    public static Rescue Of(StoredJob job, JobRecorder recorder, RunStore lost) => Into(lost, folder =>
        {
            if (recorder.TryCopyStore(Path.Combine(folder, RunStore.FileName)))
                return new($"The store, with all that was measured, is saved in {folder}.", folder);
            string path = Path.Combine(folder, $"{job.Id}.csv");
            using FileStream file = File.Create(path);
            JobExport.Write(job, recorder.Latest, ExportFormat.Csv, file);
            string saved = recorder.Latest.Count == recorder.Count ? "Its" : $"The last {recorder.Latest.Count} of its";
            return new($"{saved} {recorder.Count} readings are saved in {path}.");
        });

    /// <summary>The result of a job that had already finished.</summary>
    public static Rescue OfResult(StoredJob job, RunStore lost) => Into(lost, folder =>
        {
            string path = Path.Combine(folder, $"{job.Id}.json");
            using FileStream file = File.Create(path);
            Documents.Write(file, job, null);
            return new($"Its result is saved in {path}.");
        });

    /// <summary>
    /// Saves in a new folder beside the lost one or, where that cannot be, among the temporary files.
    /// </summary>
    private static Rescue Into(RunStore lost, Func<string, Rescue> save)
    {
        string name = $"{Path.GetFileName(lost.Folder)}-rescued";
        string? cause = null;
        string?[] parents = [Path.GetDirectoryName(lost.Folder), Path.GetTempPath()];
        foreach (string parent in parents.OfType<string>().Where(Directory.Exists))
        {
            try
            {
                string folder = Enumerable
                    .InfiniteSequence(1, 1)
                    .Select(number => Path.Combine(parent, $"{name}-{number}"))
                    .First(path => !Path.Exists(path));
                return save(Directory.CreateDirectory(folder).FullName);
            }
            catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
            {
                cause = problem.Message;
            }
        }

        return new($"Nothing of the job could be saved elsewhere. {cause}".TrimEnd());
    }
}
