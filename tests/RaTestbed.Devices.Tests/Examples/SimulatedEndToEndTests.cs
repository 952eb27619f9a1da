namespace RaTestbed.Devices.Tests;

public sealed class SimulatedEndToEndTests
{
    [Fact]
    public void The_simulated_rig_calibrates_and_passes_a_run()
    {
        using var scratch = new Scratch();
        string rig = Path.Combine(Checkout.PathOf("hil-configs"), "simulated.toml");

        Finished run = Tool.Run(
            scratch.Folder,
            "run",
            "--rig",
            rig,
            "--signals",
            "60",
            "--interferers",
            "120",
            "--json"
        );

        Assert.True(run.Status == 0, run.Errors);
        Assert.Equal("pass", run.Json.GetProperty("verdict").GetString());

        // Fifteen ideal elements of 8 dBi give 19.8 dB.
        Assert.InRange(run.Json.GetProperty("directions")[0].GetProperty("measured_db").GetDouble(), 17, 21);
    }
}
