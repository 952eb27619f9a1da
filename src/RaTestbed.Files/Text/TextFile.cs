using System.Text;
using System.Text.Unicode;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// A file's text, however it was saved. It is decoded line by line, so that only its bytes take memory.
/// </summary>
internal sealed class TextFile
{
    public const int MaxBytes = 64 << 20;

    public const string NotUtf8 =
        "The file is not UTF-8 and does not name its encoding, so it is read as Windows-1252, which garbles other "
        + "alphabets. Save it as UTF-8.";

    private const int SniffedBytes = 4096;
    private const int MaxLineLength = 1 << 20;

    private readonly ArraySegment<byte> bytes;
    private readonly Encoding encoding;

    public TextFile(string name, ArraySegment<byte> bytes)
    {
        Name = name;
        this.bytes = bytes;
        encoding = EncodingOf(bytes);
    }

    /// <summary>How messages name the file.</summary>
    public string Name { get; }

    /// <summary>What stands between cells, where that is known from elsewhere than the text.</summary>
    public string? Separator { get; init; }

    public bool IsEncodingGuessed => encoding.IsSingleByte;

    /// <summary>The whole content, without a byte-order mark. Its lines end in a line feed.</summary>
    public string Text => string.Concat(Split(int.MaxValue).SelectMany(line => new[] { line.Text, "\n" }));

    /// <summary>Each line with its number, from 1.</summary>
    public IEnumerable<NumberedLine> Lines => Split(MaxLineLength);

    public static TextFile Read(string path) => Decode(path, ReadBytes(path));

    public static byte[] ReadBytes(string path, int maxBytes = MaxBytes)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder. Name a file.");
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            long length = stream.CanSeek ? stream.Length : 0;
            using var content = new MemoryStream(length <= maxBytes ? (int)length : throw TooLarge());

            // A pipe or a device has no length, so the limit is also kept while reading.
            byte[] block = new byte[1 << 16];
            for (int count; (count = stream.Read(block)) > 0; )
                content.Write(block, 0, content.Length + count <= maxBytes ? count : throw TooLarge());
            return content.Length == content.Capacity ? content.GetBuffer() : content.ToArray();
        }
        catch (Exception problem)
            when (problem is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"there is no file \"{path}\". Check the name and the folder.", problem);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {problem.Message}", problem);
        }

        InputException TooLarge() =>
            new($"{path} is larger than the limit of {maxBytes >> 20} MB. Export only what is needed.");
    }

    public static TextFile Decode(string name, byte[] bytes) =>
        BinaryFormats.Describe(bytes) is { } format
            ? throw new InputException($"{name} is not text, but {format}")
            : new(name, bytes);

    /// <summary>A user's text as a message shows it: short, and with nothing that a terminal would obey.</summary>
    public static string Quote(string text)
    {
        text = text.Trim();
        string shown = string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return text.Length > 60 ? $"\"{shown}...\"" : $"\"{shown}\"";
    }

    /// <summary>The content as UTF-8, without its byte-order mark or padding. UTF-8 is not copied.</summary>
    public ReadOnlyMemory<byte> AsUtf8()
    {
        ReadOnlyMemory<byte> utf8 =
            encoding == Encoding.UTF8 && Utf8.IsValid(bytes)
                ? bytes
                : Encoding.Convert(encoding, Encoding.UTF8, bytes.Array!, bytes.Offset, bytes.Count);
        while (utf8.Span.StartsWith(Encoding.UTF8.Preamble))
            utf8 = utf8[Encoding.UTF8.Preamble.Length..];
        return utf8.TrimEnd("\0\u001A\r\n"u8);
    }

    public InputException Error(string problemAndCure) => new($"{Name}: {WithRemark(problemAndCure)}");

    public InputException Error(int line, string problemAndCure) =>
        new($"{Name}, line {line}: {WithRemark(problemAndCure)}");

    /// <summary>An error that ends with the option which mends it.</summary>
    public InputException Ask(string problemAndOption) => Error(problemAndOption).Complete();

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when IsHalfZeros(bytes, 1) => Encoding.Unicode,
            _ when IsHalfZeros(bytes, 0) => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) => Encoding.UTF8,

            // Digits, signs and separators are the same in every Windows code page, so the choice cannot change a
            // number.
            _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };

    /// <summary>UTF-16 without a mark: every second byte of Latin text is zero.</summary>
    private static bool IsHalfZeros(ReadOnlySpan<byte> bytes, int offset)
    {
        int pairs = Math.Min(bytes.Length, SniffedBytes) / 2;
        int zeros = 0;
        for (int pair = 0; pair < pairs; pair++)
            zeros += bytes[(2 * pair) + offset] == 0 && bytes[(2 * pair) + 1 - offset] != 0 ? 1 : 0;
        return 2 * zeros > pairs;
    }

    /// <summary>A message that quotes letters which may be garbled says why they are.</summary>
    private string WithRemark(string message) =>
        IsEncodingGuessed && message.Any(letter => !char.IsAscii(letter) && letter != '°')
            ? $"{message} {NotUtf8}"
            : message;

    /// <summary>A line ends in LF, CR LF or CR, or in CR CR LF where Windows has converted it twice.</summary>
    private IEnumerable<NumberedLine> Split(int maxLength)
    {
        using var reader = new StreamReader(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count), encoding, false);
        var line = new StringBuilder();
        int number = 1;
        int returns = 0;
        bool padded = false;
        for (int letter; (letter = reader.Read()) >= 0; )
        {
            // DOS programs end a file with Ctrl-Z or zeros, and joined files have byte-order marks inside.
            padded |= letter == 0;
            returns += letter == '\r' ? 1 : 0;
            if (letter is 0 or 0x1A or 0xFEFF or '\r')
                continue;
            if (padded)
                throw new InputException($"{Name} is not a text file. Export it as text or CSV.");
            for (int ends = letter == '\n' ? Math.Max(returns - 1, 1) : returns; ends > 0; ends--)
            {
                yield return new(number++, line.ToString());
                line.Clear();
            }

            returns = 0;
            if (letter != '\n' && line.Append((char)letter).Length > maxLength)
                throw Error(number, "this line is over a million characters long. A table has one row on each line.");
        }

        if (line.Length > 0)
            yield return new(number, line.ToString());
    }
}

/// <summary>A line of a file, and its number from 1.</summary>
internal readonly record struct NumberedLine(int Number, string Text);
