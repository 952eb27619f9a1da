using System.Globalization;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// Interpolates in the invariant culture. Unlike a <see cref="FormattableString"/>, it takes interpolated strings
/// joined by +, so a long message can be wrapped.
/// </summary>
[InterpolatedStringHandler]
internal ref struct InvariantText(int literalLength, int formattedCount)
{
    private DefaultInterpolatedStringHandler text = new(literalLength, formattedCount, CultureInfo.InvariantCulture);

    public static string Invariant(ref InvariantText message) => message.text.ToStringAndClear();

    public void AppendLiteral(string value) => text.AppendLiteral(value);

    public void AppendFormatted<T>(T value, int alignment = 0, string? format = null) =>
        text.AppendFormatted(value, alignment, format);
}
