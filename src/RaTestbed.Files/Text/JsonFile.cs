using System.Text.Json;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// JSON as people save it: in any encoding, with comments and trailing commas. A parsed value takes many times the
/// memory of its text, so a long array is parsed an item at a time.
/// </summary>
internal sealed class JsonFile(TextFile file)
{
    /// <summary>Far more than any scene or design takes.</summary>
    private const int MaxValueBytes = 1 << 20;

    private static readonly JsonReaderOptions Scanning = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private static readonly JsonDocumentOptions Parsing = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
    };

    private readonly ReadOnlyMemory<byte> utf8 = file.AsUtf8();

    /// <summary>Gives the whole of a small file to a reader. What that refuses is said of this file.</summary>
    public T Read<T>(Func<JsonElement, T> read) => Parse(utf8, file.Name, read);

    /// <summary>Gives each item of an array to a reader, once the whole file is known to be JSON.</summary>
    /// <param name="noun">What an item is called.</param>
    /// <param name="most">The limit on their number.</param>
    /// <param name="read">What it refuses is said of that item.</param>
    /// <returns>Null where the file is no array.</returns>
    public List<T>? ReadEach<T>(string noun, int most, Func<JsonElement, T> read) =>
        Items(noun, most)?.Select((item, n) => Parse(utf8[item], $"{file.Name}, {noun} {n + 1}", read)).ToList();

    private List<Range>? Items(string noun, int most)
    {
        List<Range> items = [];
        Utf8JsonReader reader = new(utf8.Span, Scanning);
        try
        {
            if (!reader.Read() || reader.TokenType != JsonTokenType.StartArray)
                return null;
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                if (items.Count == most)
                    throw file.Error($"there are more than {most} {noun}s. Split the file.");
                int start = (int)reader.TokenStartIndex;
                reader.Skip();
                items.Add(start..(int)reader.BytesConsumed);
            }

            // Reading on refuses whatever follows the array.
            reader.Read();
            return items;
        }
        catch (JsonException problem)
        {
            throw NotJson(problem.LineNumber ?? 0);
        }
    }

    private T Parse<T>(ReadOnlyMemory<byte> value, string place, Func<JsonElement, T> read)
    {
        if (value.Length > MaxValueBytes)
            throw new InputException($"{place} is larger than the limit of {MaxValueBytes >> 20} MB. Shorten it.");
        try
        {
            using JsonDocument document = JsonDocument.Parse(value, Parsing);
            return read(document.RootElement);
        }
        catch (JsonException problem) when (problem.LineNumber is { } line)
        {
            throw NotJson(line);
        }
        catch (Exception problem) when (problem is InputException or JsonException or InvalidOperationException)
        {
            // The last two are a repeated key, and an escape that is half a character.
            throw new InputException($"{place}: {problem.Message}", problem);
        }
    }

    private InputException NotJson(long lineFromZero) =>
        file.Error((int)lineFromZero + 1, "this is not JSON. Look for a missing comma, quote or bracket.");
}
