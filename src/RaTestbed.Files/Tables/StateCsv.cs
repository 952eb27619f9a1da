using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>A state table with a row for each state, or for each state and frequency.</summary>
internal static class StateCsv
{
    public static bool IsHeader(IReadOnlyList<Heading> headings) =>
        headings.Any(heading => IsCode(heading) || IsVoltage(heading))
        && headings.Any(heading => IsPhase(heading) || IsLevel(heading) || heading.IsReal);

    public static StateReading Read(TextFile file, double? frequencyHz) =>
        Touchstone.Recognises(file)
            ? throw file.Error(
                "this Touchstone file holds one state. Name the folder that has such a file for each state."
            )
            : Read(new TextTable(file), frequencyHz);

    public static StateReading Read(TextTable text, double? frequencyHz)
    {
        Columns table = text.Under(IsHeader)
            ?? throw text.File.Error(
                "this is no table of states: it has no header that names a code or a voltage, and a phase or a loss. "
                    + "Head it as in code,phase_deg,loss_db."
            );
        (Heading control, double[] controls) = Controls(table);
        Heading? phase = Only(table, IsPhase);
        Heading? level = Only(table, IsLevel);
        Heading? real = Only(table, heading => heading.IsReal);
        Heading? imaginary = Only(table, heading => heading.IsImaginary);
        double[]? phases = phase is null ? null : table.Numbers(phase);
        double[]? gains = level is null ? null : GainsDb(table, level);
        bool cartesian = real is not null && imaginary is not null;
        if (!cartesian && phase is null && level is null)
            throw text.File.Error("it has the real part of each state but no imaginary part. Add that column.");
        Complex[] transfers = cartesian
            ? [.. table.Numbers(real!).Zip(table.Numbers(imaginary!), (x, y) => new Complex(x, y))]
            : [.. controls.Select((_, i) => Units.Phasor(gains?[i] ?? 0, (phases?[i] * phase?.DegreesPerUnit) ?? 0))];
        if (Array.FindIndex(transfers, transfer => !(transfer.Magnitude is > 1e-10 and < 1e6)) is >= 0 and int wild)
        {
            throw text.File.Error(
                table.Rows[wild].Line,
                "this state's gain is not between -200 and 120 dB. Correct it."
            );
        }
        double[]? frequencies = Only(table, heading => heading.IsFrequency) is { } frequency
            ? table.Frequencies(frequency)
            : null;

        IGrouping<double, int>[] states =
        [
            .. Enumerable.Range(0, controls.Length).GroupBy(i => controls[i]).OrderBy(state => state.Key),
        ];
        if (states.Length is < 2 or > StateReading.MaxStates)
            throw text.File.Error($"it has {states.Length} states, and a table needs 2 to {StateReading.MaxStates}.");
        if (
            states.SelectMany(state => state.GroupBy(i => frequencies?[i])).FirstOrDefault(rows => rows.Count() > 1) is
            { } twice
        )
        {
            throw table.Error(
                table.Rows[twice.ElementAt(1)],
                control,
                $"is already on line {table.Rows[twice.First()].Line}. "
                    + "Keep one row for each state, and one part in each file."
            );
        }

        frequencyHz = frequencies is null
            ? null
            : frequencyHz ?? (frequencies.Distinct().Count() == 1 ? frequencies[0] : null);
        return new(
            "table",
            TextFile.Quote(control.Text),
            [
                .. states.Select(state =>
                    MeasuredState.At(
                        state.Key,
                        [
                            .. state
                                .Select(i => new TransferSample(frequencies?[i] ?? 0, transfers[i]))
                                .OrderBy(point => point.Hertz),
                        ],
                        frequencyHz,
                        problem => text.File.Error(table.Rows[state.First()].Line, problem)
                    )
                ),
            ]
        )
        {
            FrequencyHz = frequencyHz,
            HasGain = cartesian || level is not null,
            HasPhase = cartesian || phase is not null,
        };
    }

