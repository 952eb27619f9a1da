using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using PuppeteerSharp;

namespace RaTestbed.Web.Tests;

/// <summary>Operating from the console, and whether it can be read on each size of screen.</summary>
public sealed class OperatingBrowserTests(Browser browser) : IClassFixture<Browser>
{
    /// <summary>The texts that are wider than their place, apart from those cut short with an ellipsis.</summary>
    private const string Overflowing = """
        [...document.querySelectorAll('header :is(p, .lamp, button), section, .bar, .bar > *, .badge, .scroll'),
            ...document.querySelectorAll('.cells > *')]
            .filter((box) => box.scrollWidth > box.clientWidth + 1)
            .filter((box) => getComputedStyle(box).textOverflow !== 'ellipsis')
            .map((box) => box.outerHTML.slice(0, 100))
        """;

    [Fact]
    public async Task The_rig_follows_a_marker_until_a_stop_and_a_stored_beam_is_set_again()
    {
        using Served served = new();
        await using Tab tab = await browser.Open(served.Link);
        await tab.Type("#interferers", "");
        await tab.Type("#signals", "60");
        await tab.Type("#label", "<i>first</i>");
        await tab.Click("#run");
        await tab.Shows("#runs", "ra · best · 60°");
        await tab.Shows("#result h3", "Run 2: <i>first</i>");

        // Each figure stands on one line, inside its own box.
        await tab.Shows("#result .figures", "±");
        await tab.Until(
            "[...document.querySelectorAll('#result dd')]"
                + ".every((one) => one.offsetHeight < 32 && one.scrollWidth <= one.clientWidth)"
        );

        await tab.Click("#follow");
        await tab.Shows("#steered", "predicted and not checked");
        await tab.Click("#view-design");
        await tab.Until("$('.marker')");
        await tab.Page.FocusAsync(".marker");
        for (int press = 0; press < 6; press++)
            await tab.Page.Keyboard.PressAsync("PageUp");
        await served.Await(state =>
            (double?)state["steering"]!["scene"]?["signals_deg"]![0] == 120 && !(bool)state["steering"]!["turning"]!
        );
        await tab.Until("$('#run').matches(':disabled')");

        // After a stop the elements are drawn where they stand, near 30 degrees, also once the RF is on again.
        await tab.Click("#stop");
        await tab.Until("!$('#follow').checked && $('#stop').ariaBusy === 'false'");
        await tab.Click("#watch");
        await tab.Shows("#array-state", "RF on");
        await tab.Until(@"/rotate\(-[23]\d/.test($('#elements .antenna').getAttribute('transform'))");
        Assert.DoesNotContain("is safe", await tab.Text("body"));

        await tab.Click("#set-beam");
        JsonNode beam = (await served.Get("runs/run-2"))["beam"]!;
        await served.Await(state => JsonNode.DeepEquals(beam["phase_codes"], state["live"]!["phase_codes"]));

        await tab.Page.SelectAsync("#method", "foa");
        await tab.Click("#run");
        await tab.Shows("#runs", "foa · best · 120°");
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task A_sweep_has_the_selected_scheme_and_compared_gains_keep_their_intervals()
    {
        using Served served = new();
        JsonNode run = await served.Post("run?wait=true", """{"signals": [40], "open_loop": true}""");
        await using Tab tab = await browser.Open(served.Link);
        await tab.Type("#sweep-step", "30");
        await tab.Until("$('#sweep-beam').value === 'run'");
        await tab.Page.SelectAsync("#method", "foa");
        await tab.Click("#sweep");
        await tab.Shows("#result", "Error near peak");
        JsonNode sweep = await served.Get("runs/sweep-3");
        Assert.Equal("foa", (string?)sweep["scheme"]);
        Assert.All(sweep["beam"]!["rotations_deg"]!.AsArray(), angle => Assert.Equal(0, (double)angle!, 0.01));

        await tab.Click("#compare-run-2");
        double halfWidthDb = Math.Ceiling(196 * (double)run["directions"]![0]!["uncertainty_db"]!) / 100;
        await tab.Shows("#compared", FormattableString.Invariant($" ± {halfWidthDb:0.00}"));
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task A_campaign_shows_its_progress_and_its_gains_and_a_survey_its_patterns()
    {
        using Served served = new(pace: 0.01);
        await served.Post("campaign", """{"scenes": [{"signals": [50]}], "schemes": ["ra", "foa"]}""");
        await using Tab tab = await browser.Open(new(served.Link, "#measured"));
        await tab.Shows("#job-title", "Campaign 1 · Calibration 2");
        await tab.Shows("#job-count", "2 runs");
        await tab.Click("#stop");
        await tab.Shows("#result h3", "Campaign 1");
        Assert.Empty(tab.Complaints);

        served.End();
        served.Start(served.Link.Port);
        await served.Post("runs/campaign-1/resume?wait=true");
        await tab.Page.ReloadAsync();
        await tab.Shows("#legend", "Rotatable");
        JsonNode row = (await served.Get("compare?ids=1"))["rows"]![0]!;
        await tab.Shows("#scenes", FormattableString.Invariant($"{(double)row["over_fixed_db"]!:0.00} ± "));
        await tab.Shows("#runs .part", "foa");

        await served.Post("patterns?wait=true", """{"step_deg": 40}""");
        await tab.Shows("#legend", "Element 1");
        await tab.Shows("#result", "Peak, dBi");
        await tab.Until("!$('#runs .part')");
    }

    [Fact]
    public async Task Four_compared_jobs_and_an_unreadable_one_fit_each_screen()
    {
        using Served served = new();
        const string Run = """
            {"signals": [55, 60], "interferers": [20, "150..155"], "open_loop": true,
             "label": "a label that is far too long for its row"}
            """;
        for (int run = 0; run < 5; run++)
            await served.Post("run?wait=true", Run);
        await using (
            SqliteConnection store = new($"Data Source={served.Folder}/ratestbed-data/runs.sqlite;Pooling=False")
        )
        {
            await store.OpenAsync(Served.Cancellation);
            await using SqliteCommand damage = new(
                "DROP TRIGGER finished_jobs_stay; UPDATE jobs SET options = '{' WHERE number = 6",
                store
            );
            await damage.ExecuteNonQueryAsync(Served.Cancellation);
        }

        await using Tab tab = await browser.Open(new(served.Link, "#measured&run=run-2&run=run-3&run=run-4&run=run-5"));
        await tab.Click("#runs .unreadable summary");
        await tab.Shows("#runs .unreadable p", "run-6");
        await tab.Click("#stop");
        await tab.Shows("#array-state", "Stopped and safe");

        // A browser's own bars leave about 650 of a laptop's 768 lines.
        foreach (
            ViewPortOptions screen in new ViewPortOptions[]
            {
                new() { Width = 1366, Height = 650 },
                new() { Width = 820, Height = 1180 },
                new() { Width = 360, Height = 740 },
            }
        )
        {
            await tab.Page.SetViewportAsync(screen);
            await tab.Until(
                $"$('#plot canvas').width <= {screen.Width} && document.querySelectorAll('#compared li').length === 5"
            );
            await tab.Page.EvaluateExpressionAsync(
                "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
            );
            Assert.Empty(await tab.Page.EvaluateExpressionAsync<string[]>(Overflowing));
            Assert.True(
                await tab.Page.EvaluateExpressionAsync<bool>("result.scrollHeight <= result.clientHeight"),
                $"{screen.Width}"
            );
        }
    }
}
