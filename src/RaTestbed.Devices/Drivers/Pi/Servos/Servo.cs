namespace RaTestbed.Devices;

/// <summary>
/// One hobby servo: its pulse, in the PCA9685's counts, and the angle that the pulse asks for. The middle pulse is
/// zero.
/// </summary>
internal sealed class Servo(int output, double minCount, double maxCount, double travelDeg)
{
    public int Output => output;

    public double TravelDeg => travelDeg;

    public double DegPerCount => travelDeg / (maxCount - minCount);

    /// <summary>
    /// Where its ramp stands, between counts. Null where it gets no pulses, so that its angle is unknown.
    /// </summary>
    public double? Count { get; set; }

    /// <summary>Where its ramp ends, while there is one.</summary>
    public int? Target { get; set; }

    public int? Sent => Count is { } count ? (int)Math.Round(count) : null;

    public double? AngleDeg => (Sent - MiddleCount) * DegPerCount;

    private double MiddleCount => (minCount + maxCount) / 2;

    public int CountAt(double angleDeg) => (int)Math.Round(MiddleCount + (angleDeg / DegPerCount));
}
