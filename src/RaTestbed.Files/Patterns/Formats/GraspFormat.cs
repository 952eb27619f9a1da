using System.Numerics;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// GRASP's spherical cuts. Each has a line of text, a line of V_INI V_INC V_NUM C ICOMP ICUT NCOMP, and V_NUM rows of
/// complex components. A far field is scaled so that its power is the gain.
/// </summary>
internal static partial class GraspFormat
{
    /// <summary>ICOMP. The values 5 to 8 are ratios of the first four's components.</summary>
    private enum Components
    {
        ThetaPhi = 1,
        Circular = 2,
        Ludwig3 = 3,
        MajorMinor = 4,
        Power = 9,
    }

    public static bool Recognises(TextFile file)
    {
        string[] lines =
        [
            .. file
                .Lines.Take(20)
                .Select(line => line.Text)
                .Where(line => line.Length < 400 && !string.IsNullOrWhiteSpace(line)),
        ];
        return lines
            .Zip(lines.Skip(1))
            .Take(4)
            .Any(pair => HeaderIn(pair.First) is { } header && Row(pair.Second)?.Length == 2 * header.Count);
    }

    public static PatternFile Read(TextFile file, PatternOptions options, Findings findings)
    {
        var store = new SampleStore(file);
        HashSet<double> inBlock = [];
        double? hertz = null;
        CutHeader? header = null;
        bool mayBeNear = false;
        int done = 0;
        int headerLine = 0;
        foreach ((int number, string line) in file.Lines.Where(line => !string.IsNullOrWhiteSpace(line.Text)))
        {
            if (header is not null && done < header.Points)
            {
                if (Row(line) is not { } row || row.Length != 2 * header.Count)
                {
                    throw file.Error(
                        number,
                        $"{TextFile.Quote(line)} is not row {done + 1} of the {header.Points} that line "
                            + $"{headerLine} promises. Export the file again."
                    );
                }
                store.Add(store.Blocks[^1], Point(number, header, done++, new(row[0], row[1]), new(row[2], row[3])));
            }
            else if (HeaderIn(line) is { } next)
            {
                if (!Enum.IsDefined(next.Kind))
                {
                    throw file.Error(
                        number,
                        "this GRASP cut holds ratios of polarisations, and no field. "
                            + "Export it as linear, circular or theta_phi."
                    );
                }

                // Nothing marks the next frequency or beam, but that its cuts repeat.
                if (
                    store.Blocks.Count == 0
                    || store.Blocks[^1].Hertz != hertz
                    || next.IsConical != header!.IsConical
                    || inBlock.Contains(next.FixedDeg)
                )
                {
                    store.Begin(number, hertz);
                    inBlock.Clear();
                }

                inBlock.Add(next.FixedDeg);
                mayBeNear |= next.Count == 3;
                header = next;
                headerLine = number;
                done = 0;
            }
            else if (header is not null && Row(line) is { Length: >= 4 })
            {
                throw file.Error(
                    number,
                    $"there are more rows than the {header.Points} that line {headerLine} promises. "
                        + "Export the file again."
                );
            }
            else
            {
                hertz = Numerals.FrequencyIn(line) ?? hertz;
            }
        }

        if (done < header!.Points)
        {
            throw file.Error(
                headerLine,
                $"{done} rows follow, and this cut needs {header.Points}. Export the file again."
            );
        }
        if (mayBeNear && options.PeakGainDbi is null)
        {
            throw file.Error(
                "this GRASP cut has three components, as a near field has. Export the far field. "
                    + $"If it is one, give the antenna's peak gain with {options.Name("peak_gain_dbi")}."
            );
        }

        IReadOnlyList<SampleBlock> blocks = store.Blocks;
        if (options.Sheet is not null || blocks.DistinctBy(block => block.Hertz).Count() < blocks.Count)
        {
            blocks =
            [
                blocks[
                    findings.ChooseSheet(
                        file,
                        [.. blocks.Select((_, i) => $"set {i + 1}")],
                        options.Sheet,
                        options.Name("sheet")
                    )
                ],
            ];
        }
        return new("GRASP cuts (.cut)", [.. blocks.Select(block => block.Sheet("gain", LevelBasis.Gain))]);
    }

    /// <summary>Fortran drops the E from an exponent of three digits.</summary>
    private static double[]? Row(string line) =>
        Numerals.Row(line) ?? Numerals.Row(BareExponent().Replace(line, "E$0"));

    private static CutHeader? HeaderIn(string line) =>
        Row(line)
            is [
                double start,
                double step,
                >= 1
                and <= Columns.MaxRows
                and double points,
                double constant,
                >= -9
                and <= 9
                and double kind,
                (1 or 2)
                and double cut,
                (2 or 3)
                and double count,
            ]
        && double.IsInteger(points)
        && double.IsInteger(kind)
            ? new(start, step, (int)points, constant, (Components)Math.Abs(kind), cut == 2, (int)count)
            : null;

    private static SpherePoint Point(int line, CutHeader cut, int index, Complex first, Complex second)
    {
        double alongDeg = cut.StartDeg + (index * cut.StepDeg);
        double phiDeg = cut.IsConical ? alongDeg : cut.FixedDeg;
        FarField field = cut.Kind switch
        {
            Components.ThetaPhi => new(first, second),
            Components.Ludwig3 => FromLudwig3(first, second),

            // The right-hand unit vector is (co - j cross) / sqrt 2.
            Components.Circular => FromLudwig3(
                (first + second) / Math.Sqrt(2),
                -Complex.ImaginaryOne * (first - second) / Math.Sqrt(2)
            ),
            _ => default,
        };
        double power = Units.Power(first) + (cut.Kind == Components.Power ? 0 : Units.Power(second));
        return new(line, cut.IsConical ? cut.FixedDeg : alongDeg, phiDeg, Units.Db(power), field);

        FarField FromLudwig3(Complex co, Complex cross)
        {
            (double sin, double cos) = double.SinCosPi(phiDeg / 180);
            return new((co * cos) + (cross * sin), (cross * cos) - (co * sin));
        }
    }

    [GeneratedRegex(@"(?<=\.\d{4,20})-\d{3}\b")]
    private static partial Regex BareExponent();

    private sealed record CutHeader(
        double StartDeg,
        double StepDeg,
        int Points,
        double FixedDeg,
        Components Kind,
        bool IsConical,
        int Count
    );
}
