namespace RaTestbed.Files;

/// <summary>A pattern's or a state table's file, opened: the text itself, or the chosen sheet of a workbook.</summary>
internal sealed record DataFile(TextFile Text, Findings Findings)
{
    /// <summary>The set of data that the user has chosen within the text, such as one of several curves.</summary>
    public string? Curve { get; private init; }

    /// <summary>No choice of a sheet is needed, so the same option can choose a curve.</summary>
    public bool HasOneSheet { get; private init; } = true;

    public static DataFile Open(string path, TableOptions options) => Open(path, TextFile.ReadBytes(path), options);

    public static DataFile Open(string name, byte[] bytes, TableOptions options, Findings? findings = null)
    {
        findings ??= new();
        if (!Workbook.Recognises(bytes))
            return new(TextFile.Decode(name, bytes), findings) { Curve = options.Sheet };
        (TextFile text, bool isOnly) = Workbook.ReadSheet(name, bytes, options.Sheet, options.Name("sheet"), findings);
        return new(text, findings) { Curve = isOnly ? options.Sheet : null, HasOneSheet = isOnly };
    }
}
