using System.Net.Sockets;

namespace RaTestbed.Lab;

/// <summary>
/// On Linux an abstract socket, which needs no file, permission or free disk. On macOS a locked file beside a socket
/// file.
/// </summary>
internal sealed class SocketClaim(Socket listener, FileStream? guard) : Claim
{
    // SOL_SOCKET and SO_PEERCRED.
    private const int SocketLevel = 1;
    private const int PeerCredentials = 17;

    public override bool HasCaller => listener.Poll(0, SelectMode.SelectRead);

    public static SocketClaim? TryCreate(string name)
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

    public static CallLine? Connect(string name)
    {
        Socket socket = NewSocket();
        try
        {
            socket.SendTimeout = 1000;
            socket.Connect(new UnixDomainSocketEndPoint(Place(name)));
            return new SocketLine(socket) { HolderId = ProcessOf(socket) };
        }
        catch (SocketException)
        {
            socket.Dispose();
            return null;
        }
    }

    public override bool AwaitCaller()
    {
        try
        {
            return listener.Poll(-1, SelectMode.SelectRead);
        }
        catch (Exception closed) when (closed is SocketException or ObjectDisposedException)
        {
            return false;
        }
    }

    public override CallLine Accept() => new SocketLine(listener.Accept());

    public override void Dispose()
    {
        listener.Dispose();
        guard?.Dispose();
    }

    private static int? ProcessOf(Socket socket)
    {
        Span<byte> credentials = stackalloc byte[12];
        return
            OperatingSystem.IsLinux()
            && socket.GetRawSocketOption(SocketLevel, PeerCredentials, credentials) > 0
            && BitConverter.ToInt32(credentials) is > 0 and int id
            ? id
            : null;
    }

    private static Socket NewSocket() => new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    private static string Place(string name) => OperatingSystem.IsLinux() ? $"\0{name}" : $"/tmp/{name}";

    private sealed class SocketLine(Socket socket) : CallLine(new NetworkStream(socket, ownsSocket: true))
    {
        public override bool AwaitInput(TimeSpan limit) => socket.Poll(limit, SelectMode.SelectRead);
    }
}
