using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Reads a pattern file of any format, and makes the user's choices in it: column, frequency, level, cut and boresight.
/// </summary>
internal sealed class PatternReader
{
    private const double HalfPowerDb = 3;

    // A pattern that was normalised to another cut, or before smoothing, peaks near 0 dB and not on it.
    private const double NearlyNormalisedDb = 0.5;
    private const double NormalisedDb = 0.005;

    private readonly TextFile file;
    private readonly PatternOptions options;
    private readonly Findings findings;
    private readonly List<string> questions;
    private readonly List<string> warnings;

    private PatternReader(DataFile file, PatternOptions options)
    {
        this.file = file.Text;
        this.options = options;
        findings = file.Findings;
        questions = findings.Questions;
        warnings = findings.Warnings;
    }

    /// <summary>Whether the file is in a format that only patterns have. Tables are told by their header.</summary>
    public static bool Recognises(TextFile file) => PatternFormat.Of(file) is not null;

    /// <summary>Reads a file for use, with no question left open.</summary>
    public static ElementPattern Settle(string path, byte[] bytes, PatternOptions options, Settling settling) =>
        settling.Read(path, options, Workbook.Recognises(bytes), (answered, findings) =>
            Read(DataFile.Open(path, bytes, answered, findings), (PatternOptions)answered).Pattern
        );

    /// <summary>Reads a file, whose <paramref name="table"/> the caller may have found already.</summary>
    public static PatternReading Read(DataFile file, PatternOptions options, TableFinder? table = null)
    {
        // A user who names the angle takes the file for a table, whatever keywords stand around it.
        if (table is not null || options.SweptColumn is not null || PatternFormat.Of(file.Text) is not { } format)
            return TableRefusal.Guard(options, null, () => ReadTable(file, options, table));

        if (!format.HasSets && file.Curve is not (null or "1"))
            throw file.Text.Error($"it has one set of data. Leave out {options.Name("sheet")}.");
        PatternFile content = format.Read(file.Text, options with { Sheet = file.Curve }, file.Findings);
        if (format.IdleOption(options) is { } idle)
        {
            throw file.Text.Error(
                $"this format, {content.Format}, fixes its columns and their units. Leave out {options.Name(idle)}."
            );
        }
        return new PatternReader(file, options).Choose(content);
    }

    private static PatternReading ReadTable(DataFile file, PatternOptions options, TableFinder? table)
    {
        try
        {
            return new PatternReader(file, options).Choose(
                ForeignFormats.ReadTable(file.Text, options, () =>
                    TableFormat.Read(table ?? new(file, options), options, file.Findings)
                )
            );
        }
        catch (InputException problem) when (!problem.IsComplete() && TableShape.Fault(file.Text) is { } misshapen)
        {
            throw misshapen;
        }
    }

    /// <summary>"36 cuts from phi=0 to phi=175, theta=90".</summary>
    private static string Summary(IReadOnlyList<Cut> cuts) =>
        string.Join(
            ", ",
            cuts.GroupBy(cut => cut.Name.Split('=')[0], cut => cut.Name)
                .Select(names =>
                    names.Count() <= 4
                        ? string.Join(", ", names)
                        : $"{names.Count()} cuts from {names.First()} to {names.Last()}"
                )
        );

