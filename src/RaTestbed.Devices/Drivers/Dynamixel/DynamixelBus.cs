using static RaTestbed.Devices.DynamixelPacket;

namespace RaTestbed.Devices;

/// <summary>
/// The servos on one link. Only sync reads and sync writes are used, so all start together and every write is read
/// back.
/// </summary>
internal sealed class DynamixelBus(Link link)
{
    private const int PingReplySize = 3;
    private const int Alert = 0x80;
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(20);

    private bool inStep;
    private int pingsOwed;

    public Link Link => link;

    public HashSet<int> Ids { get; } = [];

    /// <summary>The servos whose last reply had the hardware alert bit.</summary>
    public HashSet<int> Alerted { get; } = [];

    public static DynamixelBus For(DriverContext context)
    {
        var link = Link.For(context, new LinkDefaults("dynamixel", Baud: 57_600, TimeoutMs: 200));
        return context.Host.Shared(link.Spec.Name, () => new DynamixelBus(link));
    }

    public static DynamixelPacket ReadPacket(IEnumerable<int> ids, DynamixelRegister item) =>
        new(Broadcast, SyncRead, [.. Place(item), .. ids.Select(id => (byte)id)]);

    public static DynamixelPacket WritePacket(IEnumerable<(int Id, int Value)> values, DynamixelRegister item) =>
        new(
            Broadcast,
            SyncWrite,
            [.. Place(item), .. values.SelectMany(pair => LittleEndian(pair.Value, item.Size).Prepend((byte)pair.Id))]
        );

    public byte[][] ReadRun(
        string device,
        IReadOnlyList<int> ids,
        DynamixelRegister run,
        CancellationToken cancellation
    ) => link.Retry(device, () => ReadOnce(ids, run, cancellation), cancellation);

    public int[] Read(string device, IReadOnlyList<int> ids, DynamixelRegister item, CancellationToken cancellation) =>
        [.. ReadRun(device, ids, item, cancellation).Select(bytes => item.In(item, bytes))];

    public void Write(
        string device,
        IReadOnlyList<(int Id, int Value)> values,
        DynamixelRegister item,
        CancellationToken cancellation
    )
    {
        if (values.Count == 0)
            return;
        link.Retry(
            device,
            () =>
            {
                BringInStep(values[0].Id, cancellation);
                link.Write(WritePacket(values, item).Encode(), cancellation);
                foreach (
                    ((int id, int wanted), byte[] bytes) in values.Zip(
                        ReadOnce([.. values.Select(pair => pair.Id)], item, cancellation)
                    )
                )
                {
                    if (item.In(item, bytes) != wanted)
                    {
                        throw new ReplyException(
                            $"servo {id} did not take {item.Name} = {wanted}",
                            "Check its supply voltage, and its limits in Dynamixel Wizard."
                        );
                    }
                }

                return true;
            },
            cancellation
        );
    }

    /// <summary>One try, which throws <see cref="ReplyException"/>. The caller holds the link.</summary>
    public byte[][] ReadOnce(IReadOnlyList<int> ids, DynamixelRegister run, CancellationToken cancellation)
    {
        BringInStep(ids[0], cancellation);
        inStep = false;
        link.Write(ReadPacket(ids, run).Encode(), cancellation);
        byte[][] values = new byte[ids.Count][];
        foreach ((int n, int id) in ids.Index())
        {
            DynamixelPacket reply = AwaitStatus(
                id,
                $"a read of {run.Name}",
                status => status.Parameters.Length != 1 + PingReplySize,
                cancellation
            );
            link.Understood = true;
            if (reply.Id != id)
                throw Silent(id, $"servo {id} did not answer a read of {run.Name}");
            if (reply.Parameters.Length != 1 + run.Size || (reply.Parameters[0] & ~Alert) != 0)
            {
                throw new ReplyException(
                    $"servo {id} refused a read of {run.Name} (error {reply.Parameters[0] & ~Alert})",
                    "Check that it is of the X series."
                );
            }

            _ = (reply.Parameters[0] & Alert) != 0 ? Alerted.Add(id) : Alerted.Remove(id);
            values[n] = reply.Parameters[1..];
        }

        inStep = true;
        return values;
    }

    private static IEnumerable<byte> Place(DynamixelRegister item) =>
        [.. LittleEndian(item.Address, 2), .. LittleEndian(item.Size, 2)];

    private ReplyException Silent(int id, string problem) =>
        new(problem, $"Check its power and cable, and that it has ID {id}, Protocol 2.0 and {link.Format.Baud} baud.");

    /// <summary>
    /// A status does not say what it answers. No read here has the length of a ping's reply, so all before that is old.
    /// </summary>
    private void BringInStep(int id, CancellationToken cancellation)
    {
        if (inStep)
            return;

        // The bus is half duplex: servos that are still answering must finish first.
        link.Discard(Quiet, cancellation);
        pingsOwed++;
        link.Write(new DynamixelPacket((byte)id, Ping, []).Encode(), cancellation);
        AwaitStatus(id, "a ping", status => status.Parameters.Length == 1 + PingReplySize, cancellation, link.Timeout);
        if (pingsOwed > 1)
            link.Discard(link.Timeout, cancellation);
        inStep = true;
        pingsOwed = 0;
    }

    /// <summary>Some adapters echo what is sent, and an echo is no status.</summary>
    private DynamixelPacket AwaitStatus(
        int id,
        string what,
        Func<DynamixelPacket, bool> wanted,
        CancellationToken cancellation,
        TimeSpan extra = default
    )
    {
        try
        {
            return link.Await(
                what,
                timed =>
                {
                    while (true)
                    {
                        if (
                            Decode(() => link.ReadByte(timed)) is { Instruction: Status, Parameters.Length: > 0 } status
                            && wanted(status)
                        )
                        {
                            return status;
                        }
                    }
                },
                cancellation,
                extra
            );
        }
        catch (ReplyException failure) when (failure.Cure is null)
        {
            throw Silent(id, $"servo {id}: {failure.Message}");
        }
    }
}
