using RaTestbed.Core;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class AddressTests
{
    [Theory]
    [InlineData("tcp://Meter.Lab:5025", "tcp://meter.lab:5025")]
    [InlineData(" TCPIP0::192.0.2.7::5025::SOCKET ", "tcp://192.0.2.7:5025")]
    [InlineData("tcpip::localhost::5555::socket", "tcp://127.0.0.1:5555")]
    [InlineData("localhost:4533", "tcp://127.0.0.1:4533")]
    [InlineData("TCPIP0::[2001:DB8:0::1]::5025::SOCKET", "tcp://[2001:db8::1]:5025")]
    [InlineData("ASRL/dev/ttyNone0::INSTR", "/dev/ttyNone0")]
    [InlineData("/dev//ttyNone0", "/dev/ttyNone0")]
    [InlineData("com3", "COM3")]
    [InlineData(@"\\.\COM12", "COM12")]
    [InlineData("ASRLCOM4::INSTR", "COM4")]
    public void Each_way_to_write_an_address_has_one_spelling(string written, string canonical) =>
        Assert.Equal(canonical, LinkAddress.Canonical(written));

    [Fact]
    public void A_numbered_VISA_port_counts_from_one() =>
        Assert.Equal(OperatingSystem.IsWindows() ? "COM3" : "/dev/ttyS2", LinkAddress.TryParse("ASRL3::INSTR")?.Place);

    [Fact]
    public void A_link_to_a_port_is_that_port()
    {
        using Scratch scratch = new();
        File.CreateSymbolicLink(scratch.PathOf("by-id"), scratch.Write("ttyUSB0", ""));
        Assert.Equal(scratch.PathOf("ttyUSB0"), LinkAddress.Canonical(scratch.PathOf("by-id")));
    }

    [Theory]
    [InlineData("TCPIP0::192.0.2.7::inst0::INSTR", "TCPIP::192.0.2.7::5025::SOCKET")]
    [InlineData("TCPIP::meter::hislip0", "TCPIP::meter::5025::SOCKET")]
    [InlineData("USB0::0x0957::0x2B18::MY1::INSTR", "needs a VISA library")]
    [InlineData("GPIB0::13::INSTR", "needs a VISA library")]
    [InlineData("tcp://meter", "is no address")]
    [InlineData("tcp://meter:70000", "is no address")]
    [InlineData("", "is no address")]
    public void An_address_that_cannot_be_used_is_refused_with_its_cure(string address, string cure) =>
        Assert.Contains(cure, Refusal(Toml(receiver: Meter, address: address)), StringComparison.Ordinal);

    [Fact]
    public void Any_text_has_a_spelling_that_is_its_own()
    {
        string[] pieces =
        [
            "TCPIP",
            "ASRL",
            "COM",
            "0",
            "99999999999",
            "5025",
            "::",
            ":",
            "[",
            "]",
            "tcp://",
            "SOCKET",
            "INSTR",
            "/none",
            "h",
            " ",
            "\0",
            "\u0663",
        ];
        var rng = new Rng(1);
        for (int i = 0; i < 3000; i++)
        {
            string canonical = LinkAddress.Canonical(
                string.Concat(Enumerable.Range(0, rng.Below(7)).Select(_ => pieces[rng.Below(pieces.Length)]))
            );
            Assert.Equal(canonical, LinkAddress.Canonical(canonical));
        }
    }

    [Fact]
    public void A_link_serves_one_protocol_and_a_port_one_link()
    {
        Assert.Contains(
            "already serves a text device",
            Refusal(Toml(TextMotors, receiver: Meter)),
            StringComparison.Ordinal
        );
        string twice = Toml(
            TextMotors,
            receiver: Meter.Replace("\"a\"", "\"b\"", StringComparison.Ordinal),
            link: "[links.b]\naddress = \"ASRL/dev/virtual::INSTR\""
        );
        Assert.Contains("[links.a] has the same port", Refusal(twice), StringComparison.Ordinal);
    }
}
