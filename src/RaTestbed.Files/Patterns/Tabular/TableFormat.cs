using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Patterns as tables: plain CSV, a workbook's sheet, CST's far-field text, and HFSS's reports in long or wide form.
/// </summary>
internal sealed class TableFormat
{
    private const string Example = "angle_deg,gain_dbi,phase_deg";
    private const int MostRemarks = 12;

    private readonly ColumnRoles roles;
    private readonly Columns table;

    private TableFormat(Columns table, TableOptions options, Findings findings)
    {
        roles = new(table, options, findings);
        this.table = table;
    }

    public static bool IsHeader(IReadOnlyList<Heading> headings) => headings.Any(Titles.IsAngle);

    public static PatternFile Read(TableFinder text, TableOptions options, Findings findings)
    {
        Columns? titled = text.Under(headings => IsHeader(headings) || ColumnRoles.HasNamedTitle(headings, options))
            ?? text.UnderAnyTitles();
        if (titled is not null)
        {
            var format = new TableFormat(titled, options, findings);
            return FirstRelease.Compare(format.roles, FirstRelease.OfPattern(format.roles), () =>
                format.Read(FormatOf(titled))
            );
        }

        if (!options.NamedColumns.Any())
            text.RefuseSplitCells();
        Columns table = text.WithoutHeader()
            ?? throw (
                text.IsEmpty
                    ? NoPattern(text.File, "it is empty").Complete()
                    : NoPattern(text.File, "it has no rows of an angle and a level, each a number without a unit")
            );
        return new TableFormat(table, ByPlace(table, options), findings).Read("table without a header");
    }

    private static InputException NoPattern(TextFile file, string reason) =>
        file.Error(
            $"this is no antenna pattern: {reason}. "
                + $"A pattern is a table headed {Example}, or a file from MSI/Planet, CST, HFSS, FEKO, GRASP or NEC-2."
        );

    /// <summary>
    /// Without a header, only the numbers can show that they are a pattern: a wide sweep of angles, and one level for
    /// each.
    /// </summary>
    private static TableOptions ByPlace(Columns table, TableOptions options)
    {
        Heading[] filled = [.. table.Headings.Where(heading => table.Rows.Any(row => !table.IsMissed(row, heading)))];
        if (filled.Length < 2)
            throw NoPattern(table.File, "it has no rows of an angle and a level");
        if ((options.AngleColumn ?? options.ThetaColumn ?? options.PhiColumn) is null)
        {
            _ = table.Readings(filled[0]);
            double low = table.NumbersIn(filled[0]).Min();
            double high = table.NumbersIn(filled[0]).Max();
            if (options.AngleUnit is null && (Math.Max(-low, high) > 361 || high - low < 170))
            {
                throw table.File.Error(
                    "this is no antenna pattern as it stands: it has no header, and its first column runs "
                        + Invariant($"from {low:G6} to {high:G6}, so it may or may not be the angle.")
                        + (
                            filled.Length > table.Count
                                ? " If the angles run across the page, transpose the table."
                                : ""
                        )
                );
            }

            options = options with { AngleColumn = $"{filled[0].Index + 1}" };
        }

        if ((options.Column ?? options.RealColumn) is not null)
            return options;
        if (filled.Length == 2)
        {
            return options with
            {
                Column = $"{filled[options.AngleColumn == $"{filled[1].Index + 1}" ? 0 : 1].Index + 1}",
            };
        }

        // Split at its decimal comma, a level leaves two whole numbers, of which the second has no sign.
        bool mayBeDecimalCommas =
            filled.Length <= 4
            && filled.All(heading => table.NumbersIn(heading).All(double.IsInteger))
            && table.NumbersIn(filled[^1]).All(value => value >= 0);
        throw table.File.Error(
            $"it has {filled.Length} columns and no header to say what they are. "
                + (
                    mayBeDecimalCommas
                        ? "If the numbers have decimal commas, save the file with semicolons between them."
                        : "If it is a matrix of two angles, export it with a row for each direction."
                )
        );
    }

    private static string FormatOf(Columns table)
    {
        if (LevelColumn.IsCstFarField(table))
            return "CST far-field text";
        string[] quantities = ["gaintotal", "realizedgain", "dirtotal", "retheta", "retotal"];
        return table.Headings.Any(heading => heading.Held.Count > 0 || heading.Starts(quantities))
            ? "HFSS report"
            : "table";
    }

