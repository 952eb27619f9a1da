using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>A state table with a row for each state, or for each state and frequency.</summary>
internal static class StateCsv
{
    // A shifter's phase spans up to two turns. A part whose loss spans more than this is an attenuator, whose phase
    // may well stay within a few degrees.
    private const double ShifterRadians = 4 * Math.PI;
    private const double AttenuatorDb = 7;

    public static bool IsHeader(IReadOnlyList<Heading> headings) =>
        headings.Any(heading => heading.IsCode() || heading.IsVoltage())
        && headings.Any(heading =>
            !heading.IsCode() && (heading.IsPhase() || heading.IsLevel() || heading.IsReal() || IsBareAngle(heading))
        );

    /// <summary>Whether a table with a column of angles is one of states, in which "Angle" is the phase.</summary>
    public static bool HasAngleAsPhase(Columns table)
    {
        int[] rows = [.. table.Rows];
        int Different(Heading heading) =>
            RowSelection.CountDifferent(rows, row => table.Label(row, heading).GetHashCode(StringComparison.Ordinal));
        Heading[] angles = [.. table.Headings.Where(Titles.IsAngle)];
        Heading? control = table.Headings.FirstOrDefault(heading =>
            (heading.IsCode() || heading.IsVoltage()) && !heading.MayCountRows() && heading.Aside() is null
        );
        int sweep = table.Headings.FirstOrDefault(Titles.IsFrequency) is { } frequency ? Different(frequency) : 1;
        return control is not null
            && angles.All(angle => IsBareAngle(angle) && angle.Index > control.Index)
            && !table.Headings.Any(heading => heading.Unit is "dbi" or "dbd" or "dbic")
            && 2L * Different(control) * sweep > rows.Length;
    }

    public static StateReading Read(DataFile file, TableOptions options, StateKind? kind = null) =>
        Touchstone.Recognises(file.Text)
            ? throw file.Text.Error(
                "this Touchstone file holds one state. Name the folder that has such a file for each state."
            )
            : TableRefusal.Guard(options, ColumnRole.Control, () =>
                ForeignFormats.ReadTable(file.Text, options, () =>
                    Read(file, new TableFinder(file, options), options, kind)
                )
            );

    public static StateReading Read(DataFile file, TableFinder text, TableOptions options, StateKind? kind = null) =>
        TableRefusal.Guard(options, ColumnRole.Control, () =>
        {
            if (options.ControlColumn is null)
                text.RefuseSplitCells();
            Columns table = text.Under(headings => IsHeader(headings) || ColumnRoles.HasNamedTitle(headings, options))
                ?? text.UnderAnyTitles()
                ?? (options.ControlColumn is null ? null : text.WithoutHeader())
                ?? throw text.File.Error(
                    "this is no table of states: it has no header that names a code or a voltage, and a phase or a "
                        + "loss, as code,phase_deg,loss_db does."
                );
            var roles = new ColumnRoles(table, options with { UsualRigKey = "table" }, file.Findings);
            return FirstRelease.Compare(roles, FirstRelease.OfStates(roles), () => Read(roles, kind));
        });