    private PatternReading Choose(PatternFile content)
    {
        warnings.AddRange(content.Warnings);
        Sheet sheet = ChooseSheet(content.Sheets, content.Columns);
        warnings.AddRange(sheet.Warnings);
        double peakDbi = PeakGain(sheet);
        IReadOnlyList<Cut> cuts = sheet.Cuts();
        CutChoice? wanted = options.Cut is null
            ? null
            : Sphere.Find(options.Cut) ?? new(options.Cut.Trim().ToLowerInvariant(), false);
        Cut cut = ChooseCut(cuts, wanted, sheet, content.IsOriented);
        bool backwards = wanted?.Backwards == true;
        if (backwards)
        {
            IEnumerable<CutPoint> turned = cut.Points.Select(point => point with { AngleDeg = -point.AngleDeg });
            cut = cut with { Angle = $"theta, positive toward {options.Cut}", Points = turned };
        }

        if (cut.Peak.Db < sheet.PeakDb - HalfPowerDb)
        {
            warnings.Add(
                Invariant(
                    $"this cut misses the main beam: "
                        + $"its highest gain is {sheet.PeakDb - cut.Peak.Db:0.0} dB under the file's."
                )
            );
        }

        var circle = new Circle(file, cut, options, warnings);
        bool mayBeLoss = MayBeLoss(sheet, cut, circle);
        if (mayBeLoss)
        {
            questions.Add(
                $"{TextFile.Quote(sheet.Column)} is never negative and is least at angle 0, so it may be a loss. "
                    + $"Set {options.Name("scale")} to loss or db."
            );
            findings.Fallbacks.Add(new("scale", "db"));
        }

        double boresightDeg = options.BoresightDeg ?? (mayBeLoss ? 0 : Boresight(circle, content.IsOriented));
        bool reversed = cut.Clockwise != options.Mirror;
        PatternFilePoint[] points = circle.Points(boresightDeg, reversed, peakDbi - sheet.PeakDb);
        int asked = questions.Count;
        ElementPattern pattern = circle.Pattern(points, content.MayLackRear, questions);
        if (sheet.FirstStandIn is { } line)
        {
            findings.Changes.Add(new($"took the stand-in for a missed reading on line {line} as a level", "lines"));

            // Where stand-ins are dropped, they may leave a gap.
            double lowestDbi = Math.Max(points.Min(point => point.GainDbi), PatternOptions.MinGainDbi);
            if (questions.Count > asked)
                findings.Fallbacks.Add(new("beyond_dbi", Invariant($"{lowestDbi:0.##}")) { Corrects = true });
        }

        return new()
        {
            Format = content.Format,
            Column = sheet.Column,
            FrequencyHz = sheet.FrequencyHz,
            PeakGainDbi = peakDbi,
            Cut =
                cut.Name.Length == 0 ? null
                : backwards ? options.Cut
                : cut.Name,
            Cuts = cut.Name.Length == 0 ? null : Summary(cuts),
            Angle = cut.Angle,
            BoresightDeg = boresightDeg,
            Reversed = reversed,
            HasPhase = circle.HasPhase,
            Points = points,
            Pattern = pattern,
            Columns = content.Columns,
            Findings = findings,
        };
    }

    private Sheet ChooseSheet(IReadOnlyList<Sheet> sheets, IReadOnlyList<ColumnUse> uses)
    {
        double[] frequencies = [.. sheets.Select(sheet => sheet.FrequencyHz).OfType<double>().Distinct().Order()];
        if (options.FrequencyHz is { } wanted && frequencies.Length > 0)
        {
            double nearest = frequencies.MinBy(frequency => Math.Abs(frequency - wanted));
            sheets = [.. sheets.Where(sheet => (sheet.FrequencyHz ?? nearest) == nearest)];
            if (Math.Abs(nearest - wanted) > Numerals.FrequencyTolerance * wanted)
            {
                warnings.Add(
                    $"the pattern is for {Numerals.ShowFrequency(nearest)}, not {Numerals.ShowFrequency(wanted)}. "
                        + "Check that it is the right file."
                );
            }
        }
        else if (frequencies.Length > 1)
        {
            warnings.Add(
                $"it has {frequencies.Length} frequencies, "
                    + $"from {Numerals.ShowFrequency(frequencies[0])} to {Numerals.ShowFrequency(frequencies[^1])}. "
                    + "This is the one with the highest gain; --frequency shows another. "
                    + "A rig takes the nearest to its own."
            );
        }

        Sheet best = sheets
            .OrderBy(sheet => sheet.Level == LevelBasis.Relative)
            .ThenByDescending(sheet => sheet.PeakDb)
            .First();
        string[] columns =
        [
            .. sheets
                .Where(sheet =>
                    sheet.FrequencyHz == best.FrequencyHz || sheet.FrequencyHz is null || best.FrequencyHz is null
                )
                .Select(sheet => sheet.Column),
        ];
        if (columns.Length > 1)
        {
            (int Number, string Title)[] levels =
            [
                .. uses.Where(use => use.Role == ColumnRole.Level).Select(use => (use.Number, use.Title)),
            ];
            bool shareTitles = levels.DistinctBy(use => use.Title).Count() < levels.Length;
            string each = shareTitles ? Findings.Numbered(levels) : Findings.Listed(columns);
            questions.Add(
                $"it has several columns of levels: {each}. "
                    + $"Choose one, by {(shareTitles ? "" : "title or ")}number, with {options.Name("column")}."
            );
        }

        return best;
    }

