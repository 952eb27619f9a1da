using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// One table of a rig file. Each getter returns null where the key is absent, and throws <see cref="InputException"/>
/// on a wrong type or a value out of range. A key that nobody asks for is an error, and the keys asked for are its
/// likely cures.
/// </summary>
internal interface ISettings
{
    string? Text(string key);

    double? Number(string key, double min = double.MinValue, double max = double.MaxValue);

    int? Whole(string key, int min = int.MinValue, int max = int.MaxValue);

    bool? Flag(string key);

    /// <summary>A list of texts. One text alone is a list of one.</summary>
    IReadOnlyList<string>? Texts(string key);

    /// <summary>A list of numbers. One number alone is a list of one.</summary>
    IReadOnlyList<double>? Numbers(string key, double min = double.MinValue, double max = double.MaxValue);

    /// <summary>A list of whole numbers. One alone is a list of one.</summary>
    IReadOnlyList<int>? Wholes(string key, int min = int.MinValue, int max = int.MaxValue);

    /// <summary>An error that names the file and the key's line, or the table's line where the key is absent.</summary>
    InputException Error(string key, string problemAndCure);

    /// <summary>
    /// The error for a key that must be given. It points at a misspelling of the key, if the table has one.
    /// </summary>
    InputException Missing(string key, string whatItIs);
}
