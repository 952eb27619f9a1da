using System.Net;
using System.Net.Sockets;
using RaTestbed.Files;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>The message of a link that breaks gives the cause.</summary>
public class BrokenLinkTests
{
    [Fact]
    public void A_malformed_USB_reply_is_named()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux has usbtmc.");

        // At its end a plain file reads as the kernel's driver does after a wrong header: no bytes, and no error.
        using var scratch = new Scratch();
        string path = Path.Combine(scratch.Folder, "usbtmc0");
        File.WriteAllBytes(path, []);
        using LoadedRig rig = MeterAt(path);
        Link link = LinkOf(rig);
        link.Write("*IDN?\n"u8, Patience);

        Assert.Contains("USB reply was empty or malformed", ProblemOfReading(link));
    }

    [Theory]
    [InlineData(false, "(the other end closed it)")]
    [InlineData(true, "(Connection reset by peer)")]
    public void A_closed_socket_is_told_from_a_reset_one(bool resets, string cause)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() || !resets, "The words are the system's.");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using LoadedRig rig = MeterAt($"tcp://{listener.LocalEndpoint}");
        Link link = LinkOf(rig);
        link.Connect(Patience);
        using (Socket instrument = listener.AcceptSocket())
            instrument.LingerState = new LingerOption(resets, seconds: 0);

        Assert.Contains(cause, ProblemOfReading(link));
    }

    [Fact]
    public void An_unplugged_serial_port_is_named()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Elsewhere the virtual port is a socket.");
        using VirtualBench bench = new VirtualBench(Toml(rotators: TextMotors)).Connected();
        bench.Port.Unplug();

        Assert.Contains(
            "(the port is gone)",
            ProblemOfReading(Link.AllOf(bench.Rig.Host).Single(link => link.Spec.Name == "a"))
        );
    }

    private static LoadedRig MeterAt(string address) =>
        RigFile.Load(
            RigSource.OfText(Toml(receiver: $"{Meter}\nprofile = \"keysight-u2000\"", address: address)),
            new RigEnvironment()
        );

    private static Link LinkOf(LoadedRig rig) => Link.AllOf(rig.Rig.Host).Single();

    private static string ProblemOfReading(Link link)
    {
        DeviceException broken = Assert.Throws<DeviceException>(() => link.Discard(TimeSpan.FromSeconds(30), Patience));
        Assert.True(broken.StateLost);
        return broken.Problem;
    }
}
