using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>
/// All that a virtual device is built from: a link's table in a rig file, and the tables that name the link.
/// </summary>
/// <param name="Settings">The link's table.</param>
/// <param name="Array">What the device acts on.</param>
/// <param name="Jobs">The tables, in the order rotators, phase shifters, attenuators, probe, receiver, source.</param>
/// <param name="Pace">How many times faster than life a motor turns whose speed the controller sets.</param>
internal sealed record VirtualLink(
    ISettings Settings,
    SimulatedArray Array,
    IReadOnlyList<VirtualJob> Jobs,
    double Pace = 1
);

/// <param name="Kind">The table's name: rotators, phase_shifters, attenuators, probe, receiver or source.</param>
/// <param name="Settings">Its keys.</param>
/// <param name="Elements">The index, from 0, of the element on each channel.</param>
/// <param name="Motors">For rotators and the probe, the motor on each channel.</param>
internal sealed record VirtualJob(
    string Kind,
    ISettings Settings,
    IReadOnlyList<int> Elements,
    IReadOnlyList<VirtualMotor> Motors
);

/// <summary>A simulated axis seen through its gears, in the motor's own degrees.</summary>
internal sealed record VirtualMotor(SimulatedAxis Axis, Mount Mount)
{
    public double Degrees => Mount.MotorDeg(Axis.MotorDeg);

    public double LowestDeg => Math.Min(Mount.MotorDeg(Mount.MinDeg), Mount.MotorDeg(Mount.MaxDeg));

    public double HighestDeg => Math.Max(Mount.MotorDeg(Mount.MinDeg), Mount.MotorDeg(Mount.MaxDeg));

    public void MoveTo(double degrees, double? speedDegPerS = null)
    {
        Axis.Stop();
        Axis.SpeedDegPerS = speedDegPerS / Math.Abs(Mount.Ratio) ?? Axis.SpeedDegPerS;
        Axis.MoveTo(Mount.LoadDeg(degrees));
    }
}
