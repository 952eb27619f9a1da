using System.Text;
using RaTestbed.Cli;
using RaTestbed.Files;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class LinkTests
{
    [Theory]
    [InlineData("/dev/virtual")]
    [InlineData("tcp://127.0.0.1:1")]
    public async Task A_stop_gets_a_link_whose_query_would_wait_ten_minutes(string address)
    {
        using VirtualBench bench = new VirtualBench(
            Toml(TextMotors, TextShifters, link: "timeout_ms = 600000", address: address)
        ).Connected();
        using CancellationTokenSource job = new();
        bench.Once(Mishap.Lost, "ROT? 2");
        int before = bench.Heard.Length;
        Task polling = Task.Run(() => bench.Rig.Parts.Rotators[0].Device.Poll(job.Token), Patience);
        WaitUntil(() => bench.Heard[before..].Contains("ROT? 2", StringComparison.Ordinal));
        await job.CancelAsync();
        Assert.Empty(bench.Rig.MakeSafe());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => polling);
        Assert.Contains("STOP\n", bench.Heard, StringComparison.Ordinal);
    }

    [Fact]
    public void A_board_that_hears_but_no_longer_answers_is_still_stopped()
    {
        using VirtualBench bench = new VirtualBench(
            Toml(TextMotors, TextShifters, link: "timeout_ms = 200\nretries = 20")
        ).Connected();
        bench.Rig.Parts.Rotators[0].Device.StartMove([80, 80], Patience);
        bench.Port.Mishaps = _ => Mishap.Lost;
        using CancellationTokenSource limit = new();
        Thread attenuating = new(() =>
            Record.Exception(() => bench.Rig.Parts.Attenuators[0].Device.SetCodes([63, 63], limit.Token))
        );
        Thread stopping = new(() => Record.Exception(() => bench.Rig.Parts.Rotators[0].Device.Stop(limit.Token)));
        attenuating.Start();
        WaitUntil(() => bench.Heard.Contains("ATT", StringComparison.Ordinal));
        stopping.Start();
        WaitUntil(() => !bench.Array.Rotators[1].Moving);
        Assert.True(attenuating.IsAlive);
        limit.Cancel();
        attenuating.Join();
        stopping.Join();
    }

    [Fact]
    public void Nothing_is_sent_after_a_cancellation()
    {
        using VirtualBench bench = new VirtualBench(Toml(TextMotors, TextShifters)).Connected();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            bench.Rig.SetCodes([1, 2], [3, 4], new CancellationToken(true))
        );
        bench.Rig.Parts.Rotators[0].Device.Poll(Patience);
        Assert.DoesNotContain("PHASE", bench.Heard, StringComparison.Ordinal);
    }

    [Fact]
    public void A_cable_that_stays_out_fails_by_name_while_the_rest_is_made_safe_and_closing_does_not_hang()
    {
        using VirtualBench bench = new VirtualBench(Toml(TextMotors, link: "reconnect_ms = 200")).Connected();
        bench.MeasureTruly(1);
        bench.Port.Unplug();
        DeviceException fault = Assert.Throws<DeviceException>(() => bench.MeasureTruly(1, seed: 2));
        Assert.StartsWith("link a: there is no serial port", fault.Message, StringComparison.Ordinal);
        Assert.StartsWith("rotators", Assert.Single(bench.Rig.MakeSafe()), StringComparison.Ordinal);
        Assert.Equal([63, 63], bench.Array.AttenuatorCodes);
        Assert.False(bench.Array.SourceOn);
    }

    [Fact]
    public void A_device_that_came_back_unnoticed_is_still_made_safe()
    {
        using VirtualBench bench = new VirtualBench(Toml(shifters: $"{TextShifters}\nidentify = \"ID?\"")).Connected();
        bench.MeasureTruly(1);
        bench.Port.Unplug();
        bench.Port.Plug();
        Assert.Empty(bench.Rig.MakeSafe());
        Assert.Equal([63, 63], bench.Array.AttenuatorCodes);
    }

    [Fact]
    public void A_device_that_falls_silent_fails_by_name_after_its_retries()
    {
        using VirtualBench bench = new VirtualBench(
            Toml(receiver: Meter, link: "timeout_ms = 200\nretries = 2")
        ).Connected();
        bench.Port.Mishaps = _ => Mishap.Lost;
        DeviceException fault = Assert.Throws<DeviceException>(() => bench.MeasureTruly(1));
        Assert.Equal("receiver (scpi)", fault.Device);
        Assert.Contains("at 9600 baud", fault.Message, StringComparison.Ordinal);

        // Out of step, the link carries only markers.
        Assert.Single(bench.Heard.Split('\n'), "READ?");
    }

    [Fact]
    public void A_pseudo_terminal_that_was_never_closed_can_be_opened_by_an_ordinary_user()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux serves pseudo-terminals.");
        using VirtualBench bench = new VirtualBench(Toml(TextMotors)).Connected();
        string[] command = ["stty", "-F", bench.Port.Address];
        if (Environment.IsPrivilegedProcess)
            command = [Outside.Require("setpriv", "util-linux"), "--bounding-set=-sys_admin", .. command];
        Finished other = Tool.Finish(Tool.Start(command[0], ".", command[1..]));
        Assert.True(other.Status == 0, other.Errors);
    }

    [Fact]
    public void The_trace_has_the_bytes_each_way()
    {
        using ServedRig served = new(
            RigSource.OfText(Toml(TextMotors, link: "terminator = \"CRLF\"\ntimeout_ms = 30000")),
            TimeProvider.System
        );
        StringBuilder sent = new();
        StringBuilder received = new();
        RigEnvironment tracing = new()
        {
            Trace = (link, outward, bytes) =>
                (outward ? sent : received).Append(link == "a" ? Encoding.ASCII.GetString(bytes.Span) : ""),
        };
        using LoadedRig loaded = RigFile.Load(served.Source, tracing);
        loaded.Rig.Connect(Patience);
        Assert.EndsWith("ROT? 1\r\nROT? 2\r\n", sent.ToString(), StringComparison.Ordinal);
        Assert.EndsWith("0.00\r\n0.00\r\n", received.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Random_mishaps_on_every_link_leave_no_reading_wrong() => Storm(25, 0.004);

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void A_thousand_readings_among_random_mishaps_are_all_right() => Storm(1000, 0.003);

    private static void Storm(int readings, double rate)
    {
        using VirtualBench bench = new(
            Toml(TextMotors, TextShifters, link: Hasty)
                .Replace(
                    "[probe]\ndriver = \"sim\"",
                    "[probe]\ndriver = \"rotctld\"\nlink = \"p\"",
                    StringComparison.Ordinal
                )
                .Replace(
                    "[receiver]\ndriver = \"sim\"",
                    "[receiver]\ndriver = \"scpi\"\nlink = \"m\"",
                    StringComparison.Ordinal
                )
                .Replace(
                    "[source]\ndriver = \"sim\"",
                    "[source]\ndriver = \"scpi\"\nlink = \"g\"\npower_dbm = 0",
                    StringComparison.Ordinal
                ) + string.Concat("pmg".Select(name => $"\n[links.{name}]\naddress = \"tcp://127.0.0.1:1\"\n{Hasty}"))
        );
        bench.Connected().Served.Misbehave(rate, seed: 1);
        bench.MeasureTruly(readings);
        Assert.NotEmpty(bench.Incidents);
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{readings} readings, none wrong, {bench.Incidents.Split('\n').Length} retries and recoveries"
        );
    }
}
