using System.Buffers.Binary;

namespace RaTestbed.Devices;

/// <summary>
/// What servos and steppers share: the board counts in whole units, and motor angle = origin + unit x count.
/// </summary>
internal abstract class BoardMotors : BoardDevice, IRotators
{
    private const int ReportBytes = 5;

    protected BoardMotors(DriverContext context)
        : base(context)
    {
        Time = context.Host.Environment.Time;
        SpeedDegPerS = context.SpeedDegPerS ?? MotorGroup.AssumedSpeedDegPerS;
        Channels = Board.Wiring.Claim(context, "motor", BoardWiring.MaxMotors);
    }

    public bool HasFeedback => false;

    public double ResolutionDeg => Scales.Max(scale => Math.Abs(scale.UnitDeg));

    public MotorRange Range => new(Scales.Max(scale => scale.EndsDeg.Min()), Scales.Min(scale => scale.EndsDeg.Max()));

    public IReadOnlyList<int> Channels { get; }

    public List<CountScale> Scales { get; } = [];

    protected TimeProvider Time { get; }

    protected double SpeedDegPerS { get; }

    public virtual void Prepare(CancellationToken cancellation) { }

    public virtual void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        List<byte> entries = [];
        foreach ((int channel, CountScale scale, double? target) in Channels.Zip(Scales, targetsDeg))
        {
            if (target is not { } angle)
                continue;
            double count = Math.Round((angle - scale.OriginDeg) / scale.UnitDeg);
            if (!(count >= scale.Min && count <= scale.Max))
            {
                throw new DeviceException(
                    Name,
                    Invariant($"{angle:0.##} degrees is beyond motor {channel + 1}'s travel. Check travel_deg.")
                );
            }
            entries.AddRange([(byte)channel, .. BoardFields.U32((int)count)]);
        }

        Board.Ask(BoardCommand.Move, [.. entries], cancellation);
    }

    public abstract IReadOnlyList<AxisState> Poll(CancellationToken cancellation);

    /// <summary>Stops every motor of the board.</summary>
    public void Stop(CancellationToken cancellation) => Board.Insist(BoardCommand.Stop, [], cancellation);

    public override string? WhatIsLacking(BoardAbilities abilities) =>
        Channels.Max() >= abilities.Motors
            ? $"has {abilities.Motors} motors, and this table names motor {Channels.Max() + 1}. "
                + "Correct `channels`, or add a board."
            : null;

    protected MotorReport[] Report(CancellationToken cancellation)
    {
        byte[] data = Board.Ask(BoardCommand.Motors, [], cancellation, ReportBytes * (Channels.Max() + 1));
        return [.. Channels.Zip(Scales, (channel, scale) =>
            {
                var flags = (BoardMotorState)data[ReportBytes * channel];
                int count = BinaryPrimitives.ReadInt32LittleEndian(data.AsSpan((ReportBytes * channel) + 1));
                double? angle = flags.HasFlag(BoardMotorState.Known) ? scale.Deg(count) : null;
                return new MotorReport(flags, new AxisState(angle, flags.HasFlag(BoardMotorState.Moving)));
            })];
    }

    /// <summary>A speed or an acceleration in the board's units, which must fit its 16 bits.</summary>
    protected static int Rate(ISettings settings, string key, double degrees, CountScale scale)
    {
        double unit = Math.Abs(scale.UnitDeg);
        double rate = Math.Ceiling((degrees / unit) - 1e-9);
        return rate <= ushort.MaxValue
            ? (int)rate
            : throw settings.Error(
                key,
                Invariant(
                    $"that is {degrees:0.##} at the motor, "
                        + $"and the board takes at most {ushort.MaxValue * unit:0.##}. Lower it."
                )
            );
    }

    /// <summary>
    /// One motor's counts. <paramref name="Min"/> and <paramref name="Max"/> are the limits that the board itself
    /// keeps.
    /// </summary>
    internal sealed record CountScale(double OriginDeg, double UnitDeg, int Min, int Max)
    {
        public double[] EndsDeg => [Deg(Min), Deg(Max)];

        public double Deg(int count) => OriginDeg + (UnitDeg * count);
    }

    protected readonly record struct MotorReport(BoardMotorState Flags, AxisState Axis);
}
