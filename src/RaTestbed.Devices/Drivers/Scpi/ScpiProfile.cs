using System.Text.Json;

namespace RaTestbed.Devices;

/// <summary>
/// An entry of profiles.json: the commands of one family of instruments. A rig file may replace any of them.
/// </summary>
internal sealed record ScpiProfile
{
    private static readonly Lazy<Dictionary<string, ScpiProfile>> Known = new(() =>
    {
        using Stream data = typeof(ScpiProfile).Assembly.GetManifestResourceStream("profiles.json")!;
        return JsonSerializer.Deserialize<Dictionary<string, ScpiProfile>>(data, Spelling)!;
    });

    private static JsonSerializerOptions Spelling => new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public string Job { get; init; } = "";

    public string Title { get; init; } = "";

    public double MinHz { get; init; }

    public double MaxHz { get; init; } = double.PositiveInfinity;

    public IReadOnlyList<string> Setup { get; init; } = [];

    /// <summary>
    /// Settings that undo what the last user may have left on, such as a delta marker or modulation. A model may lack
    /// some of them.
    /// </summary>
    public IReadOnlyList<string> Modes { get; init; } = [];

    /// <summary>
    /// How long the instrument takes for each of its `averages`, which a reading may take beyond the timeout.
    /// </summary>
    public int AverageMs { get; init; }

    /// <summary>
    /// Its own averaging runs on across settings, so `averages` is met by that many fresh readings instead.
    /// </summary>
    public bool RepeatsReadings { get; init; }

    public IReadOnlyList<string> Trigger { get; init; } = [];

    /// <summary>A query whose answer has bit 4 set while the instrument measures.</summary>
    public string Busy { get; init; } = "";

    /// <summary>A query for the seconds that a sweep takes.</summary>
    public string SweepTime { get; init; } = "";

    public int WaitMs { get; init; }

    public string Read { get; init; } = "READ?";

    public string Unit { get; init; } = "dBm";

    /// <summary>The query for its next error.</summary>
    public string Errors { get; init; } = "SYST:ERR?";

    /// <summary>Null for all but network analysers.</summary>
    public AnalyserProfile? Analyser { get; init; }

    /// <summary>A table with a `setup` of its own has taken charge of the modes too.</summary>
    public IReadOnlyList<string> ModesFor(ISettings settings) => settings.Texts("setup") is null ? Modes : [];

    /// <summary>
    /// The profile that the table names, or a plain one. Warns where the rig's frequency is outside its band.
    /// </summary>
    public static ScpiProfile For(DriverContext context, string job)
    {
        string? chosen = context.Settings.Text("profile")?.Trim().ToLowerInvariant();
        context.Declare(Trait.Of("profile", chosen, earlier: null) with { IgnoresCase = true });
        if (context.Settings.Text("profile") is not { } name)
            return new();
        if (Known.Value.GetValueOrDefault(name.Trim().ToLowerInvariant()) is not { } profile || profile.Job != job)
        {
            IEnumerable<string> names = Known.Value.Where(known => known.Value.Job == job).Select(known => known.Key);
            throw context.Settings.Error(
                "profile",
                $"no {job} has the profile \"{name}\". Use {string.Join(", ", names)}, or give the commands yourself."
            );
        }

        double frequency = context.Host.FrequencyHz;
        if (frequency < profile.MinHz || frequency > profile.MaxHz)
        {
            context.Host.Warnings.Add(
                Invariant(
                    $"{context.Name}: the {profile.Title} covers {profile.MinHz / 1e6:0.###} to "
                        + $"{profile.MaxHz / 1e6:0} MHz, "
                )
                    + Invariant(
                        $"and the rig works at {frequency / 1e6:0.###} MHz. Check frequency_hz, and your model's band."
                    )
            );
        }

        return profile;
    }
}
