namespace RaTestbed.Records;

/// <summary>All that jobs must have in common to be repeats of each other, apart from their scene.</summary>
/// <param name="Rig">Its number in the comparison, from 1.</param>
/// <param name="Reference">Where 0 dB comes from.</param>
/// <param name="Scheme">Null for a beam without a scene, and so is the method.</param>
/// <param name="Method">The optimizer's word.</param>
/// <param name="OpenLoop">Whether the calibrated model's design was only checked.</param>
/// <param name="Effort">That of the search for rotations.</param>
internal sealed record Condition(
    int Rig,
    GainReference Reference,
    string? Scheme,
    string? Method,
    bool OpenLoop,
    double Effort
)
{
    public const string RotatableScheme = "ra";
    public const string FixedScheme = "foa";
    public const string GivenMethod = RunChoices.GivenMethod;

    /// <summary>A label or a design's number, where only that tells two runs of one scene apart.</summary>
    public string? Variant { get; init; }

    /// <summary>Its name in a legend: the scheme, and whatever else differs among them all.</summary>
    public string NameAmong(IReadOnlyList<Condition> all)
    {
        bool Differs<T>(Func<Condition, T> part) =>
            all.Where(other => other.Scheme is not null).Select(part).Distinct().Skip(1).Any();
        GainReference[] references =
        [
            .. all.Where(other => other.Rig == Rig).Select(other => other.Reference).Distinct(),
        ];
        string?[] parts =
        [
            Method == GivenMethod ? "Own design"
            : Scheme == RotatableScheme ? "Rotatable"
            : Scheme == FixedScheme ? "Fixed"
            : Scheme ?? "Broadside",
            Method is not (null or GivenMethod) && Differs(other => other.Method is "paper") ? Method : null,
            OpenLoop ? "open loop" : null,
            Effort == 1 ? null : Invariant($"effort {Effort:0.##}"),
            Variant,
            all.Any(other => other.Rig != Rig) ? $"rig {Rig}" : null,
            references.Length > 1 ? $"reference {Array.IndexOf(references, Reference) + 1}" : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }
}
