using RaTestbed.Core;
using RaTestbed.Files;

namespace RaTestbed.Cli;

/// <summary>One scene to solve, and the hardware for it.</summary>
internal sealed record SolveJob(Hardware Hardware, Scene Scene)
{
    /// <summary>Every scene of a batch file is checked before any is solved.</summary>
    public static List<SolveJob> ReadBatch(
        string path,
        Func<int?, Hardware> hardware,
        double capDb,
        SolveOptions options
    )
    {
        Dictionary<int, Hardware> known = [];
        return BatchFile.Read(path, capDb, Checked, warning => Shell.Say($"Warning: {warning}"));

        SolveJob Checked(BatchEntry entry)
        {
            if (!known.TryGetValue(entry.Elements ?? -1, out Hardware? array))
                array = known[entry.Elements ?? -1] = hardware(entry.Elements);
            Solver.Check(array.Array, entry.Scene, options);
            return new(array, entry.Scene);
        }
    }
}
