using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace RaTestbed.Lab;

/// <summary>
/// A name that one process on this computer holds, and at which others reach it. On Linux it is an abstract socket: it
/// needs no file, permission or free disk, and dies with the process. Elsewhere it is a locked file beside a socket
/// file.
/// </summary>
internal sealed class Claim : IDisposable
{
    private const int SocketLevel = 1;
    private const int PeerCredentials = 17;

    private readonly FileStream? guard;

    private Claim(Socket listener, FileStream? guard)
    {
        Listener = listener;
        this.guard = guard;
    }

    public Socket Listener { get; }

    /// <summary>Null where it is held already.</summary>
    public static Claim? TryTake(string name)
    {
        string place = Place(name);
        Socket listener = NewSocket();
        FileStream? guard = null;
        try
        {
            if (!OperatingSystem.IsLinux())
            {
                guard = new FileStream($"{place}.lock", FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
                File.Delete(place);
            }

            listener.Bind(new UnixDomainSocketEndPoint(place));
            listener.Listen();
            return new(listener, guard);
        }
        catch (Exception held)
            when (held
                    is IOException
                        or UnauthorizedAccessException
                        or SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse }
            )
        {
            listener.Dispose();
            guard?.Dispose();
            return null;
        }
    }

    /// <summary>
    /// A connection to the holder, or null where there is none. It is made even while the holder is frozen.
    /// </summary>
    public static Socket? Call(string name)
    {
        Socket line = NewSocket();
        try
        {
            line.SendTimeout = 1000;
            line.Connect(new UnixDomainSocketEndPoint(Place(name)));
            return line;
        }
        catch (SocketException)
        {
            line.Dispose();
            return null;
        }
    }

    /// <summary>The process at the other end, where the system tells.</summary>
    public static int? ProcessOf(Socket line)
    {
        Span<byte> credentials = stackalloc byte[12];
        return
            OperatingSystem.IsLinux()
            && line.GetRawSocketOption(SocketLevel, PeerCredentials, credentials) > 0
            && BitConverter.ToInt32(credentials) is > 0 and int id
            ? id
            : null;
    }

    public void Dispose()
    {
        Listener.Dispose();
        guard?.Dispose();
    }

    private static Socket NewSocket() => new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    private static string Place(string name)
    {
        string file = $"ratestbed-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)))[..32]}";
        return OperatingSystem.IsLinux()
            ? $"\0{file}"
            : Path.Combine(
                OperatingSystem.IsWindows()
                    ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData)
                    : "/tmp",
                file
            );
    }
}
