using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Puts a pattern table's levels, phases, and real and imaginary parts together into its quantities.</summary>
internal static class LevelColumns
{
    /// <summary>Names of two orthogonal polarisations.</summary>
    private static readonly string[][] Bases =
    [
        ["theta", "phi"],
        ["copol", "cross"],
        ["left", "right"],
        ["lhcp", "rhcp"],
        ["hor", "ver"],
        ["azim", "elev"],
        ["alpha", "epsil"],
    ];

    /// <summary>
    /// The quantities among some columns. A total goes before its components, which then give only the phase.
    /// </summary>
    public static LevelColumn[] Find(ColumnRoles roles, IReadOnlyList<Heading> group, IReadOnlySet<Heading> free)
    {
        TableOptions options = roles.Options;
        Heading[] Of(ColumnRole role, Func<Heading, bool> fits) =>
            options.ColumnFor(role) is null ? [.. group.Where(heading => free.Contains(heading) && fits(heading))]
            : roles.Named(role) is { } named
                ?
                [
                    .. group.Where(heading =>
                        heading == named
                        || (
                            named.Held.Count > 0
                            && heading.Title == named.Title
                            && Numerals.Parse(options.ColumnFor(role)!) is null
                        )
                    ),
                ]
            : [];

        bool isCartesian = roles.Named(ColumnRole.Real) is not null && options.Column is null;
        Heading[] levels = isCartesian ? [] : Of(ColumnRole.Level, IsLevel);
        Heading[] phases = Of(ColumnRole.Phase, Titles.IsPhase);
        Heading[] allLevels =
        [
            .. group.Where(heading =>
                heading.Aside() is null && IsLevel(heading) && (free.Contains(heading) || levels.Contains(heading))
            ),
        ];
        Dictionary<Heading, string> stems = group.ToDictionary(heading => heading, Titles.Stem);
        List<LevelColumn> plain = [];
        List<LevelColumn> phased = [];
        foreach (Heading level in levels)
        {
            var column = LevelColumn.Read(roles, level);
            if (PhaseOf(level) is { } phase)
            {
                roles.WarnOfDelay(phase);
                phased.Add(column.With(roles.Phases(phase, askWithin: 2 * Math.PI)));
            }
            else
            {
                plain.Add(column);
            }
        }

        Heading[] imaginaries = Of(ColumnRole.Imaginary, Titles.IsImaginary);
        foreach (Heading real in options.Column is null ? Of(ColumnRole.Real, Titles.IsReal) : [])
        {
            if (
                imaginaries.FirstOrDefault(imaginary => isCartesian || stems[imaginary] == stems[real]) is { } imaginary
            )
            {
                phased.Add(
                    LevelColumn.Cartesian(
                        roles,
                        stems[real].Length > 0 ? stems[real] : "real and imaginary parts",
                        real,
                        imaginary
                    )
                );
            }
        }

        return Combined(plain, phased);

        Heading? PhaseOf(Heading level)
        {
            if (options.PhaseColumn is not null)
                return phases.FirstOrDefault();

            // A phase with the name of another level belongs to that one.
            Heading[] own = [.. phases.Where(phase => stems[phase] == stems[level])];
            Heading[] spare =
                own.Length > 0
                    ? own
                    : [.. phases.Where(phase => !allLevels.Any(other => stems[other] == stems[phase]))];
            Heading? found =
                own.Length == 1 ? own[0]
                : own.Length > 1 || allLevels.Length <= 1 ? roles.Choose(ColumnRole.Phase, spare.Contains)
                : null;
            if (found is null && spare.Length > 0 && levels.Length == 1)
            {
                roles.Findings.Warnings.Add(
                    $"{spare[0].Quoted} is not read. "
                        + $"If it is the phase of {level.Quoted}, name it with {options.Name(ColumnRole.Phase)}."
                );
            }

            return found;
        }
    }

    /// <summary>
    /// A title that is only a number, a frequency or an angle, such as "2450" or "phi=90", stands over levels.
    /// </summary>
    private static bool IsLevel(Heading heading) =>
        !heading.IsReal()
        && !heading.IsImaginary()
        && !heading.IsPhase()
        && (
            heading.MayBeLevel()
            || Numerals.Parse(heading.Title) is not null
            || (
                heading.TitleHz is not null
                && heading.Words.All(word =>
                    word is "f" or "freq" or "frequency" || word.Any(char.IsDigit) || Numerals.HertzIn(word) is not null
                )
            )
            || (heading.AxisOf() is not null && heading.Title.Contains('=', StringComparison.Ordinal))
        );

    private static LevelColumn[] Combined(List<LevelColumn> plain, List<LevelColumn> phased)
    {
        Func<int, FarField>? fields =
            phased is [LevelColumn a, LevelColumn b] && AreOrthogonal(a.Name, b.Name)
                ? row => new(a.Fields!(row).First, b.Fields!(row).First)
                : null;
        LevelColumn[] totals = [.. plain.Where(level => Names(level.Name, "total"))];
        if (fields is not null && plain.Count == 0)
        {
            return
            [
                new(
                    $"{phased[0].Name} and {phased[1].Name}",
                    phased[0].Level,
                    row => Units.Db(fields(row).Power),
                    fields
                )
                {
                    Hertz = phased[0].Hertz,
                },
            ];
        }
        return fields is null && totals.Length == 0
            ? [.. phased, .. plain]
            : [.. (totals.Length > 0 ? totals : [.. plain]).Select(level => level with { Fields = fields })];
    }

    private static bool AreOrthogonal(string one, string other) =>
        Bases.Any(pair =>
            (Names(one, pair[0]) && Names(other, pair[1])) || (Names(one, pair[1]) && Names(other, pair[0]))
        );

    private static bool Names(string title, string component) =>
        title.Contains(component, StringComparison.OrdinalIgnoreCase);
}
