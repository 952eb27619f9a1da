using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>Where a link leads: a serial port, a USB instrument, or a host and its TCP port.</summary>
/// <param name="Place">The serial port's or the instrument's name, or the host.</param>
/// <param name="TcpPort">Null for all but a socket.</param>
internal sealed partial record LinkAddress(string Place, int? TcpPort = null)
{
    private const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    public bool IsSocket => TcpPort is not null;

    /// <summary>Linux's /dev/usbtmcN, or a link to one that a udev rule has made.</summary>
    public bool IsUsbtmc => !IsSocket && (NamesUsbtmc(Place) || NamesUsbtmc(Resolved().Place));

    public bool IsSerial => !IsSocket && !IsUsbtmc;

    /// <summary>
    /// One spelling for all the ways to write an address, for telling whether two rigs share a device. Never throws.
    /// </summary>
    public static string Canonical(string address) => TryParse(address)?.Resolved().ToString() ?? address.Trim();

    public static LinkAddress Parse(LinkSpec spec) =>
        TryParse(spec.Address) ?? throw spec.Settings.Error("address", WhyNot(spec.Address.Trim()));

    public static LinkAddress? TryParse(string address)
    {
        string text = address.Trim();
        if (text.Any(char.IsControl))
            return null;
        if (VisaSerial().Match(text) is { Success: true } visa)
            text = visa.Groups["port"].Value;
        if (VisaNumber().Match(address.Trim()) is { Success: true } numbered)
        {
            int number = int.Parse(numbered.Groups["number"].Value, CultureInfo.InvariantCulture);
            return new(OperatingSystem.IsWindows() ? $"COM{number}" : $"/dev/ttyS{number - 1}");
        }

        if (ComPort().Match(text) is { Success: true } com)
            return new(com.Groups["port"].Value.ToUpperInvariant());
        if (text.StartsWith('/'))
            return new(text);
        Match socket = VisaSocket().Match(text) is { Success: true } match ? match : HostAndPort().Match(text);
        string host = socket.Groups["host"].Value.Trim('[', ']');
        return
            int.TryParse(socket.Groups["port"].Value, CultureInfo.InvariantCulture, out int port)
            && port is > 0 and <= IPEndPoint.MaxPort
            && Uri.CheckHostName(host) != UriHostNameType.Unknown
            ? new(host, port)
            : null;
    }

    public override string ToString() =>
        !IsSocket ? Place
        : Place.Contains(':') ? $"tcp://[{Place}]:{TcpPort}"
        : $"tcp://{Place}:{TcpPort}";

    private static bool NamesUsbtmc(string path) =>
        Path.GetFileName(path).StartsWith("usbtmc", StringComparison.Ordinal);

    private static string WhyNot(string text) =>
        VisaNetworkInstrument().Match(text) is { Success: true } visa
            ? $"\"{text}\" needs VXI-11 or HiSLIP. "
                + $"Use the instrument's raw socket, usually \"TCPIP::{visa.Groups["host"].Value}::5025::SOCKET\"."
        : VisaBus().IsMatch(text)
            ? $"\"{text}\" needs a VISA library. "
                + "Use the instrument's LAN or serial port, /dev/usbtmc0 for USB on Linux, "
                + "or a bridge that offers a TCP socket."
        : $"\"{text}\" is no address. "
            + "Write it like /dev/ttyUSB0, COM3, tcp://HOST:PORT, TCPIP::HOST::PORT::SOCKET or ASRL3::INSTR.";

    private LinkAddress Resolved()
    {
        if (IsSocket)
        {
            string host = IPAddress.TryParse(Place, out IPAddress? ip)
                ? ip.ToString()
                : Place.TrimEnd('.').ToLowerInvariant();
            return this with { Place = host is "localhost" or "::1" ? "127.0.0.1" : host };
        }

        try
        {
            // /dev/serial/by-id/... is a link to /dev/ttyUSB0.
            return Place.StartsWith('/')
                ? new(File.ResolveLinkTarget(Place, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(Place))
                : this;
        }
        catch (Exception unplugged) when (unplugged is IOException or UnauthorizedAccessException)
        {
            return new(Path.GetFullPath(Place));
        }
    }

    [GeneratedRegex(@"^ASRL(?<number>[1-9][0-9]{0,2})(::INSTR)?$", Loose)]
    private static partial Regex VisaNumber();

    [GeneratedRegex(@"^ASRL(::)?(?<port>.+?)(::INSTR)?$", Loose)]
    private static partial Regex VisaSerial();

    [GeneratedRegex(@"^(\\\\\.\\)?(?<port>COM[0-9]{1,3}):?$", Loose)]
    private static partial Regex ComPort();

    [GeneratedRegex(@"^TCPIP[0-9]*::(?<host>\[[^\]]+\]|[^:]+)::(?<port>[0-9]+)::SOCKET$", Loose)]
    private static partial Regex VisaSocket();

    [GeneratedRegex(@"^((tcp|socket)://)?(?<host>\[[^\]]+\]|[^:/]+):(?<port>[0-9]+)/?$", Loose)]
    private static partial Regex HostAndPort();

    [GeneratedRegex(@"^TCPIP[0-9]*::(?<host>[^:]+)(::(inst|hislip|gpib)[^:]*)*$", Loose)]
    private static partial Regex VisaNetworkInstrument();

    [GeneratedRegex(@"^(USB|GPIB|PXI|VXI)[0-9]*::", Loose)]
    private static partial Regex VisaBus();
}
