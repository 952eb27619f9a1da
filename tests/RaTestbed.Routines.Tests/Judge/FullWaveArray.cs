using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Text;
using RaTestbed.Core;

namespace RaTestbed.Routines.Tests;

/// <summary>
/// Wire antennas on a line, solved by NEC-2's method of moments. A plane wave falls on them, and an antenna's response
/// is the current in its 50-ohm load. No model of the controller's has a part in it.
/// </summary>
internal sealed class FullWaveArray
{
    private const int Segments = 5;
    private const int Feed = 3;

    /// <summary>A wavelength is one metre.</summary>
    private const string Frequency = "FR 0 1 0 0 299.792458 0";

    private readonly WireAntenna antenna;
    private readonly double[] positionsWavelengths;
    private readonly Complex isotropicCurrent;
    private readonly Dictionary<double, Complex[]> solved = [];
    private double[] solvedDeg = [];

    public FullWaveArray(WireAntenna antenna, double[] positionsWavelengths)
    {
        this.antenna = antenna;
        this.positionsWavelengths = positionsWavelengths;
        double[] offBoresightDeg = [.. Enumerable.Range(-90, 180).Select(step => 2.0 * step)];
        Complex[] lone = [.. Currents([0], [0], [.. offBoresightDeg.Select(off => 90 + off)]).Select(row => row[0])];
        isotropicCurrent = lone[Array.IndexOf(offBoresightDeg, 0)] / Units.AmplitudeOfDb(BoresightGainDbi());
        LonePattern = ElementPattern.Tabulated(
            offBoresightDeg,
            [.. lone.Select(current => current / isotropicCurrent)]
        );
    }

    public ElementPattern LonePattern { get; }

    /// <summary>Squared, a response is a gain over isotropic.</summary>
    public Complex[] Responses(double directionDeg, double[] rotationsDeg)
    {
        if (!rotationsDeg.SequenceEqual(solvedDeg) || !solved.ContainsKey(directionDeg))
        {
            // A further wave costs far less than a further pose, so all directions that were ever asked for are solved.
            double[] directionsDeg = [.. solved.Keys.Union([directionDeg])];
            Complex[][] currents = Currents(positionsWavelengths, rotationsDeg, directionsDeg);
            foreach ((double direction, Complex[] row) in directionsDeg.Zip(currents))
                solved[direction] = [.. row.Select(current => current / isotropicCurrent)];
            solvedDeg = [.. rotationsDeg];
        }

        return [.. solved[directionDeg]];
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string[] Cells(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private double BoresightGainDbi()
    {
        string[] listing = Solve([0], [0], [Frequency, $"EX 0 1 {Feed} 0 1 0", "RP 0 1 1 1000 90 90 0 0"]);
        return Number(listing.Select(Cells).Last(cells => cells is ["90.00", "90.00", ..])[4]);
    }

    /// <summary>A row for each direction. The fed wires come first in the deck, so antenna n has tag n + 1.</summary>
    private Complex[][] Currents(double[] positions, double[] rotationsDeg, double[] directionsDeg)
    {
        int count = positions.Length;
        string[] listing = Solve(
            positions,
            rotationsDeg,
            [
                .. Enumerable.Range(1, count).Select(tag => $"LD 4 {tag} {Feed} {Feed} 50 0"),
                Frequency,
                $"PT 0 0 1 {Segments * count}",
                .. directionsDeg.Select(direction => Invariant($"EX 1 1 1 0 90 {direction:0.0000} 0 0 0 0\nXQ")),
            ]
        );
        Complex[] currents =
        [
            .. from line in listing.SkipWhile(line => !line.Contains("CURRENTS AND LOCATION", StringComparison.Ordinal))
            let cells = Cells(line)
            where cells.Length == 10 && int.TryParse(cells[0], out int segment) && segment % Segments == Feed
            select new Complex(Number(cells[6]), Number(cells[7])),
        ];
        Assert.Equal(count * directionsDeg.Length, currents.Length);
        return [.. currents.Chunk(count)];
    }

    private string[] Solve(double[] positions, double[] rotationsDeg, string[] cards)
    {
        var deck = new StringBuilder("CE\n");
        int tag = 0;
        foreach (Wire wire in antenna.Wires)
        {
            foreach ((double x, double rotationDeg) in positions.Zip(rotationsDeg))
            {
                Complex foot = x + (new Complex(wire.Forward, wire.Sideways) * Units.Phasor(0, 90 + rotationDeg));
                string place = Invariant($"{foot.Real:0.00000} {foot.Imaginary:0.00000}");
                deck.AppendLine(
                    Invariant($"GW {++tag} {Segments} {place} {-wire.Length / 2} {place} {wire.Length / 2} 0.0025")
                );
            }
        }

        using var scratch = new Scratch();
        scratch.Write("array.nec", $"{deck}GE 0\n{string.Join('\n', cards)}\nEN\n");
        using Process nec = Process.Start(
            new ProcessStartInfo(Outside.Require("nec2c", "nec2c"), ["-i", "array.nec", "-o", "array.out"])
            {
                WorkingDirectory = scratch.Folder,
            }
        )!;
        nec.WaitForExit();
        Assert.Equal(0, nec.ExitCode);
        return File.ReadAllLines(scratch.PathOf("array.out"));
    }
}