    private double PeakGain(Sheet sheet)
    {
        double peak = sheet.PeakDb;
        if (!(peak is > Units.NoPowerDb and < -Units.NoPowerDb))
        {
            string fault = peak > 0 ? "is far beyond any level in dB" : "has no power in any direction";
            throw file.Error($"this is no antenna pattern: {TextFile.Quote(sheet.Column)} {fault}.");
        }

        if (options.PeakGainDbi is { } given)
            return given;
        string? doubt = sheet.Level switch
        {
            LevelBasis.Relative => "it gives the pattern's shape but not its gain",
            not LevelBasis.Dbi when Math.Abs(peak) < NormalisedDb =>
                "its highest value is 0 dB, so it is probably normalised",
            LevelBasis.Gain or LevelBasis.Unlabelled when Math.Abs(peak) < NearlyNormalisedDb => NearlyNormalised(
                peak,
                sheet.Level
            ),
            LevelBasis.Dbi when peak is >= PatternOptions.MinGainDbi and <= PatternOptions.MaxGainDbi => null,
            LevelBasis.Gain or LevelBasis.Computed when peak is >= -20 and <= 60 => null,
            LevelBasis.Unlabelled when peak is > 0 and <= 30 => null,
            _ => Invariant($"its highest value, {peak:0.##} dB, is a received level or the like, and no gain in dBi"),
        };
        if (doubt is not null)
            throw file.Ask($"{doubt}. Give the antenna's peak gain with {options.Name("peak_gain_dbi")}.");
        if (sheet.Level == LevelBasis.Unlabelled)
        {
            warnings.Add(
                "it does not say what its levels are, and they are taken as dBi. "
                    + $"If they are not, give {options.Name("peak_gain_dbi")}."
            );
        }
        else if (peak < -20 || (sheet.Level == LevelBasis.Gain && peak < 0) || Math.Abs(peak) < NearlyNormalisedDb)
        {
            warnings.Add(
                Invariant($"a peak of {peak:0.##} dBi is low for an antenna. ")
                    + Invariant(
                        $"If these levels are received or normalised ones, give {options.Name("peak_gain_dbi")}."
                    )
            );
        }

        return peak;
    }

    private string NearlyNormalised(double peak, LevelBasis level)
    {
        if (peak > 0 || level == LevelBasis.Gain)
            findings.Fallbacks.Add(new("peak_gain_dbi", Invariant($"{peak}")));
        return Invariant($"its highest value is {peak:0.##} dB and it does not say dBi, so it is probably normalised");
    }

    private Cut ChooseCut(IReadOnlyList<Cut> cuts, CutChoice? wanted, Sheet sheet, bool oriented)
    {
        if (cuts.Count == 0)
        {
            throw file.Error(
                "it has too few angles in any one plane to be a pattern. Export a sweep of theta or phi. "
                    + $"If the angles are radians, set {options.Name("angle_unit")} to rad."
            );
        }

        if (wanted is not null)
        {
            return cuts.FirstOrDefault(cut => cut.Name == wanted.Name)
                ?? throw file.Ask(
                    cuts[0].Name.Length == 0
                        ? $"it has only one cut. Leave out {options.Name("cut")}."
                        : $"it has no cut {TextFile.Quote(options.Cut!)}. Set {options.Name("cut")} to one of: "
                            + $"{Summary(cuts)}."
                );
        }

        if (cuts.Count == 1 || oriented)
            return cuts[0];
        Cut shown = cuts.FirstOrDefault(cut =>
            cut.Name is "phi=0" or "phi=90" or "theta=90" && cut.Peak.Db > sheet.PeakDb - 1
        ) ?? cuts.MaxBy(cut => cut.Peak.Db)!;
        questions.Add(
            $"it cannot tell in which plane the antenna turns. Set {options.Name("cut")} to one of: {Summary(cuts)}. "
                + $"\"{shown.Name}\" passes through the main beam."
        );
        return shown;
    }

    /// <summary>Under a title that says neither, a loss shows as a beam that is upside down.</summary>
    private bool MayBeLoss(Sheet sheet, Cut cut, Circle circle) =>
        sheet.Level == LevelBasis.Unlabelled
        && options is { Scale: null, BoresightDeg: null or 0 }
        && cut.Points.Min(point => point.Db) is >= 0 and double leastDb
        && circle.LevelNearZeroDb < Math.Min(leastDb + HalfPowerDb, circle.Peak.Db - HalfPowerDb);

    /// <summary>Zero, where that lies in the main beam.</summary>
    private double Boresight(Circle circle, bool oriented)
    {
        CutPoint peak = circle.Peak;
        if (circle.LevelNearZeroDb >= peak.Db - HalfPowerDb)
            return 0;
        string fact = Invariant($"its beam points to {peak.AngleDeg:0.##} degrees, not to 0.");
        if (oriented)
            warnings.Add($"{fact} If that is the way the antenna faces, say so with {options.Name("boresight_deg")}.");
        else
            questions.Add($"{fact} Give the angle that the antenna faces with {options.Name("boresight_deg")}.");
        return oriented ? 0 : peak.AngleDeg;
    }
}
