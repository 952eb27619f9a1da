using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Patterns as tables with titled columns: plain CSV, CST's far-field text, and HFSS's reports in long or wide form.
/// </summary>
internal static class TableFormat
{
    private const string Example = "angle_deg,gain_dbi,phase_deg";

    public static bool IsHeader(IReadOnlyList<Heading> headings) => headings.Any(IsAngle);

    public static PatternFile Read(TextTable text, PatternOptions options)
    {
        if (text.Under(IsHeader) is not { } table)
            return Untitled(text, options);
        if (
            options.Column is { } wanted
            && !table.Headings.Any(heading => !IsAngle(heading) && LevelColumn.Matches(heading, wanted))
        )
        {
            throw text.File.Error(
                $"it has no column of levels {TextFile.Quote(wanted)}. "
                    + $"Set {options.Name("column")} to one of {Titles(table)}."
            );
        }

        Axes axes = AxesOf(table);

        // In HFSS's wide form, each column's title gives the frequency and the other angle.
        List<(Quantity Quantity, SpherePoint Point)> samples =
        [
            .. table
                .Headings.Where(heading => !IsAngle(heading))
                .GroupBy(heading => string.Concat(heading.Held))
                .SelectMany(
                    group => LevelColumn.Find(table, [.. group], options),
                    (group, level) => (Title: group.First(), Level: level)
                )
                .SelectMany(column => Samples(table, axes, column.Title, column.Level)),
        ];
        if (samples.Count == 0)
        {
            throw text.File.Error(
                $"this is no antenna pattern: none of {Titles(table)} is a gain or a level. "
                    + $"If one is, name it with {options.Name("column")}."
            );
        }

        Sheet[] sheets =
        [
            .. samples
                .GroupBy(sample => sample.Quantity, sample => sample.Point)
                .Select(sheet =>
                    sheet.Key.OnSphere
                        ? Sphere.Sheet(sheet.Key.Name, sheet.Key.Hertz, sheet.Key.Level, [.. sheet])
                        : OneCut(
                            sheet.Key,
                            TextFile.Quote(axes.Along.Text),
                            sheet.Select(point => point.At(point.ThetaDeg))
                        )
                ),
        ];

        // Our own header promises an angle off boresight.
        return new(FormatOf(table), sheets)
        {
            IsOriented = axes.Along.Text.Equals("angle_deg", StringComparison.OrdinalIgnoreCase),
        };
    }

    private static Axes AxesOf(Columns table)
    {
        Dictionary<Heading, double[]> angles = table
            .Headings.Where(IsAngle)
            .ToDictionary(angle => angle, angle => Degrees(table, angle));
        double[]? Named(params string[] words) => angles.FirstOrDefault(angle => angle.Key.Has(words)).Value;
        static bool Varies(double[]? values) => values?.Any(value => value != values[0]) == true;

        double[]? thetas = Named("theta");
        double[]? phis = Named("phi");
        if (
            Named("az", "azimuth") is { } azimuths
            && Named("el", "elevation") is { } elevations
            && Varies(azimuths)
            && Varies(elevations)
        )
        {
            thetas = [.. elevations.Select(angle => 90 - angle)];
            phis = azimuths;
        }

        // Ranges that log a level turn as theta = 0 mean the horizon by it, and no pole.
        if (thetas?.All(theta => theta == 0) == true)
            thetas = null;
        (Heading along, double[] alongDeg) = angles.FirstOrDefault(angle => Varies(angle.Value), angles.First());
        Heading? frequency = table.Headings.FirstOrDefault(heading => heading.IsFrequency);
        return new(along, alongDeg, thetas, phis, frequency is null ? null : table.Frequencies(frequency));
    }

    private static IEnumerable<(Quantity, SpherePoint)> Samples(
        Columns table,
        Axes axes,
        Heading title,
        LevelColumn level
    )
    {
        double? theta = Held(title, "theta");
        double? phi = Held(title, "phi");
        double? hertz = Numerals.Frequency(HeldText(title, "freq") ?? "");
        bool onSphere = (axes.Thetas is not null || theta is not null) && (axes.Phis is not null || phi is not null);
        string name =
            level.Name
            + string.Concat(
                title
                    .Held.Where(held => held.Name.ToUpperInvariant() is not ("THETA" or "PHI" or "FREQ"))
                    .Select(held => $" {held.Name}={held.Value}")
            );
        for (int i = 0; i < table.Rows.Count; i++)
        {
            (double first, double second) = onSphere
                ? (axes.Thetas?[i] ?? theta!.Value, axes.Phis?[i] ?? phi!.Value)
                : (axes.AlongDeg[i], 0);
            var point = new SpherePoint(table.Rows[i].Line, first, second, level.Db[i], level.Fields?[i] ?? default);
            yield return (new(name, axes.Hertz?[i] ?? hertz, level.Level, onSphere), point);
        }
    }

