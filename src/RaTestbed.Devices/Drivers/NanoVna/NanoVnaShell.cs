using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>
/// The text shell of the NanoVNA, -H and -H4, with the original firmware or DiSlord's. Only `scan` measures afresh:
/// `data` prints whatever the last sweep left.
/// </summary>
internal sealed partial class NanoVnaShell(Link link, long frequencyHz) : INanoVnaProtocol
{
    /// <summary>The limit that both firmwares state.</summary>
    private const double HighestHz = 2.7e9;

    /// <summary>Print frequency (1) and S21 (4), without correction (8), delay (16) or offset (32).</summary>
    private const int RawS21Mask = 1 | 4 | 8 | 16 | 32;

    /// <summary>DiSlord's firmware divides by one less than the count.</summary>
    private const int FewestPoints = 2;

    private readonly InstrumentShell shell = new(link);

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
        string version = shell.Run("version", cancellation).FirstOrDefault() ?? "";

        // With one argument DiSlord's firmware takes a count of samples, and with two it takes hertz. The original
        // answers the bare word with its usage, or before 2020 does not know it.
        string bandwidth = shell.Run("bandwidth", cancellation).FirstOrDefault() ?? "";
        if (bandwidth.StartsWith("bandwidth ", StringComparison.Ordinal))
        {
            shell.Run("bandwidth 1000 Hz", cancellation);
            ownSweep ??= shell.Run("sweep", cancellation).FirstOrDefault(SweepSettings().IsMatch);
        }
        else if (bandwidth.StartsWith("usage", StringComparison.Ordinal))
        {
            Set("bandwidth 1000", cancellation);
        }

        // The original firmware, and DiSlord's early ones, ignore the mask's bits for these.
        Set("cal off", cancellation);
        Set("edelay 0", cancellation);
        return new($"{board}, firmware {version}", $"{board} {version}", HighestHz);
    }

    public Complex[] Measure(int points, CancellationToken cancellation)
    {
        int count = Math.Max(points, FewestPoints);
        string command = Invariant($"scan {frequencyHz} {frequencyHz} {count} {RawS21Mask}");
        string[] lines = shell.Run(command, cancellation);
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

    [GeneratedRegex(@"^(Board:\s*)?(?<name>NanoVNA.*)$")]
    private static partial Regex BoardName();

    [GeneratedRegex("^[0-9]+ [0-9]+ [0-9]+$")]
    private static partial Regex SweepSettings();

    [GeneratedRegex("^(?<hertz>[0-9]+) +(?<real>-?[0-9]{1,9}[.,][0-9]+) +(?<imaginary>-?[0-9]{1,9}[.,][0-9]+)$")]
    private static partial Regex ScanLine();
}
