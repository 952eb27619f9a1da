namespace RaTestbed.Devices;

/// <summary>Where a connected device can take its loads, and by which way. Angles are the load's.</summary>
internal static class Reach
{
    /// <summary>Targets are sent with two decimals.</summary>
    private const double RoundingDeg = 0.005;

    /// <summary>Why the device cannot turn a load straight to an angle, and the cure. Null where it can.</summary>
    /// <param name="bank">The device.</param>
    /// <param name="mount">One of its loads.</param>
    /// <param name="fromDeg">Where the move begins, if that is known.</param>
    /// <param name="toDeg">Where it ends.</param>
    public static string? Obstacle(this RotatorBank bank, Mount mount, double? fromDeg, double toDeg)
    {
        MotorRange stretch = StretchAt(bank, mount, toDeg);
        string cause = bank.Device.RangeCause is { } sentence ? $" {sentence}" : "";
        if (stretch.DistanceTo(mount.MotorDeg(toDeg)) > RoundingDeg)
        {
            string motor = bank.Mounts.Count > 1 ? $"the motor of element {mount.Elements[0] + 1}" : "it";
            return Invariant($"{motor} reaches {stretch.MinDeg:0.#} to {stretch.MaxDeg:0.#} degrees, ")
                + Invariant($"and the rig's limits need {mount.MotorDeg(toDeg):0.#}.{cause} ")
                + "Narrow min_deg and max_deg, or mount the load so that its travel lies within that range "
                + "and correct zero_deg.";
        }

        return fromDeg is { } start && StretchAt(bank, mount, start) != stretch
            ? Invariant($"from {mount.MotorDeg(start):0.#} to {mount.MotorDeg(toDeg):0.#} degrees ")
                + $"the motor would turn the long way round.{cause} "
                + "Keep the motor and its limits on one side of that angle, or remount the load and correct zero_deg."
            : null;
    }

    /// <summary>
    /// The angle nearest to <paramref name="wantedDeg"/> from which a move to the target is straight.
    /// </summary>
    public static double Beside(this RotatorBank bank, Mount mount, double targetDeg, double wantedDeg)
    {
        double limited = Math.Clamp(wantedDeg, mount.MinDeg, mount.MaxDeg);
        MotorRange stretch = StretchAt(bank, mount, targetDeg);
        return stretch.DistanceTo(mount.MotorDeg(limited)) == 0
            ? limited
            : mount.LoadDeg(Math.Clamp(mount.MotorDeg(limited), stretch.MinDeg, stretch.MaxDeg));
    }

    private static MotorRange StretchAt(RotatorBank bank, Mount mount, double loadDeg) =>
        bank
            .Device.StretchesOf(bank.Mounts.TakeWhile(other => !ReferenceEquals(other, mount)).Count())
            .MinBy(stretch => stretch.DistanceTo(mount.MotorDeg(loadDeg)));
}
