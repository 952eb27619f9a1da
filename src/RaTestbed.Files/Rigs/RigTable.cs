using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>
/// One table of a rig file. It remembers which keys were asked for, so that the others can be refused. Keys ignore
/// case.
/// </summary>
internal sealed class RigTable(TextFile file, string path, int line) : ISettings
{
    // A value is a string, a double, a bool, a RigTable or a List<object> of these.
    private readonly OrderedDictionary<string, (int Line, object Value)> entries = new(
        StringComparer.OrdinalIgnoreCase
    );
    private readonly HashSet<string> asked = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The latest error that this table gave, and the key that it is about.</summary>
    private (InputException Error, string Key)? blamed;

    public TextFile File => file;

    /// <summary>What a stop has read past. Any other reading ends at the first fault.</summary>
    public List<KeyFault> Faults { get; } = [];

    public IEnumerable<string> Keys => entries.Keys;

    private string Title => path.Length == 0 ? "the rig file" : $"[{path}]";

    public void Add(string key, int keyLine, object value)
    {
        if (!entries.TryAdd(key, (keyLine, value)))
            throw file.Error(keyLine, $"{TextFile.Quote(key)} is already set on line {entries[key].Line}. Remove one.");
    }

    public RigTable Child(string key, int keyLine) => new(file, path.Length == 0 ? key : $"{path}.{key}", keyLine);

    /// <summary>The table that a [header] or a dotted key names, made if it is new.</summary>
    public RigTable Open(string key, int keyLine)
    {
        object? found = entries.GetValueOrDefault(key).Value;
        if ((found is List<object> { Count: > 0 } list ? list[^1] : found) is not RigTable table)
            Add(key, keyLine, table = Child(key, keyLine));
        return table;
    }

    /// <summary>A new table for a [[header]].</summary>
    public RigTable Append(string key, int keyLine)
    {
        if (entries.GetValueOrDefault(key).Value is not List<object> list)
            Add(key, keyLine, list = []);
        list.Add(Child(key, keyLine));
        return (RigTable)list[^1];
    }

    public string? Text(string key) => Value(key) is { } value ? AsText(key, value) : null;

    public double? Number(string key, double min = double.MinValue, double max = double.MaxValue) =>
        Value(key) is { } value ? AsNumber(key, value, min, max) : null;

    public int? Whole(string key, int min = int.MinValue, int max = int.MaxValue) =>
        Value(key) is { } value ? AsWhole(key, value, min, max) : null;

    public bool? Flag(string key) => Value(key) is { } value ? AsFlag(key, value) : null;

    public IReadOnlyList<bool>? Flags(string key) => Each(key, value => AsFlag(key, value));

    public IReadOnlyList<string>? Texts(string key) => Each(key, value => AsText(key, value));

    /// <summary>Titles in quotes, or numbers.</summary>
    public IReadOnlyList<string>? Labels(string key) =>
        Each(key, value => value is double ? Shown(value) : AsText(key, value));

    public IReadOnlyList<double>? Numbers(string key, double min = double.MinValue, double max = double.MaxValue) =>
        Each(key, value => AsNumber(key, value, min, max));

    public IReadOnlyList<int>? Wholes(string key, int min = int.MinValue, int max = int.MaxValue) =>
        Each(key, value => AsWhole(key, value, min, max));

    /// <summary>A list whose items are whole numbers or lists of them.</summary>
    public IReadOnlyList<int[]>? Groups(string key, int min, int max) =>
        Each(key, group => Items(group).Select(value => AsWhole(key, value, min, max)).ToArray());