    private static bool IsCode(Heading heading) =>
        (heading.Has("code", "state") && heading.Unit is null)
        || (
            heading.Has("code", "state", "index", "word", "setting", "step", "dac", "bits", "zustand")
            && IsPlain(heading)
        );

    private static bool IsVoltage(Heading heading) =>
        (
            heading.Starts("control", "volt", "bias", "ctrl", "vctl", "vctrl", "vtune", "spannung")
            || heading.Words is ["v"]
        ) && IsPlain(heading);

    private static bool IsPlain(Heading heading) => !heading.IsPhase && !heading.IsAngular && !heading.IsDecibels;

    private static bool IsPhase(Heading heading) =>
        (heading.IsPhase || (heading.IsAngular && heading.Has("s21", "shift", "measured"))) && IsMeasured(heading);

    private static bool IsLevel(Heading heading) =>
        !heading.IsPhase
        && !heading.IsAngular
        && !heading.IsReal
        && !heading.IsImaginary
        && IsMeasured(heading)
        && (heading.IsDecibels || heading.IsLoss || heading.Starts("gain", "mag", "ampl"));

    private static bool IsMeasured(Heading heading) =>
        !IsCode(heading)
        && !heading.Starts("err", "return", "rms", "std", "uncert")
        && !heading.Has("s11", "s22", "s12");

    /// <summary>The one column of a kind. What was measured goes before what was meant.</summary>
    private static Heading? Only(Columns table, Func<Heading, bool> isKind)
    {
        Heading[] all = [.. table.Headings.Where(isKind)];
        Heading[] measured = [.. all.Where(heading => !heading.Starts("nominal", "ideal", "target", "set"))];
        Heading[] found = measured.Length > 0 ? measured : all;
        return found.Length < 2
            ? found.FirstOrDefault()
            : throw table.File.Error(
                $"{TextFile.Quote(found[0].Text)} and {TextFile.Quote(found[1].Text)} give the same thing. Keep one."
            );
    }

    /// <summary>Codes that only count the rows leave the say to a column of voltages.</summary>
    private static ControlColumn Controls(Columns table)
    {
        ControlColumn[] columns =
        [
            .. table
                .Headings.Where(IsCode)
                .Concat(table.Headings.Where(IsVoltage))
                .Select(heading => new ControlColumn(heading, Values(heading))),
        ];
        return columns.FirstOrDefault(column => !CountsRows(column.Values), columns[^1]);

        double[] Values(Heading heading) =>
            [
                .. StateFolder
                    .Codes([.. table.Rows.Select(row => row[heading.Index])])
                    .Select(
                        (code, i) =>
                            code
                            ?? throw table.Error(
                                table.Rows[i],
                                heading,
                                "is not a number. Correct it, or remove the row."
                            )
                    ),
            ];

        static bool CountsRows(double[] values) =>
            values[0] is 0 or 1 && values.Distinct().Index().All(value => value.Item == values[0] + value.Index);
    }

    private static double[] GainsDb(Columns table, Heading heading)
    {
        double[] values = table.Numbers(heading);
        if (
            heading.Unit is "lin" or "linear"
            && values.All(value => value > 0)
            && !heading.IsLoss
            && !heading.Starts("gain")
        )
        {
            return [.. values.Select(value => Units.Db(value * value))];
        }
        if (!heading.IsDecibels && !heading.IsLoss)
        {
            throw table.File.Error(
                $"{TextFile.Quote(heading.Text)} does not give its unit. Title it gain_db, loss_db or magnitude_linear."
            );
        }

        if (heading.IsLoss)
        {
            // Network analysers show loss as a negative number, and data sheets as a positive one.
            return values.Sum() < 0 ? values : [.. values.Select(value => -value)];
        }

        return heading.Starts("gain", "s21", "mag", "ampl", "level", "power", "transm") || values.Sum() <= 0
            ? values
            : throw table.File.Error(
                $"{TextFile.Quote(heading.Text)} may be a gain or a loss. Title it gain_db or loss_db."
            );
    }

    private readonly record struct ControlColumn(Heading Heading, double[] Values);
}
