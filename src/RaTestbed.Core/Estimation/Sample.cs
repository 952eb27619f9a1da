namespace RaTestbed.Core;

/// <summary>The mean of some readings at one set of codes.</summary>
/// <param name="Codes">The front end's state.</param>
/// <param name="Power">In milliwatts.</param>
/// <param name="Repeats">How many readings were averaged.</param>
internal sealed record Sample(Codes Codes, double Power, int Repeats = 1)
{
    /// <summary>Null from a receiver that reads power alone.</summary>
    public RelativePhase? Phase { get; init; }

    public double Amplitude => Math.Sqrt(Power);
}

/// <summary>A phase that can be compared only with others of its group, because the common phase wanders.</summary>
internal readonly record struct RelativePhase(double Radians, int Group);
