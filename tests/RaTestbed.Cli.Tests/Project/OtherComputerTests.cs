using System.Diagnostics;
using System.Text.Json;
using static RaTestbed.Cli.Tests.Installed;

namespace RaTestbed.Cli.Tests;

/// <summary>The self-contained builds for other computers, under an emulator each.</summary>
public sealed class OtherComputerTests : IDisposable
{
    /// <summary>Small, because emulation is slow.</summary>
    private const string SimulatedRig = """
        frequency_hz = 2.4e9
        [array]
        elements = 3
        [[rotators]]
        driver = "sim"
        min_deg = -60
        max_deg = 60
        [[phase_shifters]]
        driver = "sim"
        bits = 6
        [[attenuators]]
        driver = "sim"
        bits = 6
        step_db = 0.5
        [probe]
        driver = "sim"
        [receiver]
        driver = "sim"
        isotropic_dbm = -40
        """;

    private const string NetworkRig = """
        frequency_hz = 2.4e9
        [array]
        elements = 2
        [links.board]
        address = "tcp://127.0.0.1:1"
        timeout_ms = 20000
        [[phase_shifters]]
        driver = "text"
        link = "board"
        bits = 6
        set = "PHASE {element} {code}"
        ok = "OK"
        [probe]
        driver = "sim"
        [receiver]
        driver = "sim"
        """;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void The_ARM_build_passes_the_main_job_under_QEMU()
    {
        string qemu = Outside.Require("qemu-aarch64-static", "qemu-user-static");
        PassesTheMainJob([
            "LD_LIBRARY_PATH=/usr/aarch64-linux-gnu/lib",
            qemu,
            "-L",
            "/usr/aarch64-linux-gnu",
            Path.Combine(Publish("linux-arm64"), "ratestbed"),
        ]);
    }

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public async Task The_Windows_build_passes_the_main_job_and_locks_and_stops_under_Wine()
    {
        // With write-xor-execute on, .NET 10 under Wine 8 crashes whenever it frees a dynamic method.
        string[] settings =
        [
            "DOTNET_EnableWriteXorExecute=0",
            $"WINEPREFIX={scratch.PathOf("wine")}",
            "WINEDEBUG=-all",
            "WINEDLLOVERRIDES=mshtml=",
        ];
        string wine = Outside.Require("wine", "wine");
        string server = Outside.Require("wineserver", "wine");
        string[] windows = [.. settings, wine, Path.Combine(Publish("win-x64"), "ratestbed.exe")];
        try
        {
            PassesTheMainJob(windows);
            await OneControllerHasTheRigAndAnotherStopsIt(windows);
        }
        finally
        {
            // This ends only the processes of this test's own prefix.
            Run([.. settings, server], "--kill");
            Run([.. settings, server], "--wait");
        }
    }

    private static string Publish(string platform)
    {
        string bash = Outside.Require("bash", "bash");
        Say(Succeed(bash, Checkout.Root, "-c", $"MSBUILDDISABLENODEREUSE=1 ./publish.sh {platform}").Output);
        return Checkout.PathOf($"artifacts/release/ratestbed-{ReleaseTests.Version}-{platform}");
    }

    private static double[] GainsDb(JsonElement run) =>
        [.. run.GetProperty("directions").EnumerateArray().Select(at => at.GetProperty("measured_db").GetDouble())];

    private static void AssertEnded(int status, Finished finished) =>
        Assert.True(finished.Status == status, $"Status {finished.Status}:\n{finished.Output}{finished.Errors}");

    private Process Start(string[] program, params string[] arguments) =>
        Tool.Start(Outside.Require("env", "coreutils"), scratch.Folder, [.. program, .. arguments]);

    private Finished Run(string[] program, params string[] arguments) =>
        Tool.Finish(Start(program, arguments), limitSeconds: 1800);

    private void PassesTheMainJob(string[] program)
    {
        scratch.Write("rig.toml", SimulatedRig);
        string[] job = ["run", "--rig", "rig.toml", "--signals", "60", "--interferers", "130", "--json"];
        Finished there = Run(program, job);
        AssertEnded(0, there);
        Assert.Equal("pass", there.Json.GetProperty("verdict").GetString());
        string report = scratch.PathOf($"ratestbed-data/reports/{there.Json.GetProperty("id").GetString()}");
        Assert.Contains("Verdict: pass", File.ReadAllText(Path.Combine(report, "report.html")));
        Assert.True(File.Exists(Path.Combine(report, "pattern.png")));

        Finished here = Succeed(Tool.Ratestbed, scratch.Folder, [.. job, "--data", "native"]);
        Say(
            $"  signal: {GainsDb(there.Json)[0]:F2} dB there, "
                + $"and {GainsDb(here.Json)[0]:F2} dB in this computer's build"
        );
        Assert.Equal(GainsDb(here.Json)[0], GainsDb(there.Json)[0], tolerance: 0.3);
    }

    private async Task OneControllerHasTheRigAndAnotherStopsIt(string[] program)
    {
        scratch.Write("network.toml", NetworkRig);
        string[] rig = ["--rig", "served.toml", "--data", "served"];
        using Process devices = Start(
            [Tool.Ratestbed],
            "simulate",
            "--rig",
            "network.toml",
            "--out",
            "served.toml",
            "--speed",
            "1"
        );
        try
        {
            await Until(() => File.Exists(scratch.PathOf("served.toml")));

            // A job is stored only once its controller holds the rig.
            Process holder = Start(program, ["calibrate", .. rig]);
            await Until(() =>
                Directory.Exists(scratch.PathOf("served"))
                && Run([Tool.Ratestbed], "runs", "list", "--data", "served", "--json")
                    .Output.Contains("calibration-1", StringComparison.Ordinal)
            );
            Finished refused = Run(program, ["move", "--probe", "80", .. rig]);
            AssertEnded(3, refused);
            Assert.Contains("another controller (process", refused.Errors);

            Finished stop = Run(program, ["stop", .. rig]);
            AssertEnded(0, stop);
            Assert.Matches(@"^The controller in process \d+ has stopped.\s+The rig is safe", stop.Output);
            AssertEnded(130, Tool.Finish(holder));
            AssertEnded(0, Run(program, ["move", "--phase-code", "1", .. rig]));
            Say("  a second controller was refused, `stop` reached the first, and the rig was then free");
        }
        finally
        {
            Run([Outside.Require("dash", "dash")], "-c", $"kill {devices.Id}");
        }

        static async Task Until(Func<bool> condition)
        {
            using var limit = new CancellationTokenSource(Patience);
            while (!condition())
                await Task.Delay(TimeSpan.FromSeconds(1), limit.Token);
        }
    }
}
