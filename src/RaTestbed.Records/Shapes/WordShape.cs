namespace RaTestbed.Records;

/// <summary>The shape of an enum: a word for each value, which stays when the value is renamed.</summary>
internal sealed class WordShape<T> : Shape<T>
    where T : struct, Enum
{
    private readonly Func<T, string> wordOf;

    public WordShape(Func<T, string> wordOf)
        : base((json, value, _) => json.WriteStringValue(wordOf(value)), json => Parse(json.GetString(), wordOf)) =>
        this.wordOf = wordOf;

    public string WordOf(T value) => wordOf(value);

    public T Parse(string word) => Parse(word, wordOf);

    private static T Parse(string? word, Func<T, string> wordOf) =>
        Enum.GetValues<T>().Where(value => wordOf(value) == word).ToArray() is [T only]
            ? only
            : throw new FormatException($"'{word}' is unknown");
}
