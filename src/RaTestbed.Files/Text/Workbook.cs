using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Gives one sheet of an Excel workbook as text with tabs, in which a line's number is the row's.</summary>
internal static class Workbook
{
    private const long MaxUnpackedBytes = 2L * TextFile.MaxBytes;

    // The library holds these parts in memory, at up to twenty times their size.
    private const long MaxHeldBytes = 8 << 20;
    private const int MaxParts = 10_000;
    private const int SniffedRows = 300;

    private static readonly string[] HeldParts = ["sharedStrings", "styles", "workbook"];

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Recognises(byte[] bytes) => BinaryFormats.IsZip(bytes) || BinaryFormats.IsCompoundFile(bytes);

    /// <summary>
    /// The sheet that the user names with <paramref name="option"/>, or the only one that has a table.
    /// </summary>
    /// <returns>Its text, and whether it is the only one. Then a number is left to choose among its tables.</returns>
    public static (TextFile Text, bool IsOnly) ReadSheet(
        string name,
        byte[] bytes,
        string? wanted,
        string option,
        Findings findings
    )
    {
        var book = new TextFile(name, bytes);
        try
        {
            if (BinaryFormats.IsZip(bytes))
                CheckArchive(book, bytes);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            List<string> sheets = [];
            List<string> tables = [];
            do
            {
                sheets.Add(reader.Name);
                if (wanted is null && reader.VisibleState is null or "visible" && HasTable(reader))
                    tables.Add(reader.Name);
            } while (reader.NextResult());

            List<string> offered =
                wanted is not null ? sheets
                : tables.Count > 0 ? tables
                : sheets[..1];
            bool isOnly = sheets.Count == 1 && (wanted is null || (wanted != sheets[0] && Numerals.Parse(wanted) >= 1));
            string chosen = isOnly ? sheets[0] : offered[findings.ChooseSheet(book, offered, wanted, option)];
            reader.Reset();
            for (int skipped = 0; skipped < sheets.IndexOf(chosen); skipped++)
                reader.NextResult();
            return (AsText($"{name}, sheet {TextFile.Quote(chosen)}", reader), isOnly);
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException)
        {
            throw book.Error("this workbook has a password. Save a copy without one.");
        }
        catch (OutOfMemoryException)
        {
            throw book.Error("this workbook is too large to hold in memory. Save the sheet as CSV.");
        }
        catch (Exception problem) when (problem is not InputException)
        {
            // The library reports damage by whatever exception it runs into.
            throw new InputException(
                $"{name} is a damaged workbook, or another kind of document. Save the sheet as .xlsx or CSV.",
                problem
            );
        }
    }

    private static void CheckArchive(TextFile book, byte[] bytes)
    {
        if (bytes.AsSpan().Count("PK\u0001\u0002"u8) > MaxParts)
            throw book.Error($"this archive passes the limit of {MaxParts} parts. Name one workbook or one table.");
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.GetEntry("content.xml") is not null)
            throw book.Error("this is an OpenDocument file (.ods), which is not read. Save the sheet as .xlsx or CSV.");
        if (archive.Entries.Any(entry => Named(entry, "workbook.bin")))
            throw book.Error("this is a binary workbook (.xlsb), which is not read. Save it as .xlsx or CSV.");
        if (!archive.Entries.Any(entry => Named(entry, "workbook.xml")))
            throw book.Error("this is a ZIP archive, and no Excel workbook. Unpack it, or export the table as CSV.");
        if (
            archive.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes
            || archive.Entries.Any(entry => entry.Length > MaxHeldBytes && HeldParts.Any(part => Named(entry, part)))
        )
        {
            throw book.Error(
                $"unpacked, this workbook passes the limit of {MaxUnpackedBytes >> 20} MB, "
                    + $"or of {MaxHeldBytes >> 20} MB of words or styles. Save the sheet as CSV."
            );
        }

        static bool Named(ZipArchiveEntry entry, string part) =>
            entry.FullName.Contains(part, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Two rows or more with several numbers each, unlike a cover sheet or a list of settings.</summary>
    private static bool HasTable(IExcelDataReader reader)
    {
        int found = 0;
        for (int row = 0; row < SniffedRows && found < 2 && reader.Read(); row++)
            found += Cells(reader).Count(cell => cell is [not (>= 'A'), ..] && cell.Any(char.IsDigit)) >= 2 ? 1 : 0;
        return found == 2;
    }

    private static TextFile AsText(string name, IExcelDataReader reader)
    {
        if (
            reader.FieldCount > TextRows.MaxColumns
            || (long)reader.FieldCount * reader.RowCount > 10L * Columns.MaxValues
        )
        {
            throw new InputException($"{name}: its cells lie too far apart. Copy the table to a sheet of its own.");
        }
        var text = new MemoryStream();

        // A label or a frequency that is merged down a column holds for each row. Two rows are a header.
        ILookup<int, CellRange> labels = (reader.MergeCells ?? [])
            .Where(range => range.ToRow - range.FromRow >= 2 && range.FromColumn == range.ToColumn)
            .ToLookup(range => range.FromRow);
        Dictionary<int, (string Text, int LastRow)> held = [];
        for (int row = 0; reader.Read(); row++)
        {
            string[] cells = [.. Cells(reader)];
            foreach (CellRange range in labels[row].Where(range => range.FromColumn < cells.Length))
                held[range.FromColumn] = (cells[range.FromColumn], range.ToRow);
            bool isRow = held.Count > 0 && cells.Any(cell => Numerals.Parse(cell) is not null);
            foreach ((int column, (string label, int lastRow)) in held)
                cells[column] = isRow && row <= lastRow ? label : cells[column];
            foreach (string cell in cells)
            {
                text.Write(Encoding.UTF8.GetBytes(cell));
                text.WriteByte((byte)'\t');
                if (text.Length > TextFile.MaxBytes / 2)
                {
                    throw new InputException(
                        $"{name} passes the limit of {TextFile.MaxBytes >> 21} MB of text. Save it as CSV."
                    );
                }
            }

            text.WriteByte((byte)'\n');
        }

        // A sheet of one column may hold pasted text, with a separator of its own.
        return new(name, new ArraySegment<byte>(text.GetBuffer(), 0, (int)text.Length))
        {
            Separator = reader.FieldCount > 1 ? "\t" : null,
        };
    }

    private static IEnumerable<string> Cells(IExcelDataReader reader) =>
        Enumerable
            .Range(0, reader.FieldCount)
            .Select(column =>
                reader.GetValue(column) switch
                {
                    DateTime date => date.ToString("s", CultureInfo.InvariantCulture),
                    string words => words
                        .ReplaceLineEndings(" ")
                        .Replace('\t', ' ')
                        .Replace("\"", "", StringComparison.Ordinal),
                    var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
                }
            );
}
