using System.Diagnostics.CodeAnalysis;
using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// One table of a rig file. Each getter returns null where the key is absent, and throws <see cref="InputException"/>
/// on a wrong type or a value out of range. A key that nobody asks for is an error, and the keys asked for are its
/// likely cures.
/// </summary>
public interface ISettings
{
    /// <summary>A text.</summary>
    string? Text(string key);

    /// <summary>A finite number.</summary>
    double? Number(string key, double min = double.MinValue, double max = double.MaxValue);

    /// <summary>A whole number.</summary>
    int? Whole(string key, int min = int.MinValue, int max = int.MaxValue);

    /// <summary>True or false.</summary>
    bool? Flag(string key);

    /// <summary>A list of texts. One text alone is a list of one.</summary>
    IReadOnlyList<string>? Texts(string key);

    /// <summary>A list of numbers. One number alone is a list of one.</summary>
    IReadOnlyList<double>? Numbers(string key, double min = double.MinValue, double max = double.MaxValue);

    /// <summary>A list of whole numbers. One alone is a list of one.</summary>
    IReadOnlyList<int>? Wholes(string key, int min = int.MinValue, int max = int.MaxValue);

    /// <summary>An error that names the file and the key's line, or the table's line where the key is absent.</summary>
    [SuppressMessage("Naming", "CA1716", Justification = "Visual Basic can escape the word.")]
    InputException Error(string key, string problemAndCure);

    /// <summary>
    /// The error for a key that must be given. It points at a misspelling of the key, if the table has one.
    /// </summary>
    InputException Missing(string key, string whatItIs);
}
