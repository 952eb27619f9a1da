using System.Diagnostics;
using RaTestbed.Core;
using RaTestbed.Files;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class SimulateTests
{
    public static TheoryData<string> Examples => [.. RigExamples.Names];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_is_served_and_passes_the_doctor(string example)
    {
        using VirtualBench bench = new(RigExamples.Get(example));
        Assert.All(Doctor.Examine(bench.Rig, Patience), check =>
            Assert.True(check.Status == CheckupStatus.Ok, check.ToString())
        );
    }

    [Fact]
    public void The_file_that_it_writes_drives_its_ports_from_another_folder_until_it_is_ended()
    {
        using Scratch scratch = new();
        scratch.Write(
            "lab/element.csv",
            "angle_deg,gain_dbi\n"
                + string.Concat(Enumerable.Range(-18, 37).Select(n => $"{10 * n},{6 - Math.Abs(n)}\n"))
        );
        scratch.Write(
            "lab/rig.toml",
            Toml(DynamixelTests.Servos, link: "")
                .Replace("[array]", "[array]\npattern = \"element.csv\"", StringComparison.Ordinal)
        );
        Process simulator = Tool.Start(Tool.Ratestbed, scratch.Folder, "simulate", "--rig", "lab/rig.toml", "--json");
        Finished ended;
        try
        {
            WaitUntil(() => File.Exists(scratch.PathOf("virtual-rig.toml")) || simulator.HasExited);
            using LoadedRig loaded = RigFile.Load(scratch.PathOf("virtual-rig.toml"), new RigEnvironment());
            loaded.Rig.Connect(Patience);

            // Two elements in phase, each 20 degrees off a 6 dBi peak, on -45 dBm.
            Assert.Equal(
                -45 + 4 + (20 * Math.Log10(2)),
                loaded
                    .Rig.Measure(new Setting(new Source(90), new Pose([20, 20]), new Codes([0, 0], [0, 0])), Patience)
                    .LevelDbm,
                0.05
            );
        }
        finally
        {
            Tool.Finish(Tool.Start("/bin/sh", ".", "-c", $"kill {simulator.Id}"));
            ended = Tool.Finish(simulator);
        }

        Assert.Equal(0, ended.Status);
        Assert.Equal("dynamixel", ended.Json.GetProperty("links")[0].GetProperty("driver").GetString());
        Assert.False(Path.Exists(ended.Json.GetProperty("links")[0].GetProperty("address").GetString()));
    }

    [Fact]
    public void It_never_overwrites_a_users_file()
    {
        using Scratch scratch = new();
        string path = scratch.Write("rig.toml", Toml());
        Finished refused = Tool.Run(scratch.Folder, "simulate", "--rig", "rig.toml", "--out", "rig.toml");
        Assert.Equal(2, refused.Status);
        Assert.Equal(Toml(), File.ReadAllText(path));
    }
}
