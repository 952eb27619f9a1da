using System.Text.RegularExpressions;
using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>Reads whatever a path holds, known by its content.</summary>
internal static partial class AnyFile
{
    /// <summary>
    /// Gives a <see cref="PatternReading"/>, a <see cref="StateReading"/>, or a <see cref="LoadedRig"/> that the caller
    /// disposes.
    /// </summary>
    public static object Read(string path, PatternOptions options)
    {
        var files = NamedFiles.In("");
        if (Directory.Exists(path))
            return StateFolder.Read(files, path, files.Folder(path) ?? [], options.FrequencyHz);
        var file = TextFile.Read(path);
        if (
            path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
            || file.Lines.Take(200).Any(line => RigLine().IsMatch(line.Text))
        )
        {
            return RigFile.Load(path, new RigEnvironment());
        }
        if (Touchstone.Recognises(file))
            return StateCsv.Read(file, options.FrequencyHz);
        if (PatternReader.Recognises(file))
            return PatternReader.Read(file, options);
        var table = new TextTable(file);
        return table.Under(TableFormat.IsHeader) is null && table.Under(StateCsv.IsHeader) is not null
            ? StateCsv.Read(table, options.FrequencyHz)
            : PatternReader.Read(table, options);
    }

    [GeneratedRegex(
        @"^\s*\[+(array|phase_shifters|receiver)\]",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex RigLine();
}
