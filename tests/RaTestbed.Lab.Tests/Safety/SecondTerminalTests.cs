using System.Diagnostics;
using RaTestbed.Devices;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

public sealed class SecondTerminalTests : IDisposable
{
    private readonly Chamber chamber = new();

    public void Dispose() => chamber.Dispose();

    [Fact]
    public void A_rig_has_one_controller_whatever_its_file_folder_or_spelling()
    {
        using Scratch elsewhere = new();
        elsewhere.Write(
            "other.toml",
            File.ReadAllText(chamber.Scratch.PathOf("rig.toml"))
                .Replace("127.0.0.1", "localhost", StringComparison.Ordinal)
        );
        using (Testbed owner = chamber.Open())
        {
            owner.Move(
                new()
                {
                    RotationsDeg = [10],
                    AttenuatorCodes = [5],
                    SourceOn = true,
                },
                TestContext.Current.CancellationToken
            );
            Finished refused = Tool.Run(elsewhere.Folder, "move", "--rig", "other.toml", "--rotation", "40");

            Assert.Equal(3, refused.Status);
            Assert.Contains("another controller", refused.Errors);
            Assert.Equal(
                (10, 5, true),
                (chamber.Array.Rotators[0].MotorDeg, chamber.Array.AttenuatorCodes[0], chamber.Array.SourceOn)
            );
        }

        using Testbed next = Testbed.Open(elsewhere.PathOf("other.toml"), elsewhere.Folder);
        next.Move(new() { RotationsDeg = [40] }, TestContext.Current.CancellationToken);
        Assert.Equal(40, chamber.Array.Rotators[0].MotorDeg);
    }

    [Fact]
    public void A_lock_that_is_refused_keeps_none_of_its_addresses()
    {
        string first = chamber.Scratch.PathOf("a");
        string second = chamber.Scratch.PathOf("b");
        using RigLock held = RigLock.Take([second], [], () => []);
        Assert.Equal(second, Assert.Throws<DeviceException>(() => RigLock.Take([first, second], [], () => [])).Device);
        RigLock.Take([first], [], () => []).Dispose();
    }

    [Fact]
    public void A_lock_follows_a_port_that_comes_back_under_another_name()
    {
        string before = chamber.Scratch.PathOf("ttyUSB0");
        string after = chamber.Scratch.PathOf("ttyUSB1");
        string[] port = [before];
        using RigLock held = RigLock.Take(port, [], () => []);
        port[0] = after;

        RigLock.Take([before], [], () => []).Dispose();
        Assert.Throws<DeviceException>(() => RigLock.Take([after], [], () => []));
    }

    [Theory]
    [InlineData("stop")]
    [InlineData("stop", "--rig", "rig.toml", "--data", "elsewhere")]
    public async Task Stop_ends_a_move_in_another_process(params string[] words)
    {
        chamber.Array.Rotators[0].SpeedDegPerS = 0.5;
        using Testbed owner = chamber.Open();
        Task move = Background.Start(() => owner.Move(new() { RotationsDeg = [80] }, CancellationToken.None));
        Background.Await(() => chamber.Array.Rotators[0].Moving);

        Finished stop = chamber.Command(words);

        Assert.True(chamber.IsSafe);
        Assert.Equal(0, stop.Status);
        Assert.Contains("The rig is safe.", stop.Output);
        await Assert.ThrowsAsync<StoppedException>(() => move);
    }

    [Fact]
    public void Stop_needs_neither_a_controller_nor_a_store()
    {
        File.WriteAllText(chamber.StorePath, "not a store");
        chamber.Array.SourceOn = true;
        Finished stop = chamber.OnRig("stop", "--json");
        Assert.True(chamber.IsSafe);
        Assert.True(stop.Json.GetProperty("safe").GetBoolean());
    }

    [Fact]
    public void Stop_goes_past_a_frozen_controller_which_then_keeps_no_spoilt_reading()
    {
        // The meter takes this reading only after the rig has been made safe behind the controller's back.
        Process owner = chamber.Start(Chamber.SweepWords, 10, process =>
        {
            process.Send(Posix.Freeze);
            Background.Await(() => chamber.IsSafe);
        });
        Background.Await(() => chamber.Readings == 10);

        Finished stop = chamber.OnRig("stop");
        owner.Send(Posix.Continue);

        Assert.Equal(0, stop.Status);
        Assert.Contains("does not answer", stop.Output);
        Assert.Equal(130, Tool.Finish(owner).Status);
        Assert.True(chamber.IsSafe);
        Assert.Equal(9, chamber.Store.List().Jobs[0].Readings);
    }

    [Fact]
    public void Stop_ends_a_frozen_controller_when_a_device_stays_out_of_reach()
    {
        Process owner = chamber.Start(Chamber.SweepWords, 10, process => process.Send(Posix.Freeze));
        Background.Await(() => chamber.Readings == 10);
        chamber.Ports["generator"].Unplug();

        Finished stop = chamber.OnRig("stop");
        owner.Send(Posix.Continue);

        Assert.Equal(128 + Posix.Kill, Tool.Finish(owner).Status);
        Assert.Equal(3, stop.Status);
        Assert.Matches("(?s)was ended.*source.* could not be made safe.*NOT SAFE", stop.Errors);
        Assert.Equal(JobStatus.Interrupted, chamber.Store.List().Jobs[0].Status);
    }
}
