using System.Device.I2c;

namespace RaTestbed.Devices;

/// <summary>
/// One chip on an I2C bus, opened on first use. It traces transfers, turns failures into a
/// <see cref="DeviceException"/> and repeats a transfer that was not acknowledged, which is safe because these chips'
/// transfers only set or read registers.
/// </summary>
internal sealed class I2cChip : I2cDevice
{
    private const int Attempts = 3;

    private readonly string owner;
    private readonly string title;
    private readonly RigEnvironment environment;
    private readonly IPiHardware hardware;
    private I2cDevice? device;

    private I2cChip(DriverContext context, string title, I2cConnectionSettings settings)
    {
        owner = context.Name;
        this.title = title;
        ConnectionSettings = settings;
        environment = context.Host.Environment;
        hardware = PiHardware.Of(context);
    }

    public override I2cConnectionSettings ConnectionSettings { get; }

    public string Place => $"0x{ConnectionSettings.DeviceAddress:X2} on I2C bus {ConnectionSettings.BusId}";

    /// <summary>Checked before each transfer, so that a library's polling loop can be cancelled.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>The chip that `i2c_bus` and `i2c_address` name. The host owns it.</summary>
    public static I2cChip Of(DriverContext context, string title, int firstAddress, int lastAddress)
    {
        ISettings settings = context.Settings;
        int bus = settings.Whole("i2c_bus", 0, 255) ?? 1;
        int address = settings.Whole("i2c_address") ?? firstAddress;
        if (address < firstAddress || address > lastAddress)
        {
            string range = $"0x{firstAddress:X2} to 0x{lastAddress:X2}";
            throw settings.Error(
                "i2c_address",
                $"the {title} answers at {range}. Write it as `i2cdetect` shows it, with 0x before it."
            );
        }

        if (bus == 1)
            GpioPins.Of(context).Claim(context, "i2c_bus", PinUse.I2c, [2, 3]);
        I2cChip chip = context.Host.Shared($"{bus}/{address}", () =>
            new I2cChip(context, title, new I2cConnectionSettings(bus, address))
        );
        PiBuses.UsedBy(context.Host).Add($"the chip at {chip.Place}");
        return chip.title == title
            ? chip
            : throw settings.Error(
                "i2c_address",
                $"{chip.Place} is taken by the {chip.title} of {chip.owner}. Give one another address."
            );
    }

    public override void Read(Span<byte> buffer) => WriteRead([], buffer);

    public override void Write(ReadOnlySpan<byte> buffer) => WriteRead(buffer, []);

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        Cancellation.ThrowIfCancellationRequested();
        I2cDevice opened = Open();
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                Trace(sent: true, writeBuffer);
                if (readBuffer.IsEmpty)
                    opened.Write(writeBuffer);
                else if (writeBuffer.IsEmpty)
                    opened.Read(readBuffer);
                else
                    opened.WriteRead(writeBuffer, readBuffer);
                Trace(sent: false, readBuffer);
                return;
            }
            catch (IOException) when (attempt < Attempts)
            {
                environment.Report(
                    new Incident(owner, $"the {title} at {Place} did not acknowledge; the transfer was repeated")
                );
            }
            catch (IOException failure)
            {
                string cure =
                    "Check its supply, SDA and SCL, "
                    + $"and that `i2cdetect -y {ConnectionSettings.BusId}` shows it at i2c_address.";
                throw new DeviceException(owner, $"no {title} answers at {Place}. {cure}", failure);
            }
        }
    }

    protected override void Dispose(bool disposing)
    {
        device?.Dispose();
        device = null;
        base.Dispose(disposing);
    }

    private I2cDevice Open()
    {
        try
        {
            return device ??= hardware.OpenI2c(ConnectionSettings.BusId, ConnectionSettings.DeviceAddress);
        }
        catch (IOException failure)
        {
            throw new DeviceException(owner, failure.Message, failure);
        }
    }

    private void Trace(bool sent, ReadOnlySpan<byte> bytes)
    {
        if (!bytes.IsEmpty)
            environment.Trace?.Invoke(title.ToLowerInvariant(), sent, bytes.ToArray());
    }
}
