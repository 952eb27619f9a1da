using RaTestbed.Cli;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Lab;
using RaTestbed.Routines;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>What users are told of an analyser that is the source too.</summary>
public sealed class OwnRfTests : IJournal, IOperator
{
    private const string LeftOn = "receiver (nanovna) cannot switch its RF off";

    private Action<string> asked = _ => { };

    IReadOnlyList<Reading> IJournal.Earlier => [];

    [Fact]
    public void The_commands_show_the_phase_and_say_that_a_NanoVNA_stays_on()
    {
        using var scratch = new Scratch();
        using ServedRig served = new(RigSource.OfText(Phases.Alone(NanoVnaTests.Analyser)), TimeProvider.System);
        string rig = Path.Combine(scratch.Folder, "rig.toml");
        File.WriteAllBytes(rig, served.Source.Toml);

        Finished moved = Tool.Run(scratch.Folder, "move", "--rig", rig, "--phase-code", "9", "--read", "--json");
        Phases.AssertTrue(
            served.Array,
            new(moved.Json.GetProperty("power_dbm").GetDouble(), moved.Json.GetProperty("phase_deg").GetDouble())
        );

        Finished stopped = Tool.Run(scratch.Folder, "stop", "--rig", rig, "--json");
        Assert.Equal(0, stopped.Status);
        Assert.False(stopped.Json.GetProperty("safe").GetBoolean());
        Assert.Contains(LeftOn, stopped.Json.GetProperty("rf_left_on")[0].GetString());
        Assert.Contains(LeftOn, stopped.Errors);

        // A stop that names no rig hears it from the controller.
        using var controller = Testbed.Open(rig, Path.Combine(scratch.Folder, Testbed.DefaultDataFolder));
        controller.Read(Patience);
        Finished called = Tool.Run(scratch.Folder, "stop");
        Assert.Equal(0, called.Status);
        Assert.Contains(LeftOn, called.Output);
    }

    [Fact]
    public void The_doctor_gives_the_phase_and_says_so_too()
    {
        using VirtualBench bench = new(Phases.Alone(NanoVnaTests.Analyser));
        Checkup found = Doctor.Examine(bench.Rig, Patience).Single(check => check.Name == "receiver (nanovna)");
        Assert.Equal(CheckupStatus.Ok, found.Status);
        Assert.Matches(@"^LiteVNA; reads -[0-9.]+ dB at -?[0-9.]+ degrees; it cannot switch its RF off$", found.Detail);
    }

    [Theory]
    [InlineData("keysight-pna", false)]
    [InlineData("keysight-fieldfox", true)]
    public void The_operator_is_asked_with_the_RF_off_or_is_told_that_it_is_not(string profile, bool staysOn)
    {
        using ServedRig served = new(RigSource.OfText(ScpiAnalyserTests.RigWith(profile)), TimeProvider.System);
        using LoadedRig loaded = RigFile.Load(served.Source, new RigEnvironment { Operator = this });
        loaded.Rig.Connect(Patience);
        int questions = 0;
        asked = request =>
        {
            questions++;
            Assert.Equal(staysOn, ((VirtualAnalyser)served.Ports["a"].Device).Transmits);
            Assert.Equal(staysOn, request.Contains("cannot switch its RF off", StringComparison.Ordinal));
        };
        new Experiment(loaded.Rig, this, _ => { }, 1, Patience).Ask(
            "Change the cable.",
            new(new Source(90), new Pose([0, 0]), new Codes([0, 0], [0, 0]))
        );
        Assert.Equal(1, questions);
    }

    void IJournal.Append(Reading reading) { }

    void IOperator.Ask(string request, CancellationToken cancellation) => asked(request);
}
