using System.Buffers.Text;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using RaTestbed.Core;

namespace RaTestbed.Web;

/// <summary>Where the server listens, and whom it answers. Any address but loopback always has a token.</summary>
internal sealed class Access
{
    private const int ShortestToken = 16;

    /// <param name="address">The address to listen on.</param>
    /// <param name="port">Zero takes any free port.</param>
    /// <param name="token">The user's own token. Without one, a random one is made where one is needed.</param>
    public Access(IPAddress address, int port, string? token = null)
    {
        if (port is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
            throw new InputException($"--port must be from 0 to {IPEndPoint.MaxPort}.");
        if (
            token is not null
            && (
                token.Length < ShortestToken
                || !token.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_')
            )
        )
        {
            throw new InputException(
                $"RATESTBED_TOKEN needs at least {ShortestToken} characters, each a letter, a digit, '-' or '_'."
            );
        }
        EndPoint = new(address, port);
        Token = token ?? (IsLocal ? null : Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(24)));
    }

    public IPEndPoint EndPoint { get; }

    public string? Token { get; }

    public bool IsLocal => IPAddress.IsLoopback(EndPoint.Address);

    /// <summary>
    /// Whether a Host header names this computer. A foreign page can point its own name at our address (DNS rebinding),
    /// but its requests then carry that name. The port is left free, for SSH tunnels.
    /// </summary>
    public bool Knows(string host)
    {
        if (IPAddress.TryParse(host, out IPAddress? address))
            return !IsLocal || IPAddress.IsLoopback(address);
        string[] names = IsLocal
            ? ["localhost"]
            : ["localhost", Environment.MachineName, $"{Environment.MachineName}.local"];
        return names.Contains(host, StringComparer.OrdinalIgnoreCase);
    }

    public bool Accepts(string? offered) =>
        Token is null
        || (
            offered is not null
            && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(offered), Encoding.UTF8.GetBytes(Token))
        );

    /// <summary>The address to open in a browser, once the port is known.</summary>
    public Uri Link(int port)
    {
        bool everywhere = EndPoint.Address.Equals(IPAddress.Any) || EndPoint.Address.Equals(IPAddress.IPv6Any);
        string host = everywhere ? Environment.MachineName : EndPoint.Address.ToString();
        return new UriBuilder("http", host, port) { Query = Token is null ? "" : $"token={Token}" }.Uri;
    }
}
