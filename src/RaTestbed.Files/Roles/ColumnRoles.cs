namespace RaTestbed.Files;

internal enum ColumnRole
{
    Unused,
    Angle,
    Theta,
    Phi,
    Level,
    Phase,
    Real,
    Imaginary,
    Frequency,
    Control,

    /// <summary>It tells which rows are read.</summary>
    Selector,
}

/// <summary>What became of one column, which is numbered from 1.</summary>
internal sealed record ColumnUse(int Number, string Title, ColumnRole Role, string? Note);

/// <summary>
/// Decides what each column of a table is. The user's word goes first, then the title and the values. Where two
/// readings remain, it takes one to show and asks.
/// </summary>
internal sealed class ColumnRoles
{
    // Frequencies this close together are one carrier as a counter or a marker reads it.
    private const double FrequencyJitter = 1e-4;

    private readonly Dictionary<ColumnRole, Heading> named = [];
    private readonly ColumnUse[] uses;

    public ColumnRoles(Columns table, TableOptions options, Findings findings)
    {
        Table = table;
        Options = options;
        Findings = findings;
        uses =
        [
            .. table.Headings.Select(heading => new ColumnUse(
                heading.Index + 1,
                heading.Text,
                ColumnRole.Unused,
                heading.Aside()
            )),
        ];
        foreach (ColumnRole role in Enum.GetValues<ColumnRole>())
        {
            if (
                options.ColumnFor(role) is not { } wanted
                || wanted.Trim().Equals(TableOptions.None, StringComparison.OrdinalIgnoreCase)
            )
            {
                continue;
            }
            Heading heading = Find(wanted, options.Name(role));
            if (!IsFree(heading))
            {
                throw table.File.Ask(
                    $"{heading.Quoted} is named for two roles. Set {options.Name(role)} to another column."
                );
            }
            named[role] = heading;
            Give(heading, role);
        }
    }

    public Columns Table { get; }

    public TableOptions Options { get; }

    public Findings Findings { get; }

    public IReadOnlyList<ColumnUse> Uses => uses;

    /// <summary>The roles whose column is a question.</summary>
    public HashSet<ColumnRole> Asked { get; } = [];

    /// <summary>The columns that have no role yet, are not ruled out by their titles, and are not empty.</summary>
    public IEnumerable<Heading> Free =>
        Table.Headings.Where(heading =>
            IsFree(heading) && heading.Aside() is null && Table.Rows.Any(row => !Table.IsMissed(row, heading))
        );

    public string AllTitles =>
        Findings.Listed(Table.Headings.Select(heading => heading.Title).Where(title => title.Length > 0));

    /// <summary>Whether a row has one of the titles that the user has named, and so is the header.</summary>
    public static bool HasNamedTitle(IReadOnlyList<Heading> headings, TableOptions options) =>
        options.NamedColumns.Any(title =>
            Numerals.Parse(title) is null && headings.Any(heading => heading.IsCalled(title))
        );

