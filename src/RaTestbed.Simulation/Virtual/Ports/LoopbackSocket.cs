using System.Net;
using System.Net.Sockets;

namespace RaTestbed.Simulation;

/// <summary>A TCP port on 127.0.0.1. It takes several clients, and answers the one that spoke last.</summary>
internal sealed class LoopbackSocket : IPortEnd
{
    private const int MostClients = 16;

    private readonly Socket listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly List<Socket> clients = [];
    private Socket? speaker;

    /// <summary>Port zero takes a free one.</summary>
    public LoopbackSocket(int port)
    {
        listener.Bind(new IPEndPoint(IPAddress.Loopback, port));
        listener.Listen();
        Port = ((IPEndPoint)listener.LocalEndPoint!).Port;
    }

    public int Port { get; }

    public string Address => $"tcp://127.0.0.1:{Port}";

    public int Openings { get; private set; }

    public int Read(byte[] buffer, int waitMs)
    {
        List<Socket> ready = clients.Count < MostClients ? [.. clients, listener] : [.. clients];
        Socket.Select(ready, null, null, waitMs * 1000);
        if (ready is not [Socket first, ..])
            return 0;
        if (first == listener)
        {
            clients.Add(listener.Accept());
            clients[^1].NoDelay = true;
            clients[^1].SendTimeout = 1000;
            return 0;
        }

        int count = first.Receive(buffer, SocketFlags.None, out _);
        if (count == 0)
        {
            clients.Remove(first);
            first.Dispose();
        }

        Openings += count > 0 && first != speaker ? 1 : 0;
        speaker = count > 0 ? first : null;
        return count;
    }

    public void Write(byte[] bytes) => speaker?.Send(bytes, SocketFlags.None, out _);

    public void Dispose()
    {
        clients.ForEach(client => client.Dispose());
        listener.Dispose();
    }
}