    private static bool IsAngle(Heading heading) =>
        !LevelColumn.IsPart(heading)
        && !heading.Title.Contains('=', StringComparison.Ordinal)
        && !heading.Starts("temp", "tilt")
        && (
            (heading.IsAngular && !heading.Has("c", "f"))
            || heading.Starts("angle", "angul", "ángul", "winkel", "azimut", "elevation", "bearing")
            || heading.Has("theta", "phi", "psi", "az", "el", "ang", "direction")
        );

    private static string Titles(Columns table) =>
        string.Join(
            ", ",
            table
                .Headings.Where(heading => !IsAngle(heading))
                .Select(heading => TextFile.Quote(heading.Title))
                .Distinct()
                .Take(12)
        );

    private static string FormatOf(Columns table)
    {
        if (
            table.Headings.Any(heading => heading.Has("abs"))
            && table.Headings[0].Text.Contains("[deg.", StringComparison.OrdinalIgnoreCase)
        )
        {
            return "CST far-field text";
        }
        string[] quantities = ["gaintotal", "realizedgain", "dirtotal", "retheta", "retotal"];
        return table.Headings.Any(heading => heading.Held.Count > 0 || heading.Starts(quantities))
            ? "HFSS report"
            : "table";
    }

    private static string? HeldText(Heading heading, string name) =>
        heading.Held.FirstOrDefault(held => held.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    private static double? Held(Heading heading, string name) =>
        Numerals.Parse(HeldText(heading, name)?.Replace("deg", "", StringComparison.OrdinalIgnoreCase) ?? "");

    private static double[] Degrees(Columns table, Heading heading)
    {
        double[] degrees = [.. table.Numbers(heading).Select(angle => angle * heading.DegreesPerUnit)];
        int beyond = Array.FindIndex(degrees, angle => Math.Abs(angle) > 720);
        return beyond < 0
            ? degrees
            : throw table.Error(
                table.Rows[beyond],
                heading,
                "is more than two turns, so it is not the angle of an antenna pattern."
            );
    }

    private static Sheet OneCut(Quantity quantity, string angle, IEnumerable<CutPoint> points)
    {
        var cut = new Cut("", angle, [.. points]);
        return new(quantity.Name, quantity.Hertz, quantity.Level, cut.Peak.Db, () => [cut]);
    }

    /// <summary>
    /// Without a header, only the numbers can show that they are a pattern: a wide sweep of angles, and one level for
    /// each.
    /// </summary>
    private static PatternFile Untitled(TextTable text, PatternOptions options)
    {
        if (NecFormat.IsInput(text.File))
        {
            throw text.File.Error(
                "this is an input deck for NEC. "
                    + "Run NEC on it, as in `nec2c -i model.nec -o model.out`, and name the listing."
            );
        }

        if (text.RowAbove is { } header)
            throw NoPattern($"none of its columns, {TextFile.Quote(string.Join(", ", header.Cells))}, is an angle");
        Columns table = text.WithoutHeader()
            ?? throw NoPattern(
                string.IsNullOrWhiteSpace(text.File.Text) ? "it is empty" : "it has no rows of an angle and a level"
            );
        double[] angles = table.Numbers(table.Headings[0]);
        if (angles.Any(angle => Math.Abs(angle) > 361) || angles.Max() - angles.Min() < 170)
        {
            throw NoPattern(
                Invariant(
                    $"its first column runs from {angles.Min():G6} to {angles.Max():G6}, which is no sweep in degrees"
                )
            );
        }

        if (table.Headings.Count > 2 && options.Column is null)
        {
            throw text.File.Error(
                $"it has {table.Headings.Count} columns and no header to say what they are. "
                    + $"Add one, such as {Example}. "
                    + "If the numbers have decimal commas, save the file with semicolons between them."
            );
        }

        Heading heading = table
            .Headings.Skip(1)
            .FirstOrDefault(heading => LevelColumn.Matches(heading, options.Column ?? "2"))
            ?? throw text.File.Error($"set {options.Name("column")} to a number from 2 to {table.Headings.Count}.");
        var level = LevelColumn.Read(table, heading, options);
        IEnumerable<CutPoint> points = table.Rows.Select((row, i) => new CutPoint(row.Line, angles[i], level.Db[i]));
        return new(
            "table without a header",
            [OneCut(new(level.Name, null, level.Level, OnSphere: false), "column 1", points)]
        );

        InputException NoPattern(string reason) =>
            text.File.Error(
                $"this is no antenna pattern: {reason}. "
                    + $"A pattern is a table headed {Example}, or a file from MSI/Planet, CST, HFSS or NEC-2."
            );
    }

    /// <summary>
    /// Where each row was taken. Without both theta and phi, the rows are one cut along the first angle that varies.
    /// </summary>
    private sealed record Axes(Heading Along, double[] AlongDeg, double[]? Thetas, double[]? Phis, double[]? Hertz);

    private readonly record struct Quantity(string Name, double? Hertz, Level Level, bool OnSphere);
}