    /// <summary>The columns that a user may mean by a number or a title.</summary>
    public static Heading[] Matching(IReadOnlyList<Heading> headings, string wanted)
    {
        double? number = Numerals.Parse(wanted);
        Func<Heading, bool>[] ways =
        [
            heading => heading.Index + 1 == number,
            heading => heading.IsCalled(wanted) || (number is not null && Numerals.Parse(heading.Text) == number),
            heading =>
                (number is not null && heading.Words.Contains(wanted.Trim()))
                || heading.Title.Split('(')[0].Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase),
        ];
        return ways.Select(way => headings.Where(way).ToArray()).FirstOrDefault(found => found.Length > 0, []);
    }

    public void Ask(ColumnRole role, string question)
    {
        Asked.Add(role);
        Findings.Questions.Add(question);
    }

    public Heading? Named(ColumnRole role) => named.GetValueOrDefault(role);

    public bool IsFree(Heading heading) => uses[heading.Index].Role == ColumnRole.Unused;

    public void Give(Heading heading, ColumnRole role, string? note = null) =>
        uses[heading.Index] = uses[heading.Index] with { Role = role, Note = note };

    /// <summary>The column that the user has named for a role, or else those whose titles fit it.</summary>
    public Heading[] Candidates(ColumnRole role, Func<Heading, bool> fits) =>
        Options.ColumnFor(role) is null ? [.. Free.Where(fits)]
        : Named(role) is { } heading ? [heading]
        : [];

    /// <summary>
    /// Gives a role to one column. What was measured goes before what was meant, and a tie is a question.
    /// </summary>
    public Heading? Choose(ColumnRole role, Func<Heading, bool> fits)
    {
        Heading[] all = Candidates(role, fits);
        if (all.Length == 0 || Named(role) is not null)
            return all.FirstOrDefault();
        Heading best = all.MaxBy(Titles.StandingOf)!;
        Heading[] equals = [.. all.Where(other => other.StandingOf() == best.StandingOf())];
        string what = role.ToString().ToLowerInvariant();
        if (equals.Length > 1)
        {
            string each = equals.All(IsKnownByTitle)
                ? Findings.Listed(equals.Select(other => other.Text))
                : Numbered(equals);
            Ask(role, $"each of {each} may be the {what}. Choose one with {Options.Name(role)}.");
        }
        else if (best.StandingOf() < Standing.Plain && role is ColumnRole.Phase or ColumnRole.Level)
        {
            Findings.Warnings.Add(
                $"{best.Quoted} is taken as the measured {what}. Confirm or change that with {Options.Name(role)}."
            );
        }

        foreach (Heading other in all)
            Give(other, ColumnRole.Unused, $"{best.Quoted} is used");
        Give(best, role);
        return best;
    }

    /// <summary>A column by its number or its title.</summary>
    public Heading Find(string wanted, string option)
    {
        Heading[] called = Matching(Table.Headings, wanted);
        if (
            Numerals.Parse(wanted) is { } number
            && Table.Headings.FirstOrDefault(heading => Numerals.Parse(heading.Text) == number) is { } other
            && other != called[0]
        )
        {
            Findings.Warnings.Add(
                $"{option} counts columns, so it reads {called[0].Quoted}. "
                    + $"The one titled {other.Quoted} is number {other.Index + 1}."
            );
        }

        // HFSS repeats a title for each frequency and angle.
        if (called.Length == 1 || (called.Length > 1 && called[0].Held.Count > 0))
            return called[0];
        if (called.Length > 1)
        {
            throw Table.File.Ask(
                $"{TextFile.Quote(wanted)} fits more than one column: {Numbered(called)}. "
                    + $"Give the number with {option}."
            );
        }

        string titles = Findings.Listed(
            Table
                .Headings.Where(heading => heading.Title.Length > 0)
                .Where(IsKnownByTitle)
                .Select(heading => heading.Title)
        );
        throw Table.File.Ask(
            $"it has no column {TextFile.Quote(wanted)}. Give a number from 1 to {Table.Headings.Count}"
                + $"{(titles.Length > 0 ? $", or one of {titles}," : "")} with {option}."
        );
    }

    /// <summary>A column of phases, in degrees. Without a unit, small numbers may be radians.</summary>
    /// <param name="heading">The column.</param>
    /// <param name="askWithin">Up to this size radians are the likelier, and are shown with a question.</param>
    public Func<int, double> Phases(Heading heading, double askWithin)
    {
        // An unwrapped phase of a few turns still looks like a few degrees.
        const double DoubtWithin = 8 * Math.PI;
        const double Constant = 0.01;
        Func<int, double> values = Table.Readings(heading);
        double degreesPerUnit = DegreesPer(Options.PhaseUnit) ?? heading.DegreesPerUnit;
        double[] ends =
        [
            Table.NumbersIn(heading).DefaultIfEmpty().Min(),
            Table.NumbersIn(heading).DefaultIfEmpty().Max(),
        ];
        double size = ends.Max(Math.Abs);
        if (Options.PhaseUnit is null && !heading.IsAngular && ends[1] - ends[0] > Constant && size <= DoubtWithin)
        {
            string doubt = Invariant(
                $"{heading.Quoted} has no unit and stays within {size:0.##}, so it may be in radians."
            );
            string cure = $"Set {Options.Name("phase_unit")} to rad or deg.";
            if (size <= askWithin + Constant)
            {
                degreesPerUnit = double.RadiansToDegrees(1);
                Findings.Questions.Add($"{doubt} {cure}");

                // No shifter spans a dozen degrees. Version 0.1 refused those that span under ten.
                bool isShifter = askWithin > 2 * Math.PI;
                if (!isShifter || ends[1] - ends[0] >= 10)
                    Findings.Fallbacks.Add(new("phase_unit", isShifter ? "rad" : "deg") { Corrects = isShifter });
            }
            else
            {
                Findings.Warnings.Add($"{doubt} It is taken as degrees. {cure}");
            }
        }

        Give(heading, ColumnRole.Phase, degreesPerUnit == 1 ? null : "in radians");
        return row => values(row) * degreesPerUnit;
    }

    /// <summary>For a column of phases whose sign no key can turn round.</summary>
    public void WarnOfDelay(Heading phase)
    {
        if (phase.IsDelay())
        {
            Findings.Warnings.Add(
                $"{phase.Quoted} is read as a phase, in which a delay is negative. "
                    + "If a larger number is a longer delay, change the column's sign, and title it phase_deg."
            );
        }
    }

    /// <summary>A column of directions, in degrees.</summary>
    public Func<int, double> Angles(Heading heading)
    {
        Func<int, double> values = Table.Readings(heading);
        double degreesPerUnit = DegreesPer(Options.AngleUnit) ?? heading.DegreesPerUnit;
        foreach (int row in Table.Rows.Where(row => Math.Abs(values(row) * degreesPerUnit) > 720))
            throw Table.Error(row, heading, "is more than two turns, so it is not the angle of an antenna pattern.");
        return row => values(row) * degreesPerUnit;
    }

    /// <summary>Each row's frequency in hertz, or null where the table does not give it.</summary>
    public Func<int, double>? Frequencies()
    {
        if (
            Choose(ColumnRole.Frequency, heading =>
                heading.IsFrequency() && heading.TitleHz is null && !heading.Starts("offset", "step", "sampl")
            )
            is not { } column
        )
        {
            return null;
        }
        double? unit = Numerals.HertzIn(Options.FrequencyUnit ?? column.Unit ?? "");
        double[] hertz =
        [
            .. Table.Rows.Select(row =>
                Table[row, column] * (unit ?? 1) is > 0 and < 1e15 and double plain ? plain
                : Table.IsMissed(row, column) ? double.NaN
                : Numerals.Frequency(Table.Label(row, column), unit ?? 1)
                    ?? throw Table
                        .Error(
                            row,
                            column,
                            $"is not a frequency. Correct it, or set {Options.Name(ColumnRole.Frequency)} to none."
                        )
                        .Complete()
            ),
        ];
        double lowest = hertz.Where(double.IsFinite).DefaultIfEmpty().Min();
        double highest = hertz.Where(double.IsFinite).DefaultIfEmpty().Max();
        if (unit is null && lowest < 1e5)
        {
            string doubt =
                $"{column.Quoted} does not give its unit. Set {Options.Name("frequency_unit")} to Hz, kHz, MHz or GHz.";
            Findings.Warnings.Add(lowest == highest ? doubt : throw Table.File.Ask(doubt));
            Give(column, ColumnRole.Unused, "one frequency, without a unit");
            return null;
        }

        // A sweep has each of its frequencies equally often, and jitter does not.
        bool jitters =
            highest - lowest < FrequencyJitter * lowest
            && hertz.CountBy(value => value).Select(count => count.Value).Take(100).ToArray() is var counts
            && (counts.Min() == 1 || counts.Min() != counts.Max());
        return jitters ? _ => (lowest + highest) / 2 : row => hertz[row];
    }

    /// <summary>Says so where a role is empty, while a column that nobody has claimed could fill it.</summary>
    public void DoubtMissing(ColumnRole role, double leastSpan, double largest)
    {
        Heading? unknown = Free.FirstOrDefault(heading =>
            uses[heading.Index].Note is null
            && !(
                heading.MayBeLevel()
                || heading.IsCode()
                || heading.IsVoltage()
                || heading.IsReal()
                || heading.IsImaginary()
                || CountsRows(heading)
            )
            && Table.NumbersIn(heading).DefaultIfEmpty() is var values
            && values.Max() - values.Min() > leastSpan
            && values.Max(Math.Abs) <= largest
        );
        if (unknown is not null && Options.ColumnFor(role) is null)
        {
            Findings.Warnings.Add(
                $"{unknown.Quoted} is not read. If it is the {role.ToString().ToLowerInvariant()}, "
                    + $"name it with {Options.Name(role)}; if there is none, set that to none."
            );
        }
    }

    public bool CountsRows(Heading heading) =>
        Table[0, heading] is 0 or 1 && Table.Rows.All(row => Table[row, heading] == Table[0, heading] + row);

    /// <summary>Its title is enough to name it.</summary>
    private bool IsKnownByTitle(Heading heading) =>
        heading.Held.Count > 0 || Table.Headings.Count(other => other.Text == heading.Text) == 1;

    private static string Numbered(IEnumerable<Heading> headings) =>
        Findings.Numbered(headings.Select(heading => (heading.Index + 1, heading.Text)));

    private static double? DegreesPer(string? unit) =>
        unit switch
        {
            null => null,
            "rad" => 180 / Math.PI,
            _ => 1,
        };
}
