using System.Diagnostics.CodeAnalysis;

namespace RaTestbed.Devices;

/// <summary>
/// Motors that turn antennas or the probe. Angles are the motor's own: the rig applies gear ratio, direction and zero.
/// </summary>
public interface IRotators : IDevice
{
    /// <summary>True only where a sensor reports the shaft. Counted steps and pulse widths are not feedback.</summary>
    bool HasFeedback { get; }

    /// <summary>The smallest change of motor angle that can be commanded, or zero where it is not known.</summary>
    double ResolutionDeg => 0;

    /// <summary>The motor angles that the driver can command.</summary>
    MotorRange Range => MotorRange.Unlimited;

    /// <summary>Sentences on the device's own settings that narrow or break its range. Null for none.</summary>
    internal string? RangeCause => null;

    /// <summary>Whether <see cref="Prepare"/> may take motors to their home switches, asked to move or not.</summary>
    internal bool Homes => false;

    /// <summary>
    /// True where <see cref="AxisState.Moving"/> can be relied on from the moment that a move is started. Otherwise
    /// rest is inferred from the positions.
    /// </summary>
    internal bool TellsMotion => !HasFeedback;

    /// <summary>How far from its target a healthy motor may stop. It widens the default tolerance.</summary>
    internal double StopsWithinDeg => ResolutionDeg;

    /// <summary>
    /// The speed at which to wait for it where the rig file gives none, if the usual one is too high.
    /// </summary>
    internal double? AssumedSpeedDegPerS => null;

    /// <summary>
    /// Once connected, the parts of <see cref="Range"/> within which one motor turns straight from any angle to any
    /// other. From one part to another it would go the long way round.
    /// </summary>
    internal IReadOnlyList<MotorRange> StretchesOf(int motor) => [Range];

    /// <summary>
    /// Does what must precede the first move after <see cref="IDevice.Connect"/>, such as homing, and waits for it.
    /// </summary>
    void Prepare(CancellationToken cancellation) { }

    /// <summary>
    /// Starts every motor that has a target, and returns without waiting. A null target leaves that motor alone.
    /// </summary>
    void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation);

    /// <summary>The state of every motor, in order. The rig asks until they have arrived.</summary>
    IReadOnlyList<AxisState> Poll(CancellationToken cancellation);

    /// <summary>The rig takes a motor's move to be over, which a driver with no sensor cannot see.</summary>
    internal void NoteArrival(int motor) { }

    /// <summary>
    /// Stops all motion and holds. May come from another thread, and before a successful <see cref="IDevice.Connect"/>.
    /// </summary>
    [SuppressMessage("Naming", "CA1716", Justification = "Visual Basic can escape the word.")]
    void Stop(CancellationToken cancellation);
}

/// <summary>The angles that a motor can be sent to.</summary>
/// <param name="MinDeg">The lowest.</param>
/// <param name="MaxDeg">The highest.</param>
public readonly record struct MotorRange(double MinDeg, double MaxDeg)
{
    internal static MotorRange Unlimited => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Zero for an angle within the range.</summary>
    internal double DistanceTo(double angleDeg) => Math.Max(0, Math.Max(MinDeg - angleDeg, angleDeg - MaxDeg));

    /// <summary>The angle, or the same direction a turn up or down if that lies nearer to the range.</summary>
    internal double NearestTurnOf(double angleDeg) =>
        new[] { angleDeg, angleDeg - 360, angleDeg + 360 }.MinBy(DistanceTo);
}

/// <summary>What a driver knows of one motor.</summary>
/// <param name="PositionDeg">The best that the driver knows, or null where it knows nothing.</param>
/// <param name="Moving">True where the device says that it still moves.</param>
public readonly record struct AxisState(double? PositionDeg, bool Moving = false);
