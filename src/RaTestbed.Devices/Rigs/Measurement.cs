namespace RaTestbed.Devices;

/// <summary>What the rig read at one setting, after every device had vouched for its state.</summary>
internal sealed record Measurement(ReceivedSignal Signal, SensedPose Sensed)
{
    public double LevelDbm => Signal.LevelDbm;
}

/// <summary>Where the sensors put the moving parts once they were at rest. A null has no sensor.</summary>
/// <param name="ProbeDeg">The probe's direction.</param>
/// <param name="RotationsDeg">Each element's angle, in the terms in which it is commanded.</param>
internal sealed record SensedPose(double? ProbeDeg, IReadOnlyList<double?> RotationsDeg);
