namespace RaTestbed.Devices.Tests;

public sealed class SimulatedEndToEndTests
{
    [Fact]
    public void The_ordinary_lab_passes_a_run_and_tells_of_its_outliers()
    {
        using var scratch = new Scratch();
        string rig = Path.Combine(Checkout.PathOf("hil-configs"), "ordinary-lab.toml");

        Finished run = Tool.Run(
            scratch.Folder,
            "run",
            "--rig",
            rig,
            "--signals",
            "60",
            "--interferers",
            "120",
            "--cap-db",
            "-20",
            "--json"
        );
        Finished readings = Tool.Run(scratch.Folder, "runs", "export", "calibration-1", "--format", "json");

        Assert.True(run.Status == 0, run.Errors);
        Assert.InRange(
            run.Json.GetProperty("directions")[0]
                .GetProperty("uncertainty_budget")
                .GetProperty("linearity_db")
                .GetDouble(),
            0.02,
            0.3
        );
        int[] marked =
        [
            .. readings
                .Json.GetProperty("measurements")
                .EnumerateArray()
                .Where(reading => reading.GetProperty("outlier").GetBoolean())
                .Select(reading => reading.GetProperty("index").GetInt32()),
        ];
        Assert.NotEmpty(marked);
        Assert.Equal(readings.Json.GetProperty("outliers").EnumerateArray().Select(index => index.GetInt32()), marked);
    }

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
