namespace RaTestbed.Core;

/// <summary>The state of a <see cref="FrontEnd"/>.</summary>
/// <param name="Phases">Each shifter's, as an index into its table.</param>
/// <param name="Attenuations">Each attenuator's.</param>
internal sealed record Codes(IReadOnlyList<int> Phases, IReadOnlyList<int> Attenuations)
{
    public bool Equals(Codes? other) =>
        other is not null && Phases.SequenceEqual(other.Phases) && Attenuations.SequenceEqual(other.Attenuations);

    public override int GetHashCode() => Phases.Concat(Attenuations).Aggregate(0, HashCode.Combine);
}