    private PatternFile Read(string format)
    {
        int[] rows = RowSelection.Wanted(roles);
        Func<int, double>? hertz = roles.Frequencies();
        var axes = new TableAxes(roles, rows);
        Quantity[] quantities = TableQuantities.Find(roles, axes);
        bool onSphere = axes.Theta is not null && axes.Phi is not null;
        Func<int, double> first = onSphere ? axes.Theta! : axes.AlongDeg;
        Func<int, double> second = onSphere ? axes.Phi! : _ => 0;
        rows = RowSelection.OneMeasurement(
            roles,
            rows,
            row => HashCode.Combine(first(row), second(row), hertz?.Invoke(row)),
            quantities[0].Level.Db
        );
        rows = RowSelection.WithReadings(
            roles,
            rows,
            row => double.IsNaN(first(row) + second(row) + (hertz?.Invoke(row) ?? 0)),
            roles.Findings.Warnings
        );
        axes.AskAboutOthers(rows);
        if (quantities.All(quantity => quantity.Level.Fields is null))
            roles.DoubtMissing(ColumnRole.Phase, leastSpan: 20, largest: 720);

        Dictionary<double, List<int>> byFrequency = [];
        foreach (int row in rows)
        {
            double key = hertz?.Invoke(row) ?? 0;
            if (byFrequency.TryAdd(key, []) && byFrequency.Count * quantities.Length > SampleStore.MaxSheets)
                throw SampleStore.TooManySheets(table.File);
            byFrequency[key].Add(row);
        }

        Sheet[] sheets =
        [
            .. from quantity in quantities
            from sweep in byFrequency
            let sheet = SheetOf(quantity, axes, sweep.Key > 0 ? sweep.Key : quantity.Level.Hertz, sweep.Value)
            where sheet is not null
            select sheet,
        ];
        if (sheets.Length == 0)
            throw NoPattern(table.File, "every reading is missing");

        // Our own header promises an angle off boresight.
        bool isOwn = axes.Along.Text.Equals("angle_deg", StringComparison.OrdinalIgnoreCase);
        return new(format, [.. Joined(sheets)])
        {
            IsOriented = isOwn,
            MayLackRear =
                isOwn
                && string.Join(',', table.Headings.Select(heading => heading.Text))
                    .Equals(Example, StringComparison.OrdinalIgnoreCase),
            Columns = roles.Uses,
        };
    }

    /// <summary>In HFSS's wide form, the columns of one quantity and frequency are cuts through one sphere.</summary>
    private IEnumerable<Sheet> Joined(Sheet[] sheets) =>
        sheets
            .GroupBy(sheet =>
                sheet.Samples is null ? sheet : (object)Invariant($"{sheet.Column} {sheet.FrequencyHz} {sheet.Level}")
            )
            .Select(group => group.ToArray() is { Length: > 1 } parts ? Join(parts) : group.First());

    private Sheet Join(Sheet[] parts)
    {
        int[] ends = new int[parts.Length];
        for (int i = 0, total = 0; i < parts.Length; i++)
            ends[i] = total += parts[i].Samples!.Count;
        if (ends[^1] > Columns.MaxRows)
        {
            throw table.File.Error(
                Invariant(
                    $"it passes the limit of {Columns.MaxRows / 1e6} million directions. Export only what is needed."
                )
            );
        }
        return Sphere.Sheet(parts[0].Column, parts[0].FrequencyHz, parts[0].Level, ends[^1], At) with
        {
            Warnings = [.. parts.SelectMany(part => part.Warnings).Distinct().Take(MostRemarks)],
            FirstStandIn = parts.Min(part => part.FirstStandIn),
        };

        SpherePoint At(int index)
        {
            int part = Array.BinarySearch(ends, index) is var found && found >= 0 ? found + 1 : ~found;
            return parts[part].Samples!.At(index - (part == 0 ? 0 : ends[part - 1]));
        }
    }

    private Sheet? SheetOf(Quantity quantity, TableAxes axes, double? hertz, List<int> all)
    {
        LevelColumn level = quantity.Level;
        List<string> warnings = [];
        HashSet<int> placeholders = level.PlaceholdersIn(all);
        int[] rows = RowSelection.WithReadings(
            roles,
            all,
            row => level.IsMissed(row) || placeholders.Contains(row),
            warnings
        );
        if (rows.Length == 0)
            return null;
        int? standIn = placeholders.Count > 0 ? table.LineOf(placeholders.Min()) : null;
        string name =
            level.Name
            + string.Concat(
                quantity
                    .Title.Held.Where(held => held.Name.ToUpperInvariant() is not ("THETA" or "PHI" or "FREQ"))
                    .Select(held => $" {held.Name}={held.Value}")
            );
        Func<int, double> along = axes.AlongDeg;
        if (
            (axes.Theta ?? quantity.HeldAngle("theta")) is { } theta
            && (axes.Phi ?? quantity.HeldAngle("phi")) is { } phi
        )
        {
            SpherePoint At(int i) =>
                new(
                    table.LineOf(rows[i]),
                    theta(rows[i]),
                    phi(rows[i]),
                    level.Db(rows[i]),
                    level.Fields?.Invoke(rows[i]) ?? default
                );
            return Sphere.Sheet(name, hertz, level.Level, rows.Length, At) with
            {
                Warnings = warnings,
                FirstStandIn = standIn,
            };
        }

        var cut = new Cut(
            "",
            axes.Along.Quoted,
            rows.Select(row => new CutPoint(
                table.LineOf(row),
                along(row),
                level.Db(row),
                level.Fields?.Invoke(row) ?? default
            ))
        );
        return new(name, hertz, level.Level, rows.Max(level.Db), () => [cut])
        {
            Warnings = warnings,
            FirstStandIn = standIn,
        };
    }
}
