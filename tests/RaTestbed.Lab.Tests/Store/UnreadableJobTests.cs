using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

public sealed class UnreadableJobTests : IDisposable
{
    private readonly Chamber chamber = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => chamber.Dispose();

    [Theory]
    [InlineData("options = json_remove(options, '$.calibrate.parts')", "calibrate: parts is missing")]
    [InlineData("options = json_set(options, '$.calibrate.parts', 3)", "parts: number is the wrong kind")]
    [InlineData("options = '{'", "cannot be read")]
    [InlineData("origin = 'not json'", "names no rig")]
    [InlineData("kind = 'hologram'", "no job of the kind 'hologram'")]
    [InlineData("status = '1'", "'1' is unknown")]
    [InlineData("verdict = 'superb'", "'superb' is unknown")]
    [InlineData("started = 'yesterday'", "cannot be read")]
    public void It_is_named_with_its_fault_and_hides_no_other(string damage, string cause)
    {
        string sound = Samples.Finished(chamber.Store, 2);
        chamber.EditStore($"UPDATE jobs SET {damage} WHERE number = 1");

        JobList list = chamber.Store.List();
        Assert.Equal(sound, Assert.Single(list.Jobs).Id);
        Assert.Contains(cause, Assert.Single(list.Unreadable).Problem);
        Assert.Equal(["finished", "unreadable"], Documents.List(list).Select(job => (string?)job!["status"]));
        Assert.Contains(cause, Assert.Throws<InputException>(() => chamber.Store.Get("1")).Message);
        Assert.Equal(2, chamber.Store.Readings(sound).Count());
    }

    [Fact]
    public void No_stored_key_of_a_calibration_is_replaced_by_a_default()
    {
        JsonObject whole = JsonNode
            .Parse(CalibrationShapes.CalibrationShape.ToStored(chamber.Store.Calibration("calibration-1")))!
            .AsObject();
        string[] released =
        [
            "date",
            "rig",
            "frequency_hz",
            "traits",
            "receiver",
            "elements",
            "misfit",
            "table_error",
            "references",
            "findings",
        ];
        Assert.All(released, key =>
        {
            JsonObject part = whole.DeepClone().AsObject();
            Assert.True(part.Remove(key));
            Assert.Equal(
                $"{key} is missing",
                Assert
                    .Throws<FormatException>(() => CalibrationShapes.CalibrationShape.FromStored(part.ToJsonString()))
                    .Message
            );
        });
    }

    [Fact]
    public void An_unreadable_calibration_is_passed_over_with_a_warning_and_its_runs_still_open()
    {
        using Testbed testbed = chamber.Open();
        testbed.Calibrate(Token);
        string run = testbed.Run(Chamber.Run.Scene, Token).Id;
        chamber.EditStore("DELETE FROM results WHERE job = 2");

        Assert.Contains("calibration-2", (string?)Documents.Job(chamber.Store.Get(run))["calibration_problem"]);
        Outcome next = testbed.Run(Chamber.Run.Scene, Token);
        Assert.Equal("calibration-1", chamber.Store.Get(next.Id).Origin.CalibrationId);
        Assert.Contains(next.Warnings, warning => warning.StartsWith("calibration-2", StringComparison.Ordinal));
    }

    [Fact]
    public void A_sweep_does_not_take_an_older_beam_for_that_of_an_unreadable_run()
    {
        using Testbed testbed = chamber.Open();
        testbed.Run(Chamber.Run.Scene, Token);
        chamber.EditStore("UPDATE jobs SET origin = '{}' WHERE number = 2");
        Assert.Contains(
            "run-2, cannot be read",
            Assert.Throws<InputException>(() => testbed.Sweep(null, Token)).Message
        );
    }
}
