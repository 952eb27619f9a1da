using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// A folder with a Touchstone file for each state. The one number in which the files' names differ is the control
/// value.
/// </summary>
internal static class StateFolder
{
    public static StateReading Read(
        NamedFiles files,
        string folder,
        IReadOnlyList<string> content,
        TableOptions options,
        Findings? findings = null
    )
    {
        options = options with { UsualRigKey = "table" };
        if (
            options.NamedColumns.Any()
            || (
                options.PhaseUnit
                ?? options.FrequencyUnit
                ?? options.Where
                ?? options.Sheet
                ?? options.Lines
                ?? options.Scale?.ToString()
            )
                is not null
        )
        {
            throw Error(
                "Touchstone files fix their columns and units. "
                    + $"Only {options.Name("control_format")} and {options.Name("control_sign")} apply to a folder."
            );
        }
        string[] names =
        [
            .. content
                .Where(name => Path.GetExtension(name).ToUpperInvariant() is ".S2P" or ".TS")
                .Where(name => !Path.GetFileName(name).StartsWith('.'))
                .Order(StringComparer.Ordinal),
        ];
        if (names.Length is < 2 or > StateReading.MaxStates)
        {
            throw Error(
                $"it has {names.Length} .s2p files. "
                    + "A state table is a folder with a two-port Touchstone file for each of 2 to "
                    + $"{StateReading.MaxStates} states."
            );
        }

        findings ??= new();
        double? frequencyHz = options.FrequencyHz;
        double[] controls = new StateNames(
            [.. names.Select(name => Path.GetFileNameWithoutExtension(name))],
            options,
            findings,
            Error
        ).Controls();
        List<MeasuredState> states = [];
        foreach ((double control, string name) in controls.Zip(names).OrderBy(state => state.First))
        {
            TextFile file = files.File(name);
            IReadOnlyList<TransferSample> sweep = Touchstone.Read(file);
            states.Add(MeasuredState.At(control, sweep, frequencyHz, file.Error));
            frequencyHz ??= sweep[0].Hertz;
        }

        return new("folder of Touchstone files", "the number in each file's name", states)
        {
            FrequencyHz = frequencyHz,
            Findings = findings,
        };

        InputException Error(string problemAndCure) => new($"{files.PathOf(folder)}: {problemAndCure}");
    }
}
