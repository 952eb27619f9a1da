using System.IO.Ports;

namespace RaTestbed.Devices;

/// <summary>
/// A serial port. Its one pending read is never abandoned: a wait that ends early leaves the read for the next, so no
/// byte is lost, and cancellation works alike on Linux and Windows.
/// </summary>
internal sealed class SerialWire(SerialPort port) : IWire
{
    private const int Busy = 16;
    private const int NotATerminal = 25;

    private static readonly TimeSpan WriteLimit = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan CloseLimit = TimeSpan.FromMilliseconds(250);

    private readonly Stream stream = port.BaseStream;
    private readonly byte[] buffer = new byte[4096];
    private Task<int>? reading;

    /// <summary>The opening has raised DTR, which resets most Arduinos.</summary>
    public bool RaisedDtr { get; private init; }

    public static SerialWire Open(string name, SerialFormat format)
    {
        // The lines are given before the opening. Left for later, they would first be dropped, and so be pulsed.
        var port = new SerialPort(name, format.Baud, format.Parity, format.DataBits, format.StopBits)
        {
            Handshake = format.Handshake,
            DtrEnable = format.Dtr,
            RtsEnable = format.Rts,
        };
        using var terminal = LinuxTerminal.TryOpen(name);
        bool raisedDtr = terminal is null ? format.Dtr : terminal.KeepDtrHigh() || !format.Dtr;
        try
        {
            OpenWithOrWithoutLines(port, terminal);
        }
        catch (Exception failure) when (IsPortFailure(failure) || failure is ArgumentException)
        {
            port.Dispose();
            (string problem, string cure) = WhyNotOpen(name, format, failure);
            throw new PortException(problem, cure, failure);
        }
        finally
        {
            // The rig's lock still keeps controllers apart.
            if (terminal is not null && LinkAddress.Canonical(name).StartsWith("/dev/pts/", StringComparison.Ordinal))
                terminal.Share();
        }

        return new SerialWire(port) { RaisedDtr = raisedDtr };
    }

    public void Write(ReadOnlySpan<byte> bytes, CancellationToken cancellation)
    {
        try
        {
            // On Linux the port's thread naps for a millisecond when nothing is pending. Reading first saves one nap a
            // round trip.
            reading ??= StartReading();
            if (
                !stream
                    .WriteAsync(bytes.ToArray(), 0, bytes.Length, CancellationToken.None)
                    .Wait(WriteLimit, cancellation)
            )
            {
                throw new IOException("the port takes no more bytes");
            }
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            throw new IOException(failure.GetBaseException().Message, failure);
        }
    }

    public ReadOnlySpan<byte> Read(TimeSpan wait, CancellationToken cancellation)
    {
        try
        {
            // A pulled cable leaves IsOpen true, and shows as a count of -1.
            int waiting = port.BytesToRead;
            if (waiting < 0)
                throw new IOException("the port is gone");
            if (waiting == 0 && reading is null && wait == TimeSpan.Zero)
                return [];
            reading ??= StartReading();
            if (!reading.Wait(waiting > 0 ? WriteLimit : wait, cancellation))
                return [];
            int count = reading.Result;
            reading = null;
            return count > 0 ? buffer.AsSpan(0, count) : throw new IOException("the port is gone");
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            throw new IOException(failure.GetBaseException().Message, failure);
        }
    }

    public bool TrySetBaud(int baud)
    {
        try
        {
            port.BaudRate = baud;
            return true;
        }
        catch (Exception failure) when (IsPortFailure(failure) || failure is ArgumentException)
        {
            return false;
        }
    }

    /// <summary>
    /// Closing an unplugged port can hang or throw, so it is done on a thread that can be left behind.
    /// </summary>
    public void Dispose()
    {
        var closing = new Thread(() =>
        {
            try
            {
                port.Dispose();
            }
            catch (Exception failure) when (IsPortFailure(failure))
            {
                // Nothing is left to close.
            }
        })
        {
            IsBackground = true,
        };
        closing.Start();
        closing.Join(CloseLimit);
    }

    private static void OpenWithOrWithoutLines(SerialPort port, LinuxTerminal? terminal)
    {
        try
        {
            port.Open();
        }
        catch (IOException) when (port.DtrEnable || port.RtsEnable)
        {
            // Pseudo-terminals and some adapters have no modem lines, which SerialPort forgives only if none is raised.
            port.DtrEnable = false;
            port.RtsEnable = false;
            terminal?.Share();
            port.Open();
        }
    }

    private static bool IsPortFailure(Exception failure) =>
        failure
            is IOException
                or UnauthorizedAccessException
                or InvalidOperationException
                or AggregateException
                or TimeoutException;

    /// <summary>On Linux a missing, a busy and a forbidden port all throw the same exception.</summary>
    private static (string Problem, string Cure) WhyNotOpen(string name, SerialFormat format, Exception failure)
    {
        string[] ports = SerialPort.GetPortNames();
        if (
            OperatingSystem.IsWindows()
                ? !ports.Contains(name)
                : !File.Exists(Path.GetFullPath(LinkAddress.Canonical(name)))
        )
        {
            string others =
                ports.Length == 0
                    ? "This machine shows no serial ports."
                    : $"This machine has {string.Join(", ", ports.Order().Take(12))}.";
            return ($"there is no serial port {name}", $"Plug the device in, or correct `address`. {others}");
        }

        return (failure, failure.GetBaseException().HResult) switch
        {
            (_, NotATerminal) => ($"{name} is not a serial port", "Correct `address`."),
            (UnauthorizedAccessException, int error) when error == Busy || OperatingSystem.IsWindows() => (
                $"{name} is in use",
                "Close the program that has it, such as a serial monitor."
            ),
            (UnauthorizedAccessException, _) => (
                $"no permission to open {name}",
                "Join the port's group (`sudo usermod -aG dialout $USER`), then log in again."
            ),
            _ => (
                $"{name} cannot be opened at {format.Baud} baud ({failure.Message.TrimEnd('.')})",
                "Check `address` and `baud`."
            ),
        };
    }

    private Task<int> StartReading() => stream.ReadAsync(buffer, 0, buffer.Length, CancellationToken.None);
}
