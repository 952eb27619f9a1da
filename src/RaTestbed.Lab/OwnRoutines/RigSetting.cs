namespace RaTestbed.Lab;

/// <summary>Everything that a reading depends on. Each list has one value for all elements, or one for each.</summary>
public sealed record RigSetting
{
    /// <summary>The probe's direction from the array axis.</summary>
    public required double ProbeDeg { get; init; }

    /// <summary>As commanded, with no correction from calibration.</summary>
    public required IReadOnlyList<double> RotationsDeg { get; init; }

    /// <summary>Each counts the shifter's states from 0.</summary>
    public required IReadOnlyList<int> PhaseCodes { get; init; }

    /// <summary>Each counts the attenuator's states from 0.</summary>
    public required IReadOnlyList<int> AttenuatorCodes { get; init; }
}
