using System.Text;
using System.Text.RegularExpressions;
using RaTestbed.Cli;
using RaTestbed.Files;

namespace RaTestbed.Web.Tests;

/// <summary>What the console shows of a rig that transmits, falls silent or does not obey.</summary>
public sealed class AlarmBrowserTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task Devices_that_cannot_be_stopped_give_one_alarm_with_each_cure_once()
    {
        using ServedRig devices = new(RigSource.OfText(Rigs.Small()), TimeProvider.System);
        string[] links = ["board", "probe", "generator"];
        foreach (string link in links)
            devices.Document.Link(link)["reconnect_ms"] = 0L;
        using Served served = new(Encoding.UTF8.GetString(devices.Document.ToBytes()));
        await using Tab tab = await browser.Open(served.Link);
        foreach (string link in links)
            devices.Ports[link].Unplug();

        // First a move finds the fault, and then a stop finds it again.
        await served.TryPost("move", """{"rotation_deg": 5}""");
        await ShowsOneAlarm();
        await tab.Click("#stop");
        await tab.Until("$('#stop').ariaBusy === 'false'");
        await ShowsOneAlarm();

        foreach (string link in links)
            devices.Ports[link].Plug();
        await tab.Click("#stop-again");
        await tab.Shows("#array-state", "Stopped and safe");
        Assert.DoesNotContain("NOT SAFE", await tab.Text("body"));

        async Task ShowsOneAlarm()
        {
            await tab.Shows("#alarm", "THE RIG IS NOT SAFE");
            await tab.Until("[...document.querySelectorAll('.banner')].filter((one) => !one.hidden).length === 1");
            string page = await tab.Text("body");
            Assert.All(
                ["otators 1-4", "ttenuators 1-4", "ource", "Plug the device in", "Start the instrument"],
                words => Assert.Equal((words, 1), (words, Regex.Count(page, words)))
            );
            Assert.Matches("(?s)off by hand.*Afterwards, to regain control: Start the instrument", page);
            Assert.DoesNotContain("is safe", page);
        }
    }

    [Fact]
    public async Task The_RF_may_be_on_until_the_server_has_switched_it()
    {
        using ServedRig devices = new(RigSource.OfText(Rigs.Small()), TimeProvider.System);
        using Served served = new(Encoding.UTF8.GetString(devices.Document.ToBytes()));
        await using Tab tab = await browser.Open(served.Link);
        await tab.Shows("#array-state", "RF may be on");
        Assert.False((bool)(await served.Post("move", """{"rotation_deg": 5}"""))["source_known"]!);

        await served.Post("move", """{"source_on": true}""");
        await tab.Shows("#array-state", "RF on");
        await served.Post("move", """{"source_on": false}""");
        await tab.Until("$('#array-state').textContent === ''");

        await served.Post("stop");
        Assert.True((bool)(await served.Post("move", """{"rotation_deg": 0}"""))["source_known"]!);
    }

    [Fact]
    public async Task RF_on_is_not_green_and_a_reading_is_stale_while_the_next_is_overdue()
    {
        using Served served = new(Rigs.WithManualProbe);
        await using Tab tab = await browser.Open(served.Link);
        await tab.Click("#watch");
        await tab.Shows("#array-state", "RF on");
        await tab.Until(
            @"(([red, green]) => +red > +green)(getComputedStyle($('#array-state')).backgroundColor.match(/\d+/g))"
        );
        await tab.Until("$('#reading').className === ''");

        // No reading is taken while the rig waits for a person.
        Task move = served.Post("move", """{"probe_deg": 40}""");
        await tab.Shows("#power-age", "s old");
        await tab.Click("#request-done");
        await move;
        await tab.Until("$('#reading').className === ''");

        served.End();
        await tab.Until("$('#reading').className !== ''");
    }

    [Fact]
    public async Task A_stop_does_not_call_a_rig_safe_whose_transmitter_is_switched_by_hand()
    {
        using Served served = new(
            Rigs.WithManualProbe.Replace("[source]\ndriver = 'sim'\n", "", StringComparison.Ordinal)
        );
        await using Tab tab = await browser.Open(served.Link);
        await tab.Click("#stop");
        await tab.Shows("#alarm", "switch it off by hand");
        Assert.DoesNotMatch("(is|and) safe", await tab.Text("body"));
    }
}
