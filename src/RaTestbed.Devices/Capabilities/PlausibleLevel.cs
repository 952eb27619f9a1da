namespace RaTestbed.Devices;

/// <summary>
/// The levels that any receiver can read. A number beyond them stands for an overload or for no result.
/// </summary>
internal static class PlausibleLevel
{
    /// <summary>Far under thermal noise in the narrowest bandwidth.</summary>
    public const double LowestDbm = -260;

    /// <summary>Above any receiver's input, and above the 90 dB of raw 16-bit samples.</summary>
    private const double HighestDbm = 100;

    public static bool Includes(double levelDbm) => levelDbm is >= LowestDbm and < HighestDbm;
}
