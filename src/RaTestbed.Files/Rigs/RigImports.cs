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

    /// <summary>
    /// The pattern of each element, or null where the key is absent. Its options are the keys that begin with its name.
    /// </summary>
    public IReadOnlyList<ElementPattern>? Patterns(RigTable table, string key, int count)
    {
        IReadOnlyList<string>? names = Each(key, table.Texts);
        IReadOnlyList<string>? cuts = Each($"{key}_cut", table.Texts);
        IReadOnlyList<string>? columns = Each($"{key}_column", table.Texts);
        IReadOnlyList<double>? boresights = Each($"{key}_boresight_deg", option => table.Numbers(option, -360, 360));
        IReadOnlyList<double>? peaks = Each($"{key}_peak_gain_dbi", option =>
            table.Numbers(option, PatternOptions.MinGainDbi, PatternOptions.MaxGainDbi)
        );
        IReadOnlyList<bool>? mirrors = Each($"{key}_mirror", table.Flags);
        var common = new PatternOptions
        {
            BeyondDbi = table.Number($"{key}_beyond_dbi", PatternOptions.MinGainDbi, PatternOptions.MaxGainDbi),
            Scale = table.Choice($"{key}_scale", "db", "power", "field") is { } scale
                ? Enum.Parse<Scale>(scale, ignoreCase: true)
                : null,
            IgnorePhase = table.Flag($"{key}_ignore_phase") ?? false,
            FrequencyHz = frequencyHz,
            RigKey = key,
        };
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

        Dictionary<(string, PatternOptions), ElementPattern> read = [];
        return names
            ?.Select(
                (name, n) =>
                {
                    PatternOptions options = common with
                    {
                        Cut = cuts?[n],
                        Column = columns?[n],
                        BoresightDeg = boresights?[n],
                        PeakGainDbi = peaks?[n],
                        Mirror = mirrors?[n] ?? false,
                    };
                    return read.GetValueOrDefault((name, options))
                        ?? (read[(name, options)] = BuiltIn(name) ?? At(table, key, () => Pattern(name, options)));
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
        var readings = names.Distinct().ToDictionary(name => name, name => At(table, key, () => States(name, kind)));
        double strongestDb = readings.Values.Max(reading => reading.MaxGainDb);
        var tables = readings.ToDictionary(reading => reading.Key, reading => reading.Value.Table(strongestDb));
        return [.. names.Select(name => tables[name])];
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

    private ElementPattern Pattern(string name, PatternOptions options)
    {
        TextFile file = files.File(name);
        PatternReading reading = PatternReader.Read(file, options);
        if (reading.Questions.Count > 0)
            throw file.Error(string.Join(" Also, ", reading.Questions));
        warnings.AddRange(reading.Warnings.Select(warning => $"{file.Name}: {warning}"));
        return reading.Pattern;
    }

    private StateReading States(string name, StateKind kind)
    {
        StateReading reading = files.Folder(name) is { } content
            ? StateFolder.Read(files, name, content, frequencyHz)
            : StateCsv.Read(files.File(name), frequencyHz);
        if (kind == StateKind.Shifter && reading.PhaseSpanDeg < LeastPhaseSpanDeg)
        {
            throw new InputException(
                Invariant($"{files.PathOf(name)}: its phase spans only {reading.PhaseSpanDeg:0.#} degrees, ")
                    + "so it is no phase shifter. Title its phases phase_deg or phase_rad."
            );
        }

        if (kind == StateKind.Attenuator && reading.MaxGainDb - reading.MinGainDb < LeastAttenuationDb)
        {
            throw new InputException(
                $"{files.PathOf(name)}: every state has the same loss, so it is no attenuator. "
                    + "Title its losses loss_db."
            );
        }

        return reading;
    }
}
