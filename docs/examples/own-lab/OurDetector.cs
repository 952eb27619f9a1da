using RaTestbed.Devices;

namespace OwnLab;

/// <summary>A detector on a serial port or socket, which answers "READ?" with a level in dBm.</summary>
internal sealed class OurDetector : IReceiver
{
    private readonly LineLink link;
    private readonly double cableLossDb;

    private OurDetector(DriverContext context)
    {
        link = new LineLink(context);
        cableLossDb = context.Settings.Number("cable_loss_db", min: 0, max: 60) ?? 0;

        // It changes every level, so a calibration made with another value must not be used.
        context.DeclareTrait("cable_loss_db", cableLossDb, earlier: 0);
    }

    public static Driver Driver { get; } = new("our-detector") { Receiver = context => new OurDetector(context) };

    public string Connect(CancellationToken cancellation) => link.Connect("*IDN?", cancellation);

    public ReceivedSignal Read(CancellationToken cancellation) =>
        new(double.Parse(link.Ask("READ?", IsLevel, cancellation)) + cableLossDb);

    public void Confirm(CancellationToken cancellation) => link.Confirm(cancellation);

    // Anything else, such as an overload's 9.91E37, is asked for again.
    private static bool IsLevel(string reply) => double.TryParse(reply, out double dbm) && dbm is > -200 and < 50;
}
