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
            return StateFolder.Read(files, path, files.Folder(path) ?? [], options);
        if (path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
            return RigFile.Load(path, new RigEnvironment());
        var file = DataFile.Open(path, options);
        if (file.Text.Lines.Take(200).Any(line => RigLine().IsMatch(line.Text)))
            return RigFile.Load(path, new RigEnvironment());
        if (Touchstone.Recognises(file.Text))
            return StateCsv.Read(file, options);
        if (options.ControlColumn is null && PatternReader.Recognises(file.Text))
            return PatternReader.Read(file, options);
        return TableRefusal.Guard<object>(options, null, () =>
        {
            TableFinder table = ForeignFormats.ReadTable(file.Text, options, () => new TableFinder(file, options));
            return ForeignFormats.ReadTable(file.Text, options, () => HoldsStates(table, options))
                ? StateCsv.Read(file, table, options)
                : PatternReader.Read(file, options, table);
        });
    }

    private static bool HoldsStates(TableFinder table, PatternOptions options) =>
        options.ControlColumn is not null
        || (
            (options.AngleColumn ?? options.ThetaColumn ?? options.PhiColumn) is null
            && (
                table.Under(TableFormat.IsHeader) is { } angles
                    ? options.PeakGainDbi is null && StateCsv.HasAngleAsPhase(angles)
                    : (table.Under(StateCsv.IsHeader) ?? WithBitColumns(table)) is { } states
                        && !states.Headings.Any(heading => heading.Unit is "dbi" or "dbd" or "dbic")
            )
        );

    private static Columns? WithBitColumns(TableFinder table) =>
        table.UnderAnyTitles() is { } titled && ControlColumn.BitColumns(titled).Length > 0 ? titled : null;

    [GeneratedRegex(
        @"^\s*\[+(array|phase_shifters|receiver)\]",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex RigLine();
}
