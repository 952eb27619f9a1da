using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Reads S21 from a two-port Touchstone file of version 1 or 2.</summary>
internal sealed class Touchstone
{
    private const int NumbersPerPoint = 9;
    private const int NumbersOfNoise = 5;

    private readonly TextFile file;
    private readonly BlockList<TransferSample> sweep = [];
    private readonly List<double> pending = [];

    // The format's defaults.
    private double unitHz = 1e9;
    private string form = "MA";
    private int place = 3;
    private bool hasOptions;

    private Touchstone(TextFile file) => this.file = file;

    public static bool Recognises(TextFile file) =>
        file
            .Lines.Take(200)
            .Any(line =>
                line.Text.TrimStart() is ['#', .. string rest]
                && Numerals.Fields(rest.Split('!')[0].ToUpperInvariant()) is var words
                && words.Contains("S")
                && words.Any(word => word is "RI" or "MA" or "DB")
            );

    /// <summary>S21 by rising frequency.</summary>
    public static IReadOnlyList<TransferSample> Read(TextFile file) => new Touchstone(file).Read();

    private BlockList<TransferSample> Read()
    {
        bool inData = true;
        int last = 0;
        foreach ((int number, string whole) in file.Lines)
        {
            string line = whole.Split('!')[0].Trim();
            if (line.StartsWith('#'))
            {
                Options(number, line[1..]);
            }
            else if (line.StartsWith('['))
            {
                inData = Keyword(number, line);
            }
            else if (inData && line.Length > 0 && (hasOptions || Numerals.Row(line) is not null))
            {
                double[] row = Numerals.Row(line)
                    ?? throw file.Error(number, $"{TextFile.Quote(line)} is not a row of numbers. Correct it.");
                inData = Numbers(number, row);
                last = number;
            }
        }

        if (pending.Count > 0)
            throw NotTwoPort(last);
        if (sweep.Count == 0)
            throw file.Error("it has no S-parameters. Save the measurement again as a two-port Touchstone file.");
        return sweep.Any(point => point.Transfer != 0)
            ? sweep
            : throw file.Error("its S21 is zero throughout. Measure from port 1 to port 2.");
    }

    /// <summary>Only the first option line counts, and its words come in any order.</summary>
    private void Options(int line, string text)
    {
        foreach (string word in hasOptions ? [] : Numerals.Fields(text.ToUpperInvariant()))
        {
            if (Numerals.HertzIn(word) is { } unit)
            {
                unitHz = unit;
            }
            else if (word is "RI" or "MA" or "DB")
            {
                form = word;
            }
            else if (word is not ("S" or "R") && !word.Any(char.IsDigit))
            {
                throw file.Error(
                    line,
                    $"{TextFile.Quote(word)} will not do here. Save S-parameters, as in # GHz S RI R 50."
                );
            }
        }

        hasOptions = true;
    }

    /// <summary>A keyword of version 2. Returns whether the network's data follows.</summary>
    private bool Keyword(int line, string text)
    {
        string[] parts = text[1..].ToUpperInvariant().Split(']', 2, StringSplitOptions.TrimEntries);
        if (parts is ["NUMBER OF PORTS", not "2"] or ["MATRIX FORMAT", not "FULL"])
            throw NotTwoPort(line);
        if (parts is ["TWO-PORT DATA ORDER", "12_21"])
            place = 5;
        return parts[0] == "NETWORK DATA";
    }

    /// <summary>
    /// Takes a line of a point, which may have several. Returns false where the noise parameters begin.
    /// </summary>
    private bool Numbers(int line, double[] numbers)
    {
        if (numbers is [not (>= 0 and < 1e15), ..] && pending.Count == 0)
            throw file.Error(line, "this row does not begin with a frequency. Save the measurement again.");
        if (pending.Count == 0 && sweep.Count > 0 && numbers.Length > 0 && numbers[0] * unitHz <= sweep[^1].Hertz)
        {
            if (numbers.Length == NumbersOfNoise)
                return false;
            if (numbers[0] * unitHz < sweep[^1].Hertz)
                throw file.Error(line, "the frequency falls here. Save one sweep, from low to high.");
        }

        // Rows of one port have three numbers each, and three of those must not pass for a point.
        if (pending.Count > 0 && numbers.Length % 2 == 1 && pending.Count % 2 == 1)
            throw NotTwoPort(line - 1);
        pending.AddRange(numbers);
        if (pending.Count > NumbersPerPoint)
            throw NotTwoPort(line);
        if (pending.Count == NumbersPerPoint)
        {
            double a = pending[place];
            double b = pending[place + 1];
            Complex transfer =
                form == "RI" ? new(a, b)
                : form == "DB" ? Units.Phasor(a, b)
                : Complex.FromPolarCoordinates(a, double.DegreesToRadians(b));
            if (!(transfer.Magnitude < 1e6))
                throw file.Error(line, "S21 is over 120 dB here. Check the option line's RI, MA or DB.");
            sweep.Add(new(pending[0] * unitHz, transfer));
            pending.Clear();
        }

        return true;
    }

    private InputException NotTwoPort(int line) =>
        file.Error(
            line,
            "this is not a point of a two-port, which has a frequency and eight numbers. "
                + "Save the measurement again as .s2p."
        );
}

/// <summary>A part's transfer at one frequency.</summary>
internal readonly record struct TransferSample(double Hertz, Complex Transfer);
