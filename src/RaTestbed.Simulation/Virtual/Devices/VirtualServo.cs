using System.Buffers.Binary;

namespace RaTestbed.Simulation;

/// <summary>One XL330-M288: its control table, kept in step with a simulated motor.</summary>
internal sealed class VirtualServo
{
    public const int TableSize = 148;

    private const int Torque = 64;
    private const int Error = 70;
    private const int Velocity = 112;
    private const int Goal = 116;
    private const double CountsPerDeg = 4096 / 360.0;

    private readonly VirtualMotor motor;
    private readonly double pace;

    public VirtualServo(VirtualMotor motor, double pace)
    {
        this.motor = motor;
        this.pace = pace;
        this[0] = 1200;
        Table[6] = 46;
        Table[11] = 3;
        this[48] = 4095;
    }

    public byte[] Table { get; } = new byte[TableSize];

    /// <summary>Its cable is off.</summary>
    public bool Dead { get; set; }

    /// <summary>With the factory gains, friction stops it this many counts before its goal.</summary>
    public int StopsShortBy { get; set; }

    public bool HasTorque => Table[Torque] != 0;

    public bool Alert => Table[Error] != 0;

    public int this[int address]
    {
        get => BinaryPrimitives.ReadInt32LittleEndian(Table.AsSpan(address));
        set => BinaryPrimitives.WriteInt32LittleEndian(Table.AsSpan(address), value);
    }

    /// <summary>A shutdown fault, with the bits of Hardware Error Status.</summary>
    public void Fail(byte bits)
    {
        Table[Error] = bits;
        Table[Torque] = 0;
        motor.Axis.Stop();
    }

    public void Reset()
    {
        Array.Clear(Table, Torque, TableSize - Torque);
        motor.Axis.Stop();
    }

    public byte[] Read(int address, int count)
    {
        Table[122] = (byte)(motor.Axis.Moving ? 1 : 0);
        this[132] = 2048 + (int)Math.Round(motor.Degrees * CountsPerDeg);
        return Table[address..(address + count)];
    }

    /// <summary>False where the write is refused.</summary>
    public bool Write(int address, byte[] data)
    {
        bool outOfLimits =
            address == Goal
            && (data.Length != 4 || BitConverter.ToInt32(data) < this[52] || BitConverter.ToInt32(data) > this[48]);
        if (outOfLimits || (address < Torque && HasTorque) || (address == Torque && Alert))
            return false;
        data.CopyTo(Table, address);

        // With no profile velocity it goes as fast as it can.
        if (address is Torque or Goal && HasTorque)
        {
            double goal = this[Goal] - 2048;
            double shortfall = Math.Clamp(goal - (motor.Degrees * CountsPerDeg), -StopsShortBy, StopsShortBy);
            motor.MoveTo(
                (goal - shortfall) / CountsPerDeg,
                pace * (this[Velocity] == 0 ? 600 : this[Velocity] * 0.229 * 360 / 60)
            );
        }
        else if (address == Torque)
        {
            motor.Axis.Stop();
        }
        return true;
    }
}
