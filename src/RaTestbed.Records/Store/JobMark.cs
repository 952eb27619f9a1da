namespace RaTestbed.Records;

/// <summary>
/// A file that a job's process keeps locked. The lock dies with the process, which tells a running job from a dead one.
/// </summary>
internal static class JobMark
{
    /// <summary>Null where another process has the job.</summary>
    public static FileStream? Take(string folder, string id)
    {
        string path = PathOf(folder, id);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);

        // Someone who lists the jobs holds the lock for a moment.
        for (int attempt = 0; attempt < 25; attempt++)
        {
            try
            {
                return new FileStream(
                    path,
                    FileMode.OpenOrCreate,
                    FileAccess.Read,
                    FileShare.None,
                    0,
                    FileOptions.DeleteOnClose
                );
            }
            catch (IOException) when (File.Exists(path))
            {
                Thread.Sleep(20);
            }
        }

        return null;
    }

    public static bool IsHeld(string folder, string id)
    {
        try
        {
            File.OpenHandle(PathOf(folder, id), share: FileShare.Read | FileShare.Delete).Dispose();
            return false;
        }
        catch (IOException problem)
        {
            return problem is not (FileNotFoundException or DirectoryNotFoundException);
        }
    }

    public static bool AnyIsHeld(string folder) =>
        Path.Combine(folder, "running") is var marks
        && Directory.Exists(marks)
        && Directory.GetFiles(marks).Any(mark => IsHeld(folder, Path.GetFileName(mark)));

    private static string PathOf(string folder, string id) => Path.Combine(folder, "running", id);
}
