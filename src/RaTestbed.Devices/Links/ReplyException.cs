using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>
/// A reply was missing or unusable, and asking again may help. It never leaves <see cref="Link.Retry"/>.
/// </summary>
/// <param name="problem">Such as "no reply to READ? in 1500 ms", with no full stop.</param>
/// <param name="cure">What to try if it persists. Null gives the link's usual advice.</param>
internal sealed partial class ReplyException(string problem, string? cure = null) : Exception(problem)
{
    public string? Cure { get; } = cure;

    /// <summary>
    /// The cure for a reply such as "-39,99", which could as well be two numbers. Null for any other.
    /// </summary>
    public static string? DecimalCommaCure(string reply) =>
        OneCommaBetweenDigits().IsMatch(reply)
            ? "If that is a decimal comma, set the device's language or number format to write a point."
            : null;

    /// <summary>The start of a binary reply, in hexadecimal.</summary>
    public static string Quote(IReadOnlyList<byte> bytes)
    {
        const int Longest = 24;
        return string.Join(' ', bytes.Take(Longest).Select(one => Convert.ToHexString([one])))
            + (bytes.Count > Longest ? " ..." : "");
    }

    [GeneratedRegex("^[^,.]*[0-9],[0-9][^,.]*$", RegexOptions.NonBacktracking)]
    private static partial Regex OneCommaBetweenDigits();
}
