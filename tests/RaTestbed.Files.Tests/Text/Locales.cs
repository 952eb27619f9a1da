using System.Globalization;

namespace RaTestbed.Files.Tests;

internal static class Locales
{
    /// <summary>
    /// German marks, and Swedish's typographic minus. It is built here, because a machine may have no locale data.
    /// </summary>
    public static CultureInfo German { get; } =
        new("")
        {
            NumberFormat = new()
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "\u2212",
            },
        };
}
