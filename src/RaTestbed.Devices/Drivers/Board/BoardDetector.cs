using System.Buffers.Binary;

namespace RaTestbed.Devices;

/// <summary>A log detector on one of the board's analog inputs.</summary>
internal sealed class BoardDetector(DriverContext context) : BoardDevice(context), IReceiver
{
    private readonly LogDetector detector = LogDetector.Read(context);
    private readonly int input = context.Tracked("input", context.Settings.Whole("input", 0, byte.MaxValue), 0);
    private readonly int samples = context.Tracked("samples", context.Settings.Whole("samples", 1, 64), 32);
    private readonly double referenceV = ReadReference(context);

    public override string Connect(CancellationToken cancellation)
    {
        string identity = base.Connect(cancellation);

        // The first release's firmware can take its first conversion from the input chosen before, A0 after a reset.
        if (input != 0)
            Board.Ask(BoardCommand.Sample, [(byte)input, 1], cancellation);
        return identity;
    }

    public ReceivedSignal Read(CancellationToken cancellation) => new(ReadDbm(cancellation));

    private static double ReadReference(DriverContext context)
    {
        // There is no default: an error of 1% here is one of 1% in every decibel.
        double volts = context.Settings.Number("reference_v", 1, 5.5)
            ?? throw context.Settings.Missing(
                "reference_v",
                "the voltage that you measure on the board's AREF pin, such as 3.3"
            );
        context.DeclareTrait("reference_v", volts);
        return volts;
    }

    private double ReadDbm(CancellationToken cancellation)
    {
        byte[] data = Board.Ask(BoardCommand.Sample, [(byte)input, (byte)samples], cancellation, dataBytes: 6);
        double counts = Math.Pow(2, Board.Abilities.AdcBits);
        if (BinaryPrimitives.ReadUInt16LittleEndian(data.AsSpan(4)) >= counts - 1)
        {
            throw new DeviceException(
                Name,
                Invariant(
                    $"input A{input} reads full scale. "
                        + $"Check that AREF has its {referenceV} V, and that the detector gives less."
                )
            );
        }

        return detector.Dbm(referenceV * BinaryPrimitives.ReadUInt32LittleEndian(data) / (samples * counts));
    }

    public override string? WhatIsLacking(BoardAbilities abilities) =>
        input >= abilities.Inputs ? $"has no free input A{input}. Wire the detector to A0, and remove `input`." : null;
}
