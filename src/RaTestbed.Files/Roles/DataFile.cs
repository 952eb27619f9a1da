namespace RaTestbed.Files;

/// <summary>A pattern's or a state table's file, opened: the text itself, or the chosen sheet of a workbook.</summary>
internal sealed record DataFile(TextFile Text, Findings Findings, bool IsWorkbook)
{
    public static DataFile Open(string path, TableOptions options) => Open(path, TextFile.ReadBytes(path), options);

    public static DataFile Open(string name, byte[] bytes, TableOptions options)
    {
        var findings = new Findings();
        return Workbook.Recognises(bytes)
            ? new(Workbook.Sheet(name, bytes, options.Sheet, options.Name("sheet"), findings), findings, true)
            : new(TextFile.Decode(name, bytes), findings, false);
    }

    /// <summary>For the formats that have one set of data.</summary>
    public void RefuseSheet(TableOptions options)
    {
        if (options.Sheet is not null && !IsWorkbook)
            throw Text.Error($"it is no workbook, and has one set of data. Leave out {options.Name("sheet")}.");
    }
}