    /// <summary>One of a few words, in any letter case.</summary>
    public string? Choice(string key, params string[] words) =>
        Text(key) is { } text
            ? words.FirstOrDefault(word => word.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
                ?? throw Wrong(key, text, string.Join(" or ", words.Select(TextFile.Quote)))
            : null;

    /// <summary>The [[key]] tables. A lone [key] table is a list of one.</summary>
    public IReadOnlyList<RigTable> Tables(string key) =>
        Each(key, value => value as RigTable ?? throw Wrong(key, value, "a table")) ?? [];

    public RigTable? Table(string key) =>
        Tables(key) switch
        {
            [] => null,
            [RigTable only] => only,
            _ => throw Error(key, $"a rig has one [{key}] table. Remove the others."),
        };

    /// <summary>A value as it stands, without counting as a use of the key.</summary>
    public string Show(string key) => Shown(entries[key].Value);

    /// <summary>Every value as it stands, by its dotted key, with those of the tables within.</summary>
    public IEnumerable<KeyValuePair<string, string>> Written() =>
        entries.SelectMany(entry => Written($"{path}.{entry.Key}".ToLowerInvariant(), entry.Value.Value));

    public InputException Error(string key, string problemAndCure) =>
        Blame(
            key,
            entries.TryGetValue(key, out (int Line, object) entry)
                ? file.Error(entry.Line, $"{key}: {problemAndCure}")
                : file.Error(line, $"{Title}: {problemAndCure}")
        );

    public InputException Missing(string key, string whatItIs) =>
        Blame(
            key,
            Spelling.Nearest(key, Unasked()) is { } slip && Spelling.IsClose(slip, key)
                ? file.Error(
                    entries[slip].Line,
                    $"{Title} has {TextFile.Quote(slip)} but no {key} ({whatItIs}). Did you mean {key}?"
                )
                : file.Error(line, $"{Title} needs {key}: {whatItIs}.")
        );

    /// <summary>Refuses the first key that nobody has asked for, of all or of some.</summary>
    public void RefuseUnknownKeys(Func<string, bool>? among = null)
    {
        if (Unasked().FirstOrDefault(key => among?.Invoke(key) != false) is { } unknown)
            throw Unknown(unknown);
    }

    /// <summary>Counts a key as known, without reading it.</summary>
    public void Pass(string key) => asked.Add(key);

    /// <summary>
    /// Moves the key that an error is about to <see cref="Faults"/>. False where this table has no such key.
    /// </summary>
    public bool SetAside(InputException error)
    {
        if (blamed is not var (latest, key) || latest != error || !entries.Remove(key))
            return false;
        Faults.Add(new(asked.Contains(key) ? key : MeantBy(key), error.Message));
        return true;
    }

    public void SetAsideUnknownKeys()
    {
        foreach (string unknown in Unasked().ToList())
            SetAside(Unknown(unknown));
    }

    /// <summary>Whether an error says that this key is missing.</summary>
    public bool Lacks(string key, InputException error) => blamed == (error, key) && !entries.ContainsKey(key);

    private static IEnumerable<KeyValuePair<string, string>> Written(string key, object value) =>
        value is RigTable table ? table.Written() : [new(key, Shown(value))];

    private static List<object> Items(object value) => value as List<object> ?? [value];

    private static string Shown(object value) =>
        value switch
        {
            double number => number.ToString(CultureInfo.InvariantCulture),
            bool flag => flag ? "true" : "false",
            List<object> list => $"[{string.Join(", ", list.Select(Shown))}]",
            _ => value as string ?? "a table",
        };

    private static string Within(double min, double max, double unbounded) =>
        (min > -unbounded, max < unbounded) switch
        {
            (true, true) => Invariant($" from {min} to {max}"),
            (true, false) => Invariant($" of at least {min}"),
            (false, true) => Invariant($" of at most {max}"),
            _ => "",
        };

    private IEnumerable<string> Unasked() => Keys.Where(key => !asked.Contains(key));

    private string? MeantBy(string unknown) =>
        Spelling.Nearest(unknown, asked) is { } nearest && Spelling.IsClose(unknown, nearest) ? nearest : null;

    private InputException Unknown(string key)
    {
        string cure =
            MeantBy(key) is { } meant ? $"Did you mean {meant}?"
            : Spelling.Nearest(key, asked) is { } nearest
                ? $"The nearest is {nearest}. It takes: {string.Join(", ", asked)}."
            : "Remove it.";
        return Blame(key, file.Error(entries[key].Line, $"{TextFile.Quote(key)} is not a key of {Title}. {cure}"));
    }

    private InputException Blame(string key, InputException error)
    {
        blamed = (error, key);
        return error;
    }

    private object? Value(string key)
    {
        asked.Add(key);
        return entries.GetValueOrDefault(key).Value;
    }

    private List<T>? Each<T>(string key, Func<object, T> convert) =>
        Value(key) is { } value ? [.. Items(value).Select(convert)] : null;

    private string AsText(string key, object value) => value as string ?? throw Wrong(key, value, "text in quotes");

    private bool AsFlag(string key, object value) =>
        value as bool? ?? throw Wrong(key, value, "true or false, without quotes");

    private double AsNumber(string key, object value, double min, double max) =>
        value is double number && double.IsFinite(number) && number >= min && number <= max
            ? number
            : throw Wrong(
                key,
                value,
                $"a number{Within(min, max, double.MaxValue)}{(value is string ? ", without quotes" : "")}"
            );

    private int AsWhole(string key, object value, int min, int max) =>
        value is double number && double.IsInteger(number) && number >= min && number <= max
            ? (int)number
            : throw Wrong(
                key,
                value,
                $"a whole number{Within(min, max, int.MaxValue)}{(value is string ? ", without quotes" : "")}"
            );

    private InputException Wrong(string key, object value, string wanted) =>
        Error(
            key,
            $"{(value is string text ? TextFile.Quote(text) : TextFile.Quote(Shown(value)).Trim('"'))} will "
                + $"not do. Give {wanted}."
        );
}
