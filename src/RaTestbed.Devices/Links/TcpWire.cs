using System.Diagnostics;
using System.Net.Sockets;

namespace RaTestbed.Devices;

internal sealed class TcpWire(Socket socket) : IWire
{
    /// <summary>Poll takes no token, so it waits this long between looks at one.</summary>
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(5);

    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(3);

    private readonly byte[] buffer = new byte[4096];

    public static TcpWire Open(LinkAddress address, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, SendTimeout = 1000 };
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(ConnectLimit);
        try
        {
            socket.ConnectAsync(address.Place, address.TcpPort!.Value, limit.Token).AsTask().GetAwaiter().GetResult();
            return new TcpWire(socket);
        }
        catch (Exception failure) when (failure is SocketException or OperationCanceledException)
        {
            socket.Dispose();
            cancellation.ThrowIfCancellationRequested();
            (string problem, string cure) = (failure as SocketException)?.SocketErrorCode switch
            {
                SocketError.ConnectionRefused => (
                    $"nothing listens at {address}",
                    "Start the instrument or its server, check the port, and close its other clients."
                ),
                SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData => (
                    $"the host {address.Place} is not known",
                    "Check its spelling, or give its IP address."
                ),
                _ => (
                    $"{address} cannot be reached",
                    "Check that it is switched on and on this network, and its IP address."
                ),
            };
            throw new PortException(problem, cure, failure);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes, CancellationToken cancellation)
    {
        socket.Send(bytes, SocketFlags.None, out SocketError error);
        if (error != SocketError.Success)
            throw Failure(error);
    }

    public ReadOnlySpan<byte> Read(TimeSpan wait, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (!socket.Poll(wait < Slice ? wait : Slice, SelectMode.SelectRead))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Stopwatch.GetElapsedTime(start) >= wait)
                return [];
        }

        int count = socket.Receive(buffer, SocketFlags.None, out SocketError error);
        return count > 0 ? buffer.AsSpan(0, count) : throw Failure(error);
    }

    public void Dispose() => socket.Dispose();

    /// <summary>An orderly closing reads as no bytes and no error.</summary>
    private static IOException Failure(SocketError error) =>
        new(error == SocketError.Success ? "the other end closed it" : new SocketException((int)error).Message);
}
