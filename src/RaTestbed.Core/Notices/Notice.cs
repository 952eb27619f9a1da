namespace RaTestbed.Core;

/// <summary>
/// Something that the reader of a result must know. Programs go by its kind, values and severity, which stay as they
/// are when its text is reworded.
/// </summary>
public sealed partial class Notice
{
    internal Notice(string kind, Severity severity, string wording, IReadOnlyDictionary<string, object> values)
    {
        Kind = kind;
        Severity = severity;
        Wording = wording;
        Values = values;
    }

    /// <summary>A key that never changes, such as "outliers".</summary>
    public string Kind { get; }

    /// <summary>Whether it casts doubt on the figures.</summary>
    public Severity Severity { get; }

    /// <summary>Each is a <see cref="double"/>, a <see cref="string"/>, or an array of either.</summary>
    public IReadOnlyDictionary<string, object> Values { get; }

    /// <summary>A sentence or two for people.</summary>
    public string Text => NoticeText.Of(Wording, [this]);

    /// <summary>The text with "{key}" or "{key:format}" in the place of each value.</summary>
    internal string Wording { get; }

    internal bool CastsDoubt => Severity > Severity.Note;

    /// <summary>Its <see cref="Text"/>.</summary>
    public override string ToString() => Text;

    internal double Number(string key) => (double)Values[key];

    /// <summary>The same news, with some words before it and a value more.</summary>
    internal Notice Prefixed(string words, string key, object value) =>
        new(Kind, Severity, words + Wording, new Dictionary<string, object>(Values) { [key] = value });

    private static Notice Note(string kind, string wording, params (string Key, object Value)[] values) =>
        Of(kind, Severity.Note, wording, values);

    private static Notice Warning(string kind, string wording, params (string Key, object Value)[] values) =>
        Of(kind, Severity.Warning, wording, values);

    private static Notice Of(string kind, Severity severity, string wording, params (string Key, object Value)[] values)
    {
        return new(kind, severity, wording, values.ToDictionary(one => one.Key, one => Plain(one.Value)));

        // A notice is the same before it is stored and after, and JSON has one kind of number.
        static object Plain(object value) =>
            value switch
            {
                double or string => value,
                int whole => (double)whole,
                IEnumerable<int> wholes => wholes.Select(whole => (double)whole).ToArray(),
                IEnumerable<double> numbers => numbers.ToArray(),
                IEnumerable<string> names => names.ToArray(),
                _ => throw new ArgumentException($"A notice cannot hold a {value.GetType().Name}.", nameof(values)),
            };
    }
}
