using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Reads the patterns and state tables that the keys of a rig file name. Each is read once, however many elements have
/// it.
/// </summary>
internal sealed class RigImports(NamedFiles files, double frequencyHz, List<string> warnings)
{
    private const double LeastPhaseSpanDeg = 10;
    private const double LeastAttenuationDb = 0.1;

    private readonly Settling settling = new(warnings);

    /// <summary>What every job must carry.</summary>
    public List<Notice> Notices => settling.Notices;

    /// <summary>
    /// The pattern of each element, or null where the key is absent. Its options are the keys that begin with its name.
    /// </summary>
    public IReadOnlyList<ElementPattern>? Patterns(RigTable table, string key, int count)
    {
        IReadOnlyList<string>? names = Each(key, table.Texts);
        IReadOnlyList<string>? cuts = Each($"{key}_cut", table.Texts);
        IReadOnlyList<double>? boresights = Each($"{key}_boresight_deg", option => table.Numbers(option, -360, 360));
        IReadOnlyList<double>? peaks = Each($"{key}_peak_gain_dbi", option =>
            table.Numbers(option, PatternOptions.MinGainDbi, PatternOptions.MaxGainDbi)
        );
        IReadOnlyList<bool>? mirrors = Each($"{key}_mirror", table.Flags);
        var common = new PatternOptions
        {
            BeyondDbi = table.Number($"{key}_beyond_dbi", PatternOptions.MinGainDbi, PatternOptions.MaxGainDbi),
            IgnorePhase = table.Flag($"{key}_ignore_phase") ?? false,
            FrequencyHz = frequencyHz,
            RigKey = key,
        };
        TableOptions[] each = Settings(table, key, count, common, setting => setting.ForPatterns);
        table.RefuseUnknownKeys(other => other.StartsWith(key[..3], StringComparison.OrdinalIgnoreCase));
        if (
            names?.All(name => BuiltIn(name) is not null) != false
            && table.Keys.FirstOrDefault(other => other.StartsWith($"{key}_", StringComparison.OrdinalIgnoreCase))
                is { } idle
        )
        {
            throw table.Error(
                idle,
                $"this applies to a pattern file, and {key} names none. Remove it, or name a file."
            );
        }

        Dictionary<Import, ElementPattern> read = [];
        return names
            ?.Select(
                (name, n) =>
                {
                    PatternOptions options = (PatternOptions)each[n] with
                    {
                        Cut = cuts?[n],
                        BoresightDeg = boresights?[n],
                        PeakGainDbi = peaks?[n],
                        Mirror = mirrors?[n] ?? false,
                    };
                    return read.GetValueOrDefault(new(name, options))
                        ?? (read[new(name, options)] = BuiltIn(name) ?? At(table, key, () => Pattern(name, options)));
                }
            )
            .ToArray();

        IReadOnlyList<T>? Each<T>(string option, Func<string, IReadOnlyList<T>?> get) =>
            DeviceTable.OneOrEach(table, option, get(option), count);
    }

    /// <summary>
    /// The states of each channel, or null where the key is absent. The strongest state of them all is unity.
    /// </summary>
    public IReadOnlyList<StateTable>? Tables(RigTable table, string key, int count, StateKind kind)
    {
        if (DeviceTable.OneOrEach(table, key, table.Texts(key), count) is not { } names)
            return null;
        TableOptions common = new()
        {
            FrequencyHz = frequencyHz,
            RigKey = key,
            HasPhaseSign = table.Keys.Contains("phase_sign", StringComparer.OrdinalIgnoreCase),
        };
        TableOptions[] each = Settings(table, key, count, common, setting => setting.ForStates);
        table.RefuseUnknownKeys(other => other.StartsWith($"{key}_", StringComparison.OrdinalIgnoreCase));
        Import[] imports = [.. names.Zip(each, (name, options) => new Import(name, options))];
        var readings = imports
            .Distinct()
            .ToDictionary(import => import, import => At(table, key, () => States(import.Name, import.Options, kind)));
        double strongestDb = readings.Values.Max(reading => reading.MaxGainDb);
        var tables = readings.ToDictionary(reading => reading.Key, reading => reading.Value.Table(strongestDb));
        return [.. imports.Select(import => tables[import])];
    }

    /// <summary>The options for each file, from the keys that begin with the one that names it.</summary>
    private static TableOptions[] Settings(
        RigTable table,
        string key,
        int count,
        TableOptions common,
        Func<TableSetting, bool> applies
    )
    {
        TableOptions[] each = [.. Enumerable.Repeat(common, count)];
        foreach (TableSetting setting in TableSetting.All.Where(applies))
        {
            string name = $"{key}_{setting.Name}";
            IReadOnlyList<string>? values =
                setting.Words.Count == 0 ? table.Labels(name)
                : table.Choice(name, [.. setting.Words]) is { } word ? [word]
                : null;
            if (DeviceTable.OneOrEach(table, name, values, count) is { } given)
                each = [.. each.Zip(given, setting.Apply)];
        }

        return each;
    }

    private static ElementPattern? BuiltIn(string name) =>
        name.Trim().ToUpperInvariant() switch
        {
            "3GPP" => ElementPattern.ThreeGpp,
            "ISOTROPIC" => ElementPattern.Isotropic,
            _ => null,
        };

    /// <summary>Puts the rig file's line before an error in a file that it names.</summary>
    private static T At<T>(RigTable table, string key, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException problem)
        {
            throw table.Error(key, problem.Message);
        }
    }

    private ElementPattern Pattern(string name, PatternOptions options) =>
        PatternReader.Settle(files.PathOf(name), files.Bytes(name), options, settling);

    private StateReading States(string name, TableOptions options, StateKind kind)
    {
        IReadOnlyList<string>? folder = files.Folder(name);
        byte[] bytes = folder is null ? files.Bytes(name) : [];
        StateReading reading = settling.Read(
            files.PathOf(name),
            options,
            Workbook.Recognises(bytes),
            (answered, findings) =>
                folder is null
                    ? StateCsv.Read(DataFile.Open(files.PathOf(name), bytes, answered, findings), answered, kind)
                    : StateFolder.Read(files, name, folder, answered, findings)
        );
        if (kind == StateKind.Shifter && reading.PhaseSpanDeg < LeastPhaseSpanDeg)
        {
            throw new InputException(
                Invariant($"{files.PathOf(name)}: its phase spans only {reading.PhaseSpanDeg:0.#} degrees, ")
                    + $"so it is no phase shifter. Name its phases with {options.Name(ColumnRole.Phase)}, "
                    + $"or their unit with {options.Name("phase_unit")}."
            );
        }

        if (kind == StateKind.Attenuator && reading.MaxGainDb - reading.MinGainDb < LeastAttenuationDb)
        {
            throw new InputException(
                $"{files.PathOf(name)}: every state has the same loss, so it is no attenuator. "
                    + $"Name its losses with {options.Name(ColumnRole.Level)}."
            );
        }

        return reading;
    }

    private sealed record Import(string Name, TableOptions Options);
}
