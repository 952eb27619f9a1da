using System.Text;
using System.Text.Unicode;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>A file's text, however it was saved. Its lines end in a line feed.</summary>
/// <param name="Name">How messages name the file.</param>
/// <param name="Text">The content, without a byte-order mark.</param>
internal sealed record TextFile(string Name, string Text)
{
    public const int MaxBytes = 64 << 20;

    private const int SniffedBytes = 4096;

    /// <summary>Each line with its number, from 1.</summary>
    public IEnumerable<NumberedLine> Lines
    {
        get
        {
            using var reader = new StringReader(Text);
            for (int number = 1; reader.ReadLine() is { } line; number++)
                yield return new(number, line);
        }
    }

    public static TextFile Read(string path) => Decode(path, ReadBytes(path));

    public static byte[] ReadBytes(string path, int maxBytes = MaxBytes)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder. Name a file.");
        try
        {
            // A pipe or a device has no length, so the limit is also kept while reading.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var content = new MemoryStream();
            byte[] block = new byte[1 << 16];
            for (int count; (count = stream.Read(block)) > 0; )
            {
                content.Write(block, 0, count);
                if (Math.Max(content.Length, stream.CanSeek ? stream.Length : 0) > maxBytes)
                {
                    throw new InputException(
                        $"{path} is larger than the limit of {maxBytes >> 20} MB. Export only what is needed."
                    );
                }
            }

            return content.ToArray();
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
    }

    public static TextFile Decode(string name, byte[] bytes)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InputException(
                $"{name} is a workbook or an archive, not text. Save the sheet as CSV, or unpack the archive."
            );
        }

        // DOS programs end a file with Ctrl-Z, and joined files have byte-order marks inside.
        string text = EncodingOf(bytes)
            .GetString(bytes)
            .Replace("\uFEFF", "", StringComparison.Ordinal)
            .TrimEnd('\x1A', '\0');
        if (text.Contains('\0', StringComparison.Ordinal))
            throw new InputException($"{name} is not a text file. Export it as text or CSV.");
        return new(
            name,
            text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
                .Replace("\r\n", "\n", StringComparison.Ordinal)
                .Replace('\r', '\n')
        );
    }

    /// <summary>A user's text as a message shows it: short, and with nothing that a terminal would obey.</summary>
    public static string Quote(string text)
    {
        text = text.Trim();
        string shown = string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return text.Length > 60 ? $"\"{shown}...\"" : $"\"{shown}\"";
    }

    public InputException Error(string problemAndCure) => new($"{Name}: {problemAndCure}");

    public InputException Error(int line, string problemAndCure) => new($"{Name}, line {line}: {problemAndCure}");

    private static Encoding EncodingOf(byte[] bytes) =>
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
    private static bool IsHalfZeros(byte[] bytes, int offset)
    {
        int pairs = Math.Min(bytes.Length, SniffedBytes) / 2;
        return 2
                * Enumerable
                    .Range(0, pairs)
                    .Count(pair => bytes[(2 * pair) + offset] == 0 && bytes[(2 * pair) + 1 - offset] != 0)
            > pairs;
    }
}

/// <summary>A line of a file, and its number from 1.</summary>
internal readonly record struct NumberedLine(int Number, string Text);
