using System.Text;

namespace RaTestbed.Simulation;

/// <summary>
/// A device as its wire shows it, acting on a <see cref="SimulatedArray"/>. Virtual devices share no encoder or parser
/// with the drivers, so that each checks the other. A <see cref="VirtualPort"/> calls one from a single thread.
/// </summary>
internal abstract class VirtualDevice
{
    private readonly List<byte[]> replies = [];

    /// <summary>The only speed that it understands on a serial port. Null for a USB device, which takes any.</summary>
    public int? Baud { get; set; }

    /// <summary>Follows each reply in text, such as the NULs with which some instruments fill a packet.</summary>
    public string Padding { get; set; } = "";

    /// <summary>Counts the commands that it refused.</summary>
    public int Refused { get; protected set; }

    public abstract void Receive(byte next);

    /// <summary>Called every few milliseconds.</summary>
    public virtual void Tick() { }

    /// <summary>Returns to its state at power-up.</summary>
    public virtual void Reset() { }

    /// <summary>Called when it begins to listen again after a reset.</summary>
    public virtual void Boot() { }

    /// <summary>Drops a command that an earlier client left unfinished.</summary>
    public virtual void ForgetInput() { }

    public byte[][] TakeReplies()
    {
        byte[][] taken = [.. replies];
        replies.Clear();
        return taken;
    }

    protected void Send(params byte[] reply) => replies.Add(reply);

    protected void Send(string reply) => Send(Encoding.Latin1.GetBytes(reply + Padding));
}
