namespace RaTestbed.Records;

/// <summary>Where a result is shown as text.</summary>
internal interface ITerminal
{
    void Line(string text);

    /// <summary>A heading that ends in '>' is that of a column of numbers, set to the right.</summary>
    void Table(string[] headings, IEnumerable<string[]> rows);
}
