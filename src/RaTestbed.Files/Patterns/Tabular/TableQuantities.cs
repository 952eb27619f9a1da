namespace RaTestbed.Files;

/// <summary>What a pattern table's columns measure, with the frequency or the angle that a title holds fixed.</summary>
internal static class TableQuantities
{
    public static Quantity[] Find(ColumnRoles roles, TableAxes axes)
    {
        Columns table = roles.Table;
        HashSet<Heading> free = [.. roles.Free];
        Quantity[] found =
        [
            .. from heading in table.Headings
            group heading by string.Concat(heading.Held) into columns
            from level in LevelColumns.Find(roles, [.. columns], free)
            select new Quantity(
                level with
                {
                    Hertz = Numerals.Frequency(Quantity.HeldText(columns.First(), "freq") ?? "") ?? level.Hertz,
                },
                columns.First()
            ),
        ];
        if (found.Length == 0)
        {
            throw table.File.Ask(
                $"this is no antenna pattern as it stands: none of {roles.AllTitles} is a gain or a level. "
                    + $"If one is, name it with {roles.Options.Name(ColumnRole.Level)}."
            );
        }

        return found.All(quantity => Numerals.Parse(quantity.Level.Name) is not null)
            ? UnderNumbers(roles, found, axes)
            : found;
    }

    /// <summary>Titles that are bare numbers may be frequencies, a second angle, or anything else.</summary>
    private static Quantity[] UnderNumbers(ColumnRoles roles, Quantity[] found, TableAxes axes)
    {
        const double Near = 1.05;
        TableOptions options = roles.Options;
        double Title(Quantity quantity) => Numerals.Parse(quantity.Level.Name)!.Value;
        if (
            (roles.Named(ColumnRole.Theta) is null) != (roles.Named(ColumnRole.Phi) is null)
            && (axes.Theta is null || axes.Phi is null)
        )
        {
            string across = axes.Theta is null ? "Theta" : "Phi";
            return
            [
                .. found.Select(quantity => new Quantity(
                    quantity.Level with
                    {
                        Name = "matrix",
                    },
                    new Heading(0, Invariant($"level - {across}='{Title(quantity)}'"))
                )),
            ];
        }

        double low = found.Min(Title);
        double high = found.Max(Title);
        if (options.Column is null && options.FrequencyUnit is null && found.Length > 1 && low <= 0)
        {
            roles.Findings.Questions.Add(
                $"it may be a matrix, with a second angle in its titles. If so, name {axes.Along.Quoted} with "
                    + $"{options.Name(ColumnRole.Theta)} or {options.Name(ColumnRole.Phi)}."
            );
        }

        // Whole numbers that could be angles or elements' numbers are not taken for frequencies unasked.
        double? unit = Numerals.HertzIn(options.FrequencyUnit ?? "");
        if (
            unit is null
            && options.Column is null
            && (low > 360 || !found.All(quantity => double.IsInteger(Title(quantity))))
        )
        {
            unit = new double?[] { 1, 1e3, 1e6, 1e9 }.FirstOrDefault(scale =>
                options.FrequencyHz >= low * scale / Near && options.FrequencyHz <= high * scale * Near
            );
            if (unit is not null)
            {
                roles.Findings.Warnings.Add(
                    $"its titles are taken as frequencies, from {Numerals.ShowFrequency(low * unit.Value)}. "
                        + $"Confirm that with {options.Name("frequency_unit")}."
                );
            }
        }

        return low > 0
            ?
            [
                .. found.Select(quantity =>
                    quantity with
                    {
                        Level = quantity.Level with { Hertz = Title(quantity) * unit },
                    }
                ),
            ]
            : found;
    }
}

/// <summary>A quantity, and the title that has the values which hold for all of it.</summary>
internal sealed record Quantity(LevelColumn Level, Heading Title)
{
    public static string? HeldText(Heading heading, string name) =>
        heading.Held.FirstOrDefault(held => held.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.Value;

    /// <summary>The angle of that name for each row, where the title gives one.</summary>
    public Func<int, double>? HeldAngle(string name) =>
        Numerals.Parse(HeldText(Title, name)?.Replace("deg", "", StringComparison.OrdinalIgnoreCase) ?? "")
            is >= -720
                and <= 720
                and double angle
            ? _ => angle
            : null;
}