    private static StateReading Read(ColumnRoles roles, StateKind? kind)
    {
        Columns table = roles.Table;
        TableOptions options = roles.Options;
        int[] rows = RowSelection.Wanted(roles);
        var control = ControlColumn.Choose(roles);
        Func<int, double>? frequencies = roles.Frequencies();
        Transfers transfers = TransfersOf(roles, kind);
        rows = RowSelection.OneMeasurement(roles, rows, row =>
            HashCode.Combine(control.Values[row], frequencies?.Invoke(row))
        );
        rows = RowSelection.WithReadings(
            roles,
            rows,
            row => Complex.IsNaN(transfers.At(row)) || double.IsNaN(frequencies?.Invoke(row) ?? 0),
            roles.Findings.Warnings
        );
        foreach (int wild in rows.Where(row => !(transfers.At(row).Magnitude is > 1e-10 and < 1e6)))
            throw table.File.Error(table.LineOf(wild), "this state's gain is not between -200 and 120 dB. Correct it.");

        IGrouping<double, int>[] states = [.. rows.GroupBy(row => control.Values[row]).OrderBy(state => state.Key)];
        if (states.Length is < 2 or > StateReading.MaxStates)
            throw table.File.Error($"it has {states.Length} states, and a table needs 2 to {StateReading.MaxStates}.");
        double? frequencyHz = frequencies is null
            ? null
            : options.FrequencyHz
                ?? (rows.All(row => frequencies(row) == frequencies(rows[0])) ? frequencies(rows[0]) : null);
        return new("table", control.Heading.Quoted, [.. states.Select(State)])
        {
            FrequencyHz = frequencyHz ?? transfers.TitleHz,
            HasGain = transfers.HasGain,
            HasPhase = transfers.HasPhase,
            Columns = roles.Uses,
            Findings = roles.Findings,
        };

        MeasuredState State(IGrouping<double, int> state)
        {
            double Hertz(int row) => frequencies?.Invoke(row) ?? 0;
            int[] sweep = [.. state.OrderBy(Hertz)];
            foreach (int i in Enumerable.Range(1, sweep.Length - 1).Where(i => Hertz(sweep[i]) == Hertz(sweep[i - 1])))
            {
                throw table.Error(
                    sweep[i],
                    control.Heading,
                    $"is already on line {table.LineOf(sweep[i - 1])}. "
                        + $"Each state has one row. Of several parts, choose one with {options.Name("sheet")}."
                );
            }
            return MeasuredState.At(
                state.Key,
                sweep.Select(row => new TransferSample(Hertz(row), transfers.At(row))),
                frequencyHz,
                problem => table.File.Error(table.LineOf(state.First()), problem).Complete()
            );
        }
    }

    /// <summary>
    /// A network analyser calls the phase an angle. That of a direction has an axis or a word of motion.
    /// </summary>
    private static bool IsBareAngle(Heading heading) =>
        heading.IsAngular && heading.Has("measured")
        || (
            heading.IsAngle()
            && heading.AxisOf() is null or SphereAxis.Phi
            && !heading.Starts("rot", "turn", "steer", "scan", "beam", "psi", "direction", "bearing")
        );

    private static Transfers TransfersOf(ColumnRoles roles, StateKind? kind)
    {
        Columns table = roles.Table;
        TableOptions options = roles.Options;

        // Columns may be titled by frequency. Those at the nearest are read.
        double[] titled = [.. table.Headings.Select(heading => heading.TitleHz).OfType<double>().Distinct()];
        double? nearest =
            options.FrequencyHz is { } wanted && titled.Length > 0
                ? titled.MinBy(hertz => Math.Abs(hertz - wanted))
                : null;
        bool IsForward(Heading heading) =>
            !heading.IsCode() && !heading.Has("s12") && (nearest is null || (heading.TitleHz ?? nearest) == nearest);

        bool mayBeCartesian = options.RealColumn is not null || (options.PhaseColumn is null && options.Column is null);
        Heading? real = mayBeCartesian
            ? roles.Choose(ColumnRole.Real, heading => heading.IsReal() && IsForward(heading))
            : null;
        Heading? imaginary = mayBeCartesian
            ? roles.Choose(ColumnRole.Imaginary, heading => heading.IsImaginary() && IsForward(heading))
            : null;
        if (real is not null && imaginary is not null)
        {
            Func<int, double> x = table.Readings(real);
            Func<int, double> y = table.Readings(imaginary);
            return new(row => new(x(row), y(row)), HasGain: true, HasPhase: true, real.TitleHz);
        }

        if ((real ?? imaginary) is { } lone)
            roles.Give(lone, ColumnRole.Unused, "the other part is missing");
        bool hasPhaseTitle = roles.Free.Any(heading =>
            heading.IsPhase() && IsForward(heading) && heading.StandingOf() >= Standing.Plain
        );
        Heading? phase = roles.Choose(ColumnRole.Phase, heading =>
            IsForward(heading)
            && (heading.IsPhase() || (IsBareAngle(heading) && (!hasPhaseTitle || heading.Has("measured"))))
        );
        Heading? level = roles.Choose(ColumnRole.Level, heading =>
            IsForward(heading)
            && !heading.IsReal()
            && !heading.IsImaginary()
            && (heading.IsLevel() || (heading.Has("s21") && heading.Unit is "lin" or "linear"))
        );
        if (phase is null && level is null)
        {
            throw table.File.Ask(
                real is not null
                    ? "it has the real part of each state but no imaginary part. "
                        + $"Name that with {options.Name(ColumnRole.Imaginary)}."
                    : $"none of {roles.AllTitles} is the phase or the level of what passes through the part. "
                        + $"Name them with {options.Name(ColumnRole.Phase)} and {options.Name(ColumnRole.Level)}."
            );
        }

        if (phase is null)
            roles.DoubtMissing(ColumnRole.Phase, leastSpan: 1, largest: 1000);
        if (level is null)
            roles.DoubtMissing(ColumnRole.Level, leastSpan: 0, largest: 100);
        Func<int, double> gains = level is null ? _ => 0 : GainsDb(roles, level);
        double lossSpanDb = table.Rows.Select(gains).Where(double.IsFinite).DefaultIfEmpty() is var known
            ? known.Max() - known.Min()
            : 0;
        bool attenuates = kind is null ? lossSpanDb > AttenuatorDb : kind == StateKind.Attenuator;
        Func<int, double> phases = phase is null
            ? _ => 0
            : roles.Phases(phase, askWithin: attenuates ? 0 : ShifterRadians);
        if (phase is not null)
            DoubtDelay(roles, phase, attenuates);
        double? titleHz = phase?.TitleHz ?? level?.TitleHz;
        if (Math.Abs((titleHz / options.FrequencyHz) - 1 ?? 0) > Numerals.FrequencyTolerance)
        {
            roles.Findings.Warnings.Add(
                $"its states are for {Numerals.ShowFrequency(titleHz!.Value)}, "
                    + $"not {Numerals.ShowFrequency(options.FrequencyHz!.Value)}. Check that it is the right file."
            );
        }
        return new(row => Units.Phasor(gains(row), phases(row)), level is not null, phase is not null, titleHz);
    }

