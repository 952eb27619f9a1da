using System.Text.Json;
using RaTestbed.Files;
using RaTestbed.Lab;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class DoctorSearchTests
{
    private const string Brief = "timeout_ms = 250\nboot_ms = 0";

    [Theory]
    [InlineData(TextMotors, "it answers at 9600 baud, not at 115200. Write baud = 9600 under [links.a].", 9600)]
    [InlineData(
        DynamixelTests.Servos,
        "it answers at 115200 baud, not at 57600. Write baud = 115200 under [links.a].",
        115_200
    )]
    public void A_wrong_baud_rate_is_found(string rotators, string cure, int baud)
    {
        using VirtualBench bench = new(Toml(rotators, link: Brief));
        bench.Port.Device.Baud = baud;
        Assert.Equal(
            cure,
            Assert.Single(Doctor.Examine(bench.Rig, Patience), check => check.Status != CheckupStatus.Ok).Detail
        );
        Assert.Equal([0, 0], bench.Array.TrueRotationsDeg());
    }
}

public class DoctorTests
{
    [Fact]
    public void A_missing_terminator_is_found()
    {
        using VirtualBench bench = new(
            Toml(receiver: Meter, link: "timeout_ms = 250\nretries = 0", address: "tcp://127.0.0.1:1")
        );
        ((VirtualInstrument)bench.Port.Device).Terminator = '\r';
        Assert.Contains("Write terminator = \"CR\" under [links.a]", Failure(bench), StringComparison.Ordinal);
    }

    [Fact]
    public void Replies_with_no_terminator_are_told_from_silence()
    {
        using VirtualBench bench = new(
            Toml(TextMotors, link: "timeout_ms = 250\nretries = 0", address: "tcp://127.0.0.1:1")
        );
        bench.Port.Mishaps = _ => Mishap.NoTerminator;
        Assert.Contains("\"0.00\", had no line end", Failure(bench), StringComparison.Ordinal);
    }

    [Fact]
    public void A_positioner_that_cannot_reach_the_rigs_limits_fails()
    {
        using VirtualBench bench = new(Toml());
        ((VirtualRotctld)bench.Served.Ports["probe"].Device).HighestDeg = 150;
        Assert.StartsWith("it reaches 0 to 150 degrees", Failure(bench), StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_is_no_port_is_told_from_a_missing_one()
    {
        using Scratch scratch = new();
        using LoadedRig loaded = RigFile.Load(
            RigSource.OfText(Toml(TextMotors, address: scratch.Write("notes", ""))),
            new()
        );
        Assert.Contains(
            "is not a serial port",
            Doctor.Examine(loaded.Rig, Patience).First().Detail,
            StringComparison.Ordinal
        );
    }

    private static string Failure(VirtualBench bench) =>
        Assert.Single(Doctor.Examine(bench.Rig, Patience), check => check.Status == CheckupStatus.Failed).Detail;
}

public class DoctorCommandTests
{
    [Fact]
    public void A_missing_port_and_a_closed_socket_exit_3_and_the_rest_is_still_checked()
    {
        using Scratch scratch = new();
        using VirtualBench bench = new(
            Toml(
                TextMotors,
                receiver: "driver = \"scpi\"\nlink = \"m\"\nprofile = \"keysight-u2000\"",
                frequency: "10e9"
            ) + "\n[links.m]\naddress = \"tcp://127.0.0.1:1\""
        );
        bench.Port.Unplug();
        bench.Served.Ports["m"].Unplug();
        Finished doctor = Run(scratch, bench, "--json");
        Assert.Equal(3, doctor.Status);
        Assert.False(doctor.Json.GetProperty("ok").GetBoolean());
        Assert.StartsWith("failed there is no serial port", Check(doctor, "link a"), StringComparison.Ordinal);
        Assert.StartsWith("failed nothing listens at", Check(doctor, "link m"), StringComparison.Ordinal);
        Assert.StartsWith("skipped", Check(doctor, "rotators 1-2 (text)"), StringComparison.Ordinal);
        Assert.StartsWith("ok", Check(doctor, "probe (rotctld)"), StringComparison.Ordinal);
        Assert.Contains(
            "the rig works at 10000 MHz",
            doctor.Json.GetProperty("warnings")[0].GetString(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_forbidden_port_names_the_group_to_join()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Port permissions are those of Linux.");
        using Scratch scratch = new();
        using VirtualBench bench = new(Toml(TextMotors));
        File.WriteAllBytes(scratch.PathOf("rig.toml"), bench.Served.Source.Toml);
        if (OperatingSystem.IsLinux())
            File.SetUnixFileMode(bench.Port.Address, UnixFileMode.None);

        // Root opens any file until it gives up the right to.
        string[] doctor = [Tool.Ratestbed, "doctor", "--rig", "rig.toml"];
        string[] command = Environment.IsPrivilegedProcess
            ? [Outside.Require("setpriv", "util-linux"), "--bounding-set=-dac_override,-dac_read_search", .. doctor]
            : doctor;
        Finished finished = Tool.Finish(Tool.Start(command[0], scratch.Folder, command[1..]));
        Assert.Equal(3, finished.Status);
        Assert.Contains("no permission to open", finished.Output, StringComparison.Ordinal);
        Assert.Contains("dialout", finished.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_rig_that_another_controller_has_is_not_touched()
    {
        using Scratch scratch = new();
        using VirtualBench bench = new(Toml(TextMotors));
        using var held = RigLock.Take([LinkAddress.Canonical(bench.Port.Address)], [], () => []);
        Finished doctor = Run(scratch, bench);
        Assert.Equal(3, doctor.Status);
        Assert.Contains("another controller", doctor.Output, StringComparison.Ordinal);
        Assert.Empty(bench.Heard);
    }

    [Fact]
    public void A_sound_rig_exits_0_and_keeps_its_beam()
    {
        using Scratch scratch = new();
        using VirtualBench bench = new(Toml(TextMotors, TextShifters, link: ""));
        bench.Array.PhaseCodes[1] = 17;
        bench.Array.AttenuatorCodes[0] = 3;
        bench.Array.SourceOn = true;
        bench.Array.Rotators[1].JumpTo(-25);
        Finished doctor = Run(scratch, bench);
        Assert.Equal(0, doctor.Status);
        Assert.Contains(
            "rotators 1-2 (text): text board; at 0.0, -25.0 degrees",
            doctor.Output,
            StringComparison.Ordinal
        );
        Assert.All(bench.Heard.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.StartsWith("ROT? ", line, StringComparison.Ordinal)
        );
        Assert.True(bench.Array.SourceOn);
    }

    private static Finished Run(Scratch scratch, VirtualBench bench, params string[] more)
    {
        File.WriteAllBytes(scratch.PathOf("rig.toml"), bench.Served.Source.Toml);
        return Tool.Run(scratch.Folder, ["doctor", "--rig", "rig.toml", .. more]);
    }

    private static string Check(Finished doctor, string name)
    {
        JsonElement check = doctor
            .Json.GetProperty("checks")
            .EnumerateArray()
            .Single(one => one.GetProperty("name").GetString() == name);
        return $"{check.GetProperty("status")} {check.GetProperty("detail")}";
    }
}
