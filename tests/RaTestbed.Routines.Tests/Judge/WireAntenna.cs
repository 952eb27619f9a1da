namespace RaTestbed.Routines.Tests;

/// <summary>An upright wire of an antenna, in wavelengths from the axis that the antenna turns about.</summary>
internal readonly record struct Wire(double Forward, double Sideways, double Length);

/// <summary>An antenna of upright wires. The first is fed.</summary>
internal sealed record WireAntenna(string Name, Wire[] Wires)
{
    public static WireAntenna Yagi { get; } =
        new("Yagi", [new(0, 0, 0.452), new(-0.19, 0, 0.505), new(0.16, 0, 0.415)]);

    /// <summary>A dipole before a reflector of three rods.</summary>
    public static WireAntenna Reflector { get; } =
        new("reflector", [new(0, 0, 0.46), new(-0.16, 0, 0.58), new(-0.14, 0.14, 0.58), new(-0.14, -0.14, 0.58)]);
}