    private static void DoubtDelay(ColumnRoles roles, Heading phase, bool attenuates)
    {
        if (attenuates)
        {
            roles.WarnOfDelay(phase);
        }
        else if (phase.IsDelay() && !roles.Options.HasPhaseSign)
        {
            roles.Findings.Questions.Add(
                $"{phase.Quoted} may count a delay as positive. If so, write phase_sign = \"delay\" beside `table` in "
                    + "the rig file. If a delay is negative, as in S21, write phase_sign = \"advance\"."
            );
            roles.Findings.Fallbacks.Add(new(TableOptions.PhaseSign, "advance"));
        }
    }

    private static Func<int, double> GainsDb(ColumnRoles roles, Heading heading)
    {
        Columns table = roles.Table;
        Func<int, double> values = table.Readings(heading);
        double sum = table.NumbersIn(heading).Sum();
        string cure = $"Set {roles.Options.Name("scale")} to db, loss, power or field.";
        Scale scale = roles.Options.Scale
            ?? heading switch
            {
                { Unit: "lin" or "linear" }
                    when table.NumbersIn(heading).All(value => value > 0)
                        && !heading.IsLoss()
                        && !heading.Starts("gain") => Scale.Field,

                // Network analysers show loss as a negative number, and data sheets as a positive one.
                _ when heading.IsLoss() => sum < 0 ? Scale.Db : Scale.Loss,
                { IsDecibels: false } => throw table.File.Ask($"{heading.Quoted} does not give its unit. {cure}"),
                _ when heading.Starts("gain", "s21", "mag", "ampl", "level", "power", "transm") || sum <= 0 => Scale.Db,
                _ => throw table.File.Ask($"{heading.Quoted} may be a gain or a loss. {cure}"),
            };
        foreach (int row in table.Rows.Where(row => scale is Scale.Power or Scale.Field && values(row) < 0))
            throw table.Error(row, heading, $"is negative, which a linear level cannot be. {cure}").Complete();
        return scale switch
        {
            Scale.Db => values,
            Scale.Loss => row => -values(row),
            Scale.Power => row => Units.Db(values(row)),
            _ => row => Units.Db(values(row) * values(row)),
        };
    }

    /// <summary>What each row does to the signal, and how much of that the table gives.</summary>
    private sealed record Transfers(Func<int, Complex> At, bool HasGain, bool HasPhase, double? TitleHz);
}
