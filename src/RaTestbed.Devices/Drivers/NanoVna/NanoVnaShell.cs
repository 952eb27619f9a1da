using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>
/// The text shell of the NanoVNA, -H and -H4, with the original firmware or DiSlord's, and of Sysjoint's units, such as
/// the NanoVNA-F V2. Only `scan` measures afresh: `data` prints whatever the last sweep left.
/// </summary>
internal sealed partial class NanoVnaShell(Link link, long frequencyHz) : INanoVnaProtocol
{
    /// <summary>The limit of the original firmware and of DiSlord's. Sysjoint's tells its own.</summary>
    private const double HighestHz = 2.7e9;

    /// <summary>Print frequency (1) and S21 (4).</summary>
    private const int S21Mask = 1 | 4;

    /// <summary>
    /// The same without correction (8), delay (16) or offset (32). Sysjoint's is not known to have these.
    /// </summary>
    private const int RawS21Mask = S21Mask | 8 | 16 | 32;

    private readonly InstrumentShell shell = new(link);
    private int mask = RawS21Mask;

    /// <summary>DiSlord's firmware divides by one less than the count. One that needs more says so.</summary>
    private int fewestPoints = 2;

    /// <summary>The start, stop and points that were on its screen, where a scan replaces them.</summary>
    private string? ownSweep;

    public NanoVnaModel SetUp(CancellationToken cancellation)
    {
        string[] about = shell.Run("info", cancellation);
        string board = about
            .Select(line => BoardName().Match(line))
            .FirstOrDefault(match => match.Success)
            ?.Groups["name"]
            .Value
            ?? throw new ReplyException(
                $"this is no NanoVNA: it calls itself {LineReader.Quote(about.FirstOrDefault() ?? "")}",
                "Correct `address` or `driver`."
            );
        Match? band = about.Select(line => Band().Match(line)).FirstOrDefault(match => match.Success);
        mask = band is null ? RawS21Mask : S21Mask;
        string version = shell.Run("version", cancellation).FirstOrDefault() ?? "";

        // With one argument DiSlord's firmware takes a count of samples, and with two it takes hertz. The original
        // answers the bare word with its usage, or before 2020 does not know it.
        string bandwidth = shell.Run("bandwidth", cancellation).FirstOrDefault() ?? "";
        bool isDiSlords = bandwidth.StartsWith("bandwidth ", StringComparison.Ordinal);
        if (isDiSlords)
            shell.Run("bandwidth 1000 Hz", cancellation);
        else if (bandwidth.StartsWith("usage", StringComparison.Ordinal))
            Set("bandwidth 1000", cancellation);
        if (isDiSlords || band is not null)
            ownSweep ??= shell.Run("sweep", cancellation).FirstOrDefault(SweepSettings().IsMatch);

        // The original firmware, and DiSlord's early ones, ignore the mask's bits for these.
        Set("cal off", cancellation);
        Set("edelay 0", cancellation);
        double highestHz = band is null
            ? HighestHz
            : 1e9 * double.Parse(band.Groups["gigahertz"].Value, CultureInfo.InvariantCulture);
        return new($"{board}, firmware {version}", $"{board} {version}", highestHz);
    }

    public Complex[] Measure(int points, CancellationToken cancellation)
    {
        int count = Math.Max(points, fewestPoints);
        string command = Invariant($"scan {frequencyHz} {frequencyHz} {count} {mask}");
        string[] lines = shell.Run(command, cancellation);
        if (
            lines is [string refusal]
            && PointRange().Match(refusal) is { Success: true } range
            && int.Parse(range.Groups["fewest"].Value, CultureInfo.InvariantCulture) is var fewest
            && fewest > count
        )
        {
            fewestPoints = fewest;
            return Measure(points, cancellation);
        }

        return lines.Length == count
            ? [.. lines.Select(line => Point(line, frequencyHz))]
            : throw new ReplyException(
                $"{command} gave {lines.Length} lines, {LineReader.Quote(string.Join(' ', lines))}",
                "Update its firmware: early ones do not print a scan."
            );
    }

    public void GiveScreenBack(CancellationToken cancellation)
    {
        if (ownSweep is not null)
            shell.Run($"sweep {ownSweep}", cancellation);
        shell.Run("resume", cancellation);
    }

    /// <summary>A line is hertz, real and imaginary. A setting on the unit makes its decimal points commas.</summary>
    public static Complex Point(string line, long frequencyHz)
    {
        GroupCollection fields = ScanLine().Match(line).Groups;
        return fields["hertz"].Value == Invariant($"{frequencyHz}")
            ? new(Part("real"), Part("imaginary"))
            : throw new ReplyException(
                Invariant($"its scan gave {LineReader.Quote(line)}, which is no S21 at {frequencyHz} Hz"),
                "Check that it reaches this frequency, and update its firmware."
            );

        double Part(string name) => double.Parse(fields[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
    }

    private void Set(string command, CancellationToken cancellation)
    {
        if (shell.Run(command, cancellation) is [string complaint, ..])
            throw new ReplyException($"{command} was answered {LineReader.Quote(complaint)}", "Update its firmware.");
    }

    [GeneratedRegex(@"^((Board:\s*)?(?<name>NanoVNA.*)|Model:\s*(?<name>(NanoVNA|SV[0-9]|JNCRadio).*))$")]
    private static partial Regex BoardName();

    [GeneratedRegex(@"^Frequency:.*[~-]\s*(?<gigahertz>[0-9]{1,3}(\.[0-9]+)?)\s*G")]
    private static partial Regex Band();

    [GeneratedRegex(@"^sweep points exceeds range (?<fewest>[0-9]{1,4}) *-")]
    private static partial Regex PointRange();

    [GeneratedRegex("^[0-9]+ [0-9]+ [0-9]+$")]
    private static partial Regex SweepSettings();

    [GeneratedRegex("^(?<hertz>[0-9]+) +(?<real>-?[0-9]{1,9}[.,][0-9]+) +(?<imaginary>-?[0-9]{1,9}[.,][0-9]+)$")]
    private static partial Regex ScanLine();
}
