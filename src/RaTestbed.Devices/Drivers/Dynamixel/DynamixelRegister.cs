namespace RaTestbed.Devices;

/// <summary>An item of the X series' control table, or a run of items.</summary>
internal sealed record DynamixelRegister(string Name, int Address, int Size)
{
    public static readonly DynamixelRegister ModelNumber = new("Model Number", 0, 2);
    public static readonly DynamixelRegister DriveMode = new("Drive Mode", 10, 1);
    public static readonly DynamixelRegister OperatingMode = new("Operating Mode", 11, 1);
    public static readonly DynamixelRegister HomingOffset = new("Homing Offset", 20, 4);
    public static readonly DynamixelRegister MaxPosition = new("Max Position Limit", 48, 4);
    public static readonly DynamixelRegister MinPosition = new("Min Position Limit", 52, 4);
    public static readonly DynamixelRegister TorqueEnable = new("Torque Enable", 64, 1);
    public static readonly DynamixelRegister HardwareError = new("Hardware Error Status", 70, 1);
    public static readonly DynamixelRegister BusWatchdog = new("Bus Watchdog", 98, 1);
    public static readonly DynamixelRegister ProfileAcceleration = new("Profile Acceleration", 108, 4);
    public static readonly DynamixelRegister ProfileVelocity = new("Profile Velocity", 112, 4);
    public static readonly DynamixelRegister GoalPosition = new("Goal Position", 116, 4);
    public static readonly DynamixelRegister Moving = new("Moving", 122, 1);
    public static readonly DynamixelRegister PresentPosition = new("Present Position", 132, 4);
    public static readonly DynamixelRegister Configuration = new("its settings", 0, 56);
    public static readonly DynamixelRegister Motion = new("its motion", 122, 14);

    /// <summary>This item's value among the bytes of a run. Only items of four bytes are signed.</summary>
    public int In(DynamixelRegister run, byte[] bytes) =>
        Enumerable.Range(0, Size).Aggregate(0, (value, i) => value | (bytes[Address - run.Address + i] << (8 * i)));
}
