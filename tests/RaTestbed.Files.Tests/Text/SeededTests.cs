using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Files.Tests;

/// <summary>
/// Properties of every parser: the way a file was saved changes nothing, and damage never ends in anything but a
/// refusal.
/// </summary>
public sealed partial class SeededTests
{
    private static readonly PatternOptions Plane = new() { Cut = "phi=0" };

    private static readonly Dictionary<string, (string Text, Func<byte[], IEnumerable<double>> Read)> Kinds = new()
    {
        ["csv"] = (Samples.Csv(), bytes => Pattern(bytes, new())),
        ["csv without header"] = (Samples.Cut("", a => $"{a},{Samples.GainDbi(a):F3}", 0, 350).TrimStart(), bytes =>
            Pattern(bytes, new())
        ),
        ["named curve"] = (Beams.Plotted("Gain A", 2) + Beams.Plotted("Gain B"), bytes =>
            Pattern(bytes, new() { Sheet = "2", AngleColumn = "1" })
        ),
        ["hfss"] = (Samples.Hfss(), bytes => Pattern(bytes, Plane)),
        ["msi"] = (Samples.Msi(), bytes => Pattern(bytes, new())),
        ["cst"] = (Samples.Cst(), bytes => Pattern(bytes, Plane)),
        ["ffd"] = (Samples.Ffd(), bytes => Pattern(bytes, Plane with { PeakGainDbi = 7 })),
        ["ffs"] = (SolverFiles.Ffs(), bytes => Pattern(bytes, Plane)),
        ["ffe"] = (SolverFiles.Ffe(), bytes => Pattern(bytes, Plane)),
        ["grasp"] = (SolverFiles.Grasp(3), bytes => Pattern(bytes, Plane)),
        ["nec"] = (Samples.Nec(), bytes => Pattern(bytes, Plane)),
        ["states"] = (Samples.States(), bytes =>
            StateCsv
                .Read(DataFile.Open("file", bytes, new()), new())
                .States.SelectMany(s => new[] { s.Control, s.GainDb, s.PhaseDeg })
        ),
        ["touchstone"] = (Samples.Touchstone(5), bytes =>
            Touchstone.Read(Decode(bytes)).SelectMany(p => new[] { p.Hertz, p.Transfer.Real })
        ),
        ["rig"] = (Samples.Rig.ReplaceLineEndings("    # A remark, which takes some of the damage.\n"), Rig),
    };

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(KindNames))]
    public void A_file_reads_the_same_however_it_was_saved_and_in_any_locale(string kind)
    {
        (string text, Func<byte[], IEnumerable<double>> read) = Kinds[kind];
        double[] clean = [.. read(Encoding.UTF8.GetBytes(text))];
        var rng = new Rng(1);
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            for (int trial = 0; trial < 40; trial++)
            {
                CultureInfo.CurrentCulture = trial % 2 == 0 ? Locales.German : before;
                Assert.Equal(clean, read(SavedAnotherWay(text, kind == "rig", rng)));
            }
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [MemberData(nameof(KindNames))]
    public void A_damaged_file_gives_finite_numbers_or_a_refusal(string kind) => Damage(kind, 150, seed: 1);

    [Theory(Explicit = true)]
    [Trait("Category", "Long")]
    [MemberData(nameof(KindNames))]
    public void Five_thousand_damaged_files_do_the_same(string kind) => Damage(kind, 5000, seed: 2);

    [Fact]
    public void A_file_past_the_limit_is_refused_unread()
    {
        using var scratch = new Scratch();
        using (FileStream file = File.Create(scratch.PathOf("huge.csv")))
            file.SetLength(TextFile.MaxBytes + 1L);

        Assert.Contains(
            "limit of 64 MB",
            Samples.Refusal(() => TextFile.Read(scratch.PathOf("huge.csv"))),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("[", "]")]
    [InlineData("{a=", "}")]
    public void Deep_nesting_in_a_rig_file_is_refused(string open, string close) =>
        Assert.StartsWith(
            "rig.toml",
            Samples.Refusal(() =>
                Rig(
                    Encoding.UTF8.GetBytes(
                        "name = "
                            + $"{string.Concat(Enumerable.Repeat(open, 100_000))}1"
                            + $"{string.Concat(Enumerable.Repeat(close, 100_000))}"
                    )
                )
            ),
            StringComparison.Ordinal
        );

    private static void Damage(string kind, int trials, int seed)
    {
        string[] junk =
        [
            "",
            "\n",
            ",",
            ";",
            "\"",
            "[",
            "]",
            "-",
            " ",
            "0",
            "nan",
            "1e308",
            "-1e308",
            "1e-320",
            "99999999999",
            "=",
            "#",
            "\u001b[2J",
            "°",
        ];
        (string text, Func<byte[], IEnumerable<double>> read) = Kinds[kind];
        var rng = new Rng(seed);
        int refused = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            string damaged = text;
            for (int blow = rng.Below(3); blow >= 0; blow--)
            {
                // Half of the blows fall on the header, where most is decided.
                int at = rng.Below(rng.Below(2) == 0 ? damaged.Length : Math.Min(damaged.Length, 200));
                int length = Math.Min(rng.Below(20) == 0 ? int.MaxValue : rng.Below(12), damaged.Length - at);
                damaged = damaged.Remove(at, length).Insert(at, junk[rng.Below(junk.Length)]);
            }

            try
            {
                Assert.All(read(Encoding.UTF8.GetBytes(damaged)), number =>
                    Assert.True(double.IsFinite(number), damaged)
                );
            }
            catch (InputException problem)
            {
                Assert.Matches(@"^(file|rig\.toml)\P{Cc}*$", problem.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 1, trials - 1);
    }

    private static byte[] SavedAnotherWay(string text, bool isToml, Rng rng)
    {
        bool Maybe() => rng.Below(2) == 0;
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1];
        Encoding encoding = encodings[rng.Below(encodings.Length)];
        if (!isToml && Maybe())
            text = DecimalPoint().Replace(text.Replace(',', Maybe() ? ';' : '\t'), ",");
        if (!isToml && encoding != Encoding.Latin1 && Maybe())
            text = Minus().Replace(text, "\u2212");
        if (Maybe())
            text = Maybe() ? text.ToUpperInvariant() : text.ToLowerInvariant();
        if (Maybe())
            text = (isToml ? "# " : "") + "Prüfling 3 bei 21 °C\n\n" + text;
        if (Maybe())
            text = string.Join('\n', text.Split('\n').Select(line => rng.Below(10) == 0 ? line + "\n" : line));
        text = text.ReplaceLineEndings(
            Maybe() ? "\r\n"
            : Maybe() ? "\r"
            : "\n"
        );
        return [.. Maybe() ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
    }

    private static TextFile Decode(byte[] bytes) => TextFile.Decode("file", bytes);

    private static IEnumerable<double> Pattern(byte[] bytes, PatternOptions options)
    {
        PatternReading reading = PatternReader.Read(DataFile.Open("file", bytes, options), options);
        return reading
            .Points.SelectMany(point => new[] { point.AngleDeg, point.GainDbi, point.PhaseDeg })
            .Append(reading.PeakGainDbi);
    }

    private static double[] Rig(byte[] bytes)
    {
        using LoadedRig rig = RigFile.Load(RigSource.OfText("") with { Toml = bytes }, new RigEnvironment());
        return [.. string.Concat(rig.Layout.Traits).Select(letter => (double)letter)];
    }

    [GeneratedRegex(@"\.(?=\d)")]
    private static partial Regex DecimalPoint();

    [GeneratedRegex(@"(?<=^|[\s,;])-(?=\d)")]
    private static partial Regex Minus();
}
