namespace RaTestbed.Files;

/// <summary>The column of a state table whose values the driver is sent, and each row's value.</summary>
internal sealed record ControlColumn(Heading Heading, double[] Values, Findings Findings)
{
    // A supply holds within this share of its value. A control voltage sweeps far more.
    private const double SupplyRipple = 0.1;
    private const int MostCandidates = 8;

    private int Different { get; } = Values.Distinct().Count();

    /// <summary>0, 1, 2 or 1, 2, 3, which may be codes or only the rows' numbers.</summary>
    private bool Counts =>
        Values[0] is 0 or 1 && Values.Distinct().Index().All(value => value.Item == Values[0] + value.Index);

    private bool IsSteady => Values.Max() - Values.Min() <= SupplyRipple * Values.Max(Math.Abs);

    /// <summary>The columns of only 0 and 1, where there are several.</summary>
    public static Heading[] BitColumns(Columns table)
    {
        Heading[] bits =
        [
            .. table.Headings.Where(heading =>
                table.Rows.All(row => table[row, heading] is 0 or 1) && table.NumbersIn(heading).Distinct().Count() == 2
            ),
        ];
        return bits.Length > 1 && table.Count > 2 ? bits : [];
    }

    public static ControlColumn Choose(ColumnRoles roles)
    {
        string option = roles.Options.Name(ColumnRole.Control);
        Heading[] titled = roles.Candidates(ColumnRole.Control, heading => heading.IsCode() || heading.IsVoltage());

        // With nothing else to set the state, the supply may be what does.
        if (titled.Length == 0)
            titled = [.. roles.Table.Headings.Where(heading => roles.IsFree(heading) && heading.IsVoltage())];
        Heading[] bits = BitColumns(roles.Table);
        if (
            bits.Length > 0
            && roles.Options.Where is null
            && titled.All(heading => bits.Contains(heading) && !heading.IsCode())
        )
        {
            throw roles
                .Table.File.Error(
                    $"it has a column for each bit: {Findings.Listed(bits.Select(bit => bit.Text))}. "
                        + "Add one titled code, with the number that the driver is sent, "
                        + "or its bits side by side as in 0101."
                )
                .Complete();
        }

        if (titled.Length == 0)
        {
            if (roles.Table.Headings.FirstOrDefault(Titles.IsCode) is { } setAside)
                roles.Findings.Fallbacks.Add(new("control_column", $"{setAside.Index + 1}"));
            throw roles.Table.File.Ask(
                $"none of {roles.AllTitles} is a code or a control voltage. "
                    + $"Name the column that the driver is sent with {option}."
            );
        }
        ControlColumn[] all =
        [
            .. titled
                .OrderBy(heading => !heading.IsCode())
                .Take(MostCandidates)
                .Select(heading => Read(roles, heading, mustBeRead: titled.Length == 1))
                .OfType<ControlColumn>(),
        ];
        if (all.Length == 0)
            all = [Read(roles, titled[0], mustBeRead: true)!];

        // A column that stays put, that comes out of the part, or that is one line of several, does not set the state.
        ControlColumn[] moving =
        [
            .. all.Where(column =>
                column.Heading.IsCode() ? column.Different > 1 : !column.IsSteady && !column.Heading.IsOutput()
            ),
        ];
        ControlColumn[] plausible =
            moving.Length > 0
                ?
                [
                    .. moving.Where(column =>
                        2 * column.Different > moving.Max(other => other.Heading.IsCode() ? other.Different : 0)
                    ),
                ]
                : all[..1];
        ControlColumn chosen = plausible
            .Where(column => !column.Counts)
            .OrderBy(column => !column.Heading.IsCode())
            .ThenBy(column => column.Heading.StandingOf() == Standing.Measured)
            .FirstOrDefault()
            ?? plausible
                .OrderBy(column => column.Heading.MayCountRows())
                .ThenBy(column => !column.Heading.Has("code", "word", "dac", "bits"))
                .ThenByDescending(column => Array.IndexOf(all, column))
                .First();
        foreach (ControlColumn other in all)
        {
            roles.Give(
                other.Heading,
                ColumnRole.Unused,
                plausible.Contains(other) ? $"{chosen.Heading.Quoted} is used" : "it does not set the state"
            );
        }
        roles.Give(chosen.Heading, ColumnRole.Control);
        roles.Findings.Questions.AddRange(chosen.Findings.Questions);
        roles.Findings.Warnings.AddRange(chosen.Findings.Warnings);
        roles.Findings.Fallbacks.AddRange(chosen.Findings.Fallbacks);
        roles.Findings.Changes.AddRange(chosen.Findings.Changes);
        if (roles.Named(ColumnRole.Control) is null)
            chosen.Doubt(roles, plausible, all);
        return chosen;
    }

