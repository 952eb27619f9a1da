namespace RaTestbed.Lab;

/// <summary>Commands that a message advises, ready to be pasted into a shell.</summary>
internal static class CommandAdvice
{
    public static string Calibrate(string? rigFile, string dataFolder) =>
        $"ratestbed calibrate{(rigFile is null ? "" : $" --rig {Quoted(rigFile)}")}{Data(dataFolder)}";

    public static string Runs(string verb, string id, string dataFolder) =>
        $"ratestbed runs {verb} {id}{Data(dataFolder)}";

    private static string Data(string folder) =>
        folder == Path.GetFullPath(ProgramFacts.DefaultDataFolder) ? "" : $" --data {Quoted(folder)}";

    private static string Quoted(string word) =>
        word.All(c => char.IsLetterOrDigit(c) || "/\\:._-".Contains(c)) ? word
        : OperatingSystem.IsWindows() ? $"\"{word}\""
        : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
