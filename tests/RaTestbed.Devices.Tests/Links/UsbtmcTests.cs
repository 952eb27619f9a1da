using System.Collections.Concurrent;
using System.Text;
using RaTestbed.Files;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// No test has the kernel's usbtmc driver. The rules of reading are tried on a model of it, and the system calls on a
/// pseudo-terminal, which refuses the driver's own requests as an old kernel does.
/// </summary>
public class UsbtmcTests
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan Long = TimeSpan.FromSeconds(30);

    [Fact]
    public void It_is_read_only_after_a_query_and_until_the_message_ends()
    {
        using var file = new ModelFile();
        using var wire = new UsbtmcWire(file, Long);
        wire.Write("INIT\n"u8, Patience);
        Assert.Equal(0, wire.Read(Moment, Patience).Length);
        wire.Write("FETCH?\n"u8, Patience);
        file.Outcomes.Add(null, Patience);
        file.Outcomes.Add(new("-42."u8.ToArray(), EndsMessage: false), Patience);
        file.Outcomes.Add(new("5"u8.ToArray(), EndsMessage: true), Patience);

        Assert.Equal(
            "-42.5\n",
            string.Concat(Enumerable.Range(0, 3).Select(_ => Encoding.ASCII.GetString(wire.Read(Long, Patience))))
        );
        Assert.Equal(0, wire.Read(Moment, Patience).Length);
        Assert.Equal(["INIT\n", "FETCH?\n", "read", "read", "read"], file.Calls);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_cancelled_read_frees_its_caller_and_ends_before_the_next_command(bool isAnswered)
    {
        using var file = new ModelFile();
        using var wire = new UsbtmcWire(file, Long);
        wire.Write("FETCH?\n"u8, Patience);
        using var stop = new CancellationTokenSource(Moment);
        Assert.ThrowsAny<OperationCanceledException>(() => wire.Read(Long, stop.Token).Length);

        file.Outcomes.Add(isAnswered ? new("-42.5\n"u8.ToArray(), EndsMessage: true) : null, Patience);
        wire.Write("OUTP 0\n"u8, Patience);
        Assert.Equal(
            isAnswered ? ["FETCH?\n", "read", "OUTP 0\n"] : ["FETCH?\n", "read", "clear", "OUTP 0\n"],
            file.Calls
        );
        Assert.Equal(isAnswered ? "-42.5\n" : "", Encoding.ASCII.GetString(wire.Read(TimeSpan.Zero, Patience)));
    }

    [Fact]
    public void A_sensor_is_read_through_the_system_calls_and_a_missing_one_is_named()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux has usbtmc.");
        using var scratch = new Scratch();
        using VirtualBench bench = new(Toml(receiver: $"{Meter}\nprofile = \"keysight-u2000\""));
        bench.Port.Device.Baud = null;
        string path = Path.Combine(scratch.Folder, "usbtmc0");
        string toml = Encoding.UTF8.GetString(bench.Served.Source.Toml).Replace(bench.Port.Address, path);
        using LoadedRig rig = RigFile.Load(RigSource.OfText(toml), new RigEnvironment());
        Assert.Contains(
            $"there is no {path}",
            Doctor.Examine(rig.Rig, Patience).Single(check => check.Name == "link a").Detail
        );

        File.CreateSymbolicLink(path, bench.Port.Address);
        Assert.Equal(path, Doctor.Examine(rig.Rig, Patience).Single(check => check.Name == "link a").Detail);
        bench.Array.SourceOn = true;
        Assert.Equal(bench.Array.TrueDbm(90), rig.Rig.ReadDbm(Patience), 1e-3);
    }

    /// <summary>As the kernel's driver, whose read blocks until the instrument answers or the timeout passes.</summary>
    private sealed class ModelFile : IUsbtmcFile
    {
        public BlockingCollection<UsbtmcTransfer?> Outcomes { get; } = [];

        public ConcurrentQueue<string> Calls { get; } = [];

        public void Write(ReadOnlySpan<byte> message) => Calls.Enqueue(Encoding.ASCII.GetString(message));

        public UsbtmcTransfer? Read()
        {
            UsbtmcTransfer? outcome = Outcomes.Take();
            Calls.Enqueue("read");
            return outcome;
        }

        public void Clear() => Calls.Enqueue("clear");

        public void Dispose() => Outcomes.Dispose();
    }
}