    private static ControlColumn? Read(ColumnRoles roles, Heading heading, bool mustBeRead)
    {
        Columns table = roles.Table;
        OrderedDictionary<string, int> firstRows = [];
        int[] places = new int[table.Count];
        foreach ((int row, string text) in table.Texts(heading).Index())
        {
            if (firstRows.TryAdd(text, row) && firstRows.Count > 16 * StateReading.MaxStates)
            {
                return mustBeRead
                    ? throw table.File.Error(
                        $"it passes the limit of {StateReading.MaxStates} states. Export only what is needed."
                    )
                    : null;
            }
            places[row] = firstRows.IndexOf(text);
        }

        // Bits are told by all rows, which may be the same two states at many frequencies.
        var findings = new Findings();
        string[] texts =
        [
            .. firstRows.Keys.Select(text =>
                Numerals.IsSpacedBits(text) ? text.Replace(" ", "", StringComparison.Ordinal) : text
            ),
        ];
        TableOptions options =
            table.Count > 2 && ControlValues.AreBits([.. texts, texts[0]]) && !heading.Starts("hex")
                ? roles.Options with
                {
                    ControlFormat = roles.Options.ControlFormat ?? "binary",
                }
                : roles.Options;
        double?[] values = ControlValues.Read(texts, heading, options, findings);
        int bad = Array.IndexOf(values, null);
        return bad < 0 ? new(heading, [.. places.Select(place => values[place]!.Value)], findings)
            : mustBeRead || values.Count(value => value is not null) > values.Length / 2
                ? throw table.Error(
                    firstRows.GetAt(bad).Value,
                    heading,
                    "is not a number. Correct it, or remove the row."
                )
            : null;
    }

    /// <summary>Says where another column could be meant, and where earlier versions took another.</summary>
    private void Doubt(ColumnRoles roles, ControlColumn[] plausible, ControlColumn[] all)
    {
        string cure = $"Say which the driver is sent with {roles.Options.Name(ColumnRole.Control)}.";
        ControlColumn? rival = plausible.FirstOrDefault(other =>
            !other.Values.SequenceEqual(Values) && !(other.Counts && other.Heading.MayCountRows())
        );
        double[] steps = [.. Values.Distinct().Zip(Values.Distinct().Skip(1), (from, to) => to - from)];
        bool isOdd = Heading.IsCode()
            ? !Values.All(double.IsInteger)
            : (steps.Any(step => step > 0) && steps.Any(step => step < 0))
                || (rival?.Heading.Has("code", "word") == true && Values.Min() > Values.Max() / 2);
        bool asks = rival is null ? !Heading.IsCode() && IsSteady : isOdd;
        if (rival is not null)
        {
            (asks ? roles.Findings.Questions : roles.Findings.Warnings).Add(
                $"{Heading.Quoted} is taken as the control value, and not {rival.Heading.Quoted}. {cure}"
            );
        }
        else if (asks)
        {
            roles.Findings.Questions.Add($"{Heading.Quoted} looks like a logged voltage, and no control value. {cure}");
        }
        else if (!Heading.IsCode() && (Heading.IsOutput() || Heading.Aside() is not null))
        {
            roles.Findings.Warnings.Add($"{Heading.Quoted} is taken as the control value. {cure}");
        }

        Heading? supply = roles.Table.Headings.FirstOrDefault(heading =>
            heading.IsVoltage() && heading.Aside() is not null
        );
        Heading earlier = all.FirstOrDefault(column => !column.Counts) is { } first
            ? first.Heading
            : supply ?? all[^1].Heading;
        bool differs =
            earlier != Heading
            && all.FirstOrDefault(column => column.Heading == earlier)?.Values.SequenceEqual(Values) != true;

        // A column that stays put, or comes out of the part, never set the state.
        bool wasWrong = differs && plausible.All(column => column.Heading != earlier);
        if (asks || (differs && !wasWrong))
        {
            roles.Findings.Fallbacks.Add(
                new("control_column", $"{(wasWrong ? Heading : earlier).Index + 1}") { Corrects = wasWrong }
            );
        }
        if (differs)
        {
            roles.Findings.Changes.Add(
                new($"sent the driver {earlier.Quoted}, and here it is sent {Heading.Quoted}", "control_column")
            );
        }
    }
}
