using System.Diagnostics;
using System.Text.Json;

namespace RaTestbed.Lab.Tests;

/// <summary>`steer` as a process, through real drivers, judged by the virtual devices' own state.</summary>
public sealed class SteerCommandTests : IDisposable
{
    private readonly Chamber chamber = new();

    public void Dispose() => chamber.Dispose();

    [Fact]
    public void Bad_lines_are_reported_and_the_last_beam_is_held_as_predicted_with_no_reading()
    {
        Process steer = Posix.Start(chamber.Scratch.Folder, ["steer", "--rig", "rig.toml", "--hold", "--json"]);
        steer.StandardInput.Write("\uFEFF120\r\nnorth\r\n\r\n# a comment\r\n200\r\n60 / 120");
        Finished ended = Tool.Finish(steer);
        Assert.True(ended.Status == 0, ended.Errors);
        Assert.All(["Line 2 is ignored", "Line 5 is ignored", "not checked"], text =>
            Assert.Contains(text, ended.Errors)
        );
        JsonElement summary = ended.Json;
        Assert.Equal(2, summary.GetProperty("followed").GetInt32() + summary.GetProperty("dropped").GetInt32());
        Assert.Equal(summary.GetProperty("predicted_db").GetDouble(), chamber.Array.TrueGainDb(60), 1.0);
        Assert.True(chamber.Array.TrueGainDb(120) < -5 && chamber.Array.SourceOn);
        Assert.InRange(summary.GetProperty("interferer_bound_db").GetDouble() - chamber.Array.TrueGainDb(120), 0, 30);
        Assert.Equal(0, chamber.Readings);
    }

    [Fact]
    public void A_signal_that_is_also_an_interferer_gets_a_warning()
    {
        Process steer = Posix.Start(chamber.Scratch.Folder, ["steer", "--rig", "rig.toml", "--hold"]);
        steer.StandardInput.WriteLine("70 / 70");
        Assert.Contains("does not separate", Tool.Finish(steer).Errors);
    }

    [Theory]
    [InlineData("end of input", 0)]
    [InlineData("Ctrl-C", 130)]
    [InlineData("stop", 130)]
    [InlineData("stall", 3)]
    public void However_it_ends_the_rig_is_left_safe(string how, int status)
    {
        Process steer = Posix.Start(chamber.Scratch.Folder, ["steer", "--rig", "rig.toml"]);
        steer.StandardInput.WriteLine("60");
        Background.Await(() => chamber.Array.SourceOn && chamber.Array.Rotators[0].MotorDeg < -20);
        if (how == "Ctrl-C")
            steer.Send(Posix.Interrupt);
        if (how == "stop")
            Assert.Equal(0, chamber.OnRig("stop").Status);
        if (how == "stall")
        {
            chamber.Array.Rotators[0].Stalled = true;
            steer.StandardInput.WriteLine("130");
        }

        Assert.True(how == "end of input" || steer.WaitForExit(TimeSpan.FromSeconds(120)));
        Finished ended = Tool.Finish(steer);
        Assert.True(ended.Status == status, ended.Errors);
        Assert.Contains("The rig is safe.", ended.Output + ended.Errors);
        Assert.True(chamber.IsSafe);
    }

    [Fact]
    public void A_rig_without_a_calibration_is_not_steered()
    {
        using Chamber fresh = new(calibrated: false);
        Finished refused = fresh.OnRig("steer");
        Assert.Equal(2, refused.Status);
        Assert.Contains("ratestbed calibrate", refused.Errors);
        Assert.All(fresh.Array.Rotators, axis => Assert.Equal(0, axis.Moves));
    }
}
