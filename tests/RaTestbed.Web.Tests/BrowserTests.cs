using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using PuppeteerSharp;
using RaTestbed.Cli;
using RaTestbed.Files;

namespace RaTestbed.Web.Tests;

/// <summary>The console in Chromium, worked by mouse, keys and touch.</summary>
public sealed class BrowserTests(Browser browser) : IClassFixture<Browser>
{
    private const string Signal = "[aria-label='Signal 1']";

    [Fact]
    public async Task Markers_and_fields_design_and_a_reload_keeps_the_scene()
    {
        using Served served = new();
        await using Tab tab = await browser.Open(served.Link);
        await tab.Type("#interferers", "");
        await tab.Type("#signals", "60°");

        // Four elements of 8 dBi give 14.02 dB. Unturned they lose 12 (30 / 65)^2 = 2.56 dB.
        await tab.Shows("#rotation-gain", "+2.56 dB");
        Assert.Equal(("14.02 dB", "11.46 dB"), (await tab.Text("#design-gain"), await tab.Text("#fixed-gain")));

        // Straight above the plot's centre is broadside, where turning gains nothing.
        await tab.Until("$('#plot').dataset.signals === '60'");
        (decimal x, decimal y) = await tab.Centre(Signal);
        await tab.Page.Mouse.MoveAsync(x, y);
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync((await tab.Centre("#plot")).X, y, new() { Steps = 5 });
        await tab.Page.Mouse.UpAsync();
        await tab.Until("$('#plot').dataset.signals === '90'");
        Assert.Equal(("90", "14.02 dB"), (await tab.Text("#signals"), await tab.Text("#fixed-gain")));

        await tab.Page.Keyboard.PressAsync("ArrowLeft");
        await tab.Until("$('#plot').dataset.signals === '91'");
        await tab.Type("#interferers", "20, 150..190");
        await tab.Shows("#scene-problem", "from 0 to 180");
        await tab.Click("#run");
        await tab.Shows("#problem", "Nothing was started");
        await tab.Type("#interferers", "20, 150..165");
        await served.Await(state =>
            (double?)state["design"]!["scene"]!["interferers"]!.AsArray().ElementAtOrDefault(1)?["to_deg"] == 165
        );

        await tab.Page.ReloadAsync();
        await tab.Until("document.querySelectorAll('.marker').length === 4");
        Assert.Equal(("91", "20, 150..165"), (await tab.Text("#signals"), await tab.Text("#interferers")));
        await served.Post("design", """{"signals": [123]}""");
        await tab.Until("$('#signals').value === '123'");
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task Calibrate_run_sweep_and_compare_with_a_rig_named_script()
    {
        const string Name = "<script>alert(1)</script><img src=x onerror=alert(2)>";
        using Served served = new(Rigs.Small(Name));
        await using Tab tab = await browser.Open(served.Link);
        Assert.Equal((Name, $"{Name} · RaTestbed"), (await tab.Text("#rig-name"), await tab.Page.GetTitleAsync()));
        await tab.Shows("#calibration-summary", "None");
        await tab.Shows("#devices-summary", "All 6 OK");

        await tab.Click("#calibrate");
        await tab.Shows("#result", "Median error");
        await tab.Shows("#calibration-summary", "Just now");
        await tab.Click("#run");
        await tab.Shows("#result table", "160°");
        Assert.Equal("PASS", await tab.Text("#result .verdict"));
        string table = (await tab.Text("#result table")).Replace('−', '-');
        foreach (JsonNode? row in (await served.Get("runs/run-2"))["directions"]!.AsArray())
            Assert.Contains(((double)row!["measured_db"]!).ToString("0.00", CultureInfo.InvariantCulture), table);

        await tab.Click("#sweep");
        await tab.Shows("#result", "Error near peak");
        await tab.Shows("#legend", "Measured");
        Assert.Equal("run-2", (string?)(await served.Get("runs/sweep-3"))["options"]!["beam_of"]);
        await tab.Click("#compare-run-2");
        await tab.Shows("#compared li:nth-child(3)", "Run 2");
        await tab.Click("#axes-linear");
        await tab.Page.ReloadAsync();
        await tab.Shows("#compared li:nth-child(3)", "Run 2");
        await tab.Until("$('#axes-linear').checked && $('#legend').textContent.includes('Run 2')");
        await tab.Until("document.scripts.length === 2 && document.images.length === 1");

        await tab.Page.GoToAsync(new Uri(served.Link, "api/v1/runs/run-2/report").ToString());
        await tab.Shows("body", Name);
        Assert.DoesNotContain(tab.Complaints, complaint =>
            !complaint.StartsWith("request: data:", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Stop_halts_a_move_half_way(bool byKeyWithNoConnectionToSpare)
    {
        // Real drivers on real ports, and the real clock. The move would take over two minutes.
        using ServedRig devices = new(
            RigSource.OfText(Rigs.Small(more: "[simulation]\nspeed_deg_per_s = 0.6")),
            TimeProvider.System
        );
        using Served served = new(Encoding.UTF8.GetString(devices.Source.Toml));
        await using Tab tab = await browser.Open(served.Link);
        await tab.Type("#rotation_deg", "80");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.Until("Number($('#elements label span:nth-of-type(2)').textContent) > 0");
        await tab.Page.Keyboard.PressAsync("ArrowUp");
        if (byKeyWithNoConnectionToSpare)
        {
            await tab.Page.EvaluateExpressionAsync(
                "window.hogs = Array.from({ length: 12 }, () => new EventSource('api/v1/events')); 0"
            );
            await tab.Until("hogs.filter((hog) => hog.readyState === EventSource.OPEN).length === 4");
            await tab.Page.Keyboard.PressAsync("Escape");
        }
        else
        {
            await tab.Click("#stop");
        }

        await tab.Shows("#array-state", "Stopped and safe");
        await tab.Shows("#elements label", "31.5");
        await tab.Page.EvaluateExpressionAsync("window.hogs?.forEach((hog) => hog.close())");
        await tab.Until("$('#stop').ariaBusy === 'false'");
        await tab.Page.ReloadAsync();
        await tab.Shows("#array-state", "Stopped and safe");

        // The devices' own state. The step that was waiting in the page is gone with the stop.
        Assert.False(devices.Array.Rotators[0].Moving || devices.Array.SourceOn);
        Assert.InRange(devices.Array.Rotators[0].MotorDeg, 0.01, 79);
        Assert.Equal([63, 63, 63, 63], devices.Array.AttenuatorCodes);
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task A_request_and_its_job_outlast_a_reload_and_a_stopped_job_resumes()
    {
        using Served served = new(Rigs.WithManualProbe);
        await using Tab tab = await browser.Open(served.Link);
        await tab.Click("#run");
        await tab.Shows("#problem", "Press Calibrate first");
        await tab.Click("#calibrate");
        await tab.Shows("#request", "Move the probe to");
        string first = await tab.Text("#request-text");
        await tab.Page.ReloadAsync();
        await tab.Shows("#request", first);
        await tab.Shows("#job-title", "Calibration 1");
        await tab.Click("#request-done");
        await tab.Until("/^[1-9]\\d* of \\d+/.test($('#job-count').textContent)");

        await tab.Click("#stop");
        await tab.Shows("#job-title", "interrupted");
        await tab.Until("$('#request').hidden");
        await tab.Click("#resume");
        await tab.Shows("#request", "Move the probe to");
        await tab.Shows("#result .verdict", "running");
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task A_tablet_with_a_token_drags_jogs_and_watches_power()
    {
        using Served served = new(Rigs.Small(more: "[simulation]\nideal = true"), token: "a-token-of-enough-length");
        await using Tab tab = await browser.Open(
            served.Link,
            new ViewPortOptions
            {
                Width = 820,
                Height = 1180,
                HasTouch = true,
                IsMobile = true,
            }
        );
        Assert.DoesNotContain("token", tab.Page.Url);
        await tab.Until("document.documentElement.scrollWidth <= 820");
        await tab.Page.TapAsync("#watch");
        await tab.Shows("#power", "−24.96 dBm");
        await tab.Page.TapAsync("#elements [value='2']");
        await tab.Type("#phase_code", "180");
        await tab.Page.Keyboard.PressAsync("Enter");

        // One of four fields is reversed, which halves their sum.
        await tab.Shows("#power", "−30.98 dBm");
        await tab.Page.TapAsync("[aria-label='Angle up']");
        await tab.Shows("#elements label:nth-child(3)", "1.0");

        // The drag comes last, because Chromium takes a tap that follows a swift one as the end of a fling.
        (decimal x, decimal y) = await tab.Centre(Signal);
        await tab.Page.Touchscreen.TouchStartAsync(x, y);
        await tab.Page.Touchscreen.TouchMoveAsync((await tab.Centre("#plot")).X, y);
        await tab.Page.Touchscreen.TouchEndAsync();
        await tab.Until("$('#plot').dataset.signals === '90,60'");

        await tab.Page.EvaluateExpressionAsync("scrollTo(0, 10000)");
        await tab.Until("scrollY > 0 && $('#stop').getBoundingClientRect().top >= 0");
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task A_lost_connection_is_plain_and_heals()
    {
        using Served served = new();
        await using Tab tab = await browser.Open(served.Link);
        served.End();
        await tab.Shows("#lost", "No connection");
        await tab.Click("#stop");
        await tab.Shows("#problem", "STOP is not confirmed");
        served.Start(served.Link.Port);
        await tab.Shows("#link", "Live");
        await tab.Until("$('#lost').hidden");
    }
}
