using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli.Tests;

public sealed class NoticeGroupTests
{
    [Fact]
    public void Notices_that_differ_in_their_figures_are_one_with_their_range()
    {
        NoticeGroup group = Assert.Single(Grouped(Notice.NearFloor([20, 160], -41.5), Notice.NearFloor([100], -41.5)));
        Assert.StartsWith("At between 20 and 160 degrees", group.Notice.Text);
        Assert.Equal(["run-1", "run-2"], group.JobIds);
        Assert.Equal(new Dictionary<string, object> { ["floor_db"] = -41.5 }, group.Notice.Values);
    }

    [Fact]
    public void Wording_decides_nothing()
    {
        Notice reworded = new(
            "below_model",
            Severity.Warning,
            "Es fehlen {below_db} dB.",
            new Dictionary<string, object> { ["below_db"] = 10.25 }
        );
        Assert.Equal(
            "Es fehlen between 9.5 and 10.25 dB.",
            Assert.Single(Grouped(Notice.BelowModel(9.5), reworded)).Notice.Text
        );

        // A user's routine may say what it likes.
        NoticeGroup[] lookalikes = Grouped(
            Notice.General("1 of 100 readings are outliers."),
            Notice.General("6 of 200 readings are outliers.")
        );
        Assert.Equal([Severity.Warning, Severity.Warning], lookalikes.Select(group => group.Notice.Severity));
    }

    [Fact]
    public void Those_about_other_things_stay_apart()
    {
        Assert.Equal(2, Grouped(Notice.BelowModel(4), Notice.AboveModel(4)).Length);
        Assert.Equal(2, Grouped(Notice.Backlash([1, 13], 3, 6), Notice.Backlash([1, 14], 3, 6)).Length);
        Assert.Equal(2, Grouped(Notice.UnconfirmedAngles(["probe"]), Notice.UnconfirmedAngles(["rotators"])).Length);
        Assert.Equal(2, Grouped(Notice.TurnedDown(3), Notice.TurnedDown(3).OfIdealModel()).Length);
    }

    [Fact]
    public void Two_faults_of_one_element_both_stay_and_a_fault_with_other_figures_is_the_same()
    {
        static Notice Stuck(string message) => Notice.Found("stuck_shifter_bit", [2], message);
        NoticeGroup[] groups = NoticeGroup.Of([
            new("run-1", [Stuck("Bit 1, by 11 degrees."), Stuck("Bit 4.")], 0, 10),
            new("run-2", [Stuck("Bit 1, by 12 degrees."), Stuck("Bit 4.")], 0, 10),
        ]);
        Assert.Equal(
            ["For example, in run-2: Bit 1, by 12 degrees.", "Bit 4."],
            groups.Select(group => group.Notice.Text)
        );
    }

    [Fact]
    public void Outliers_are_counted_against_all_screened_readings_and_only_a_job_with_many_is_in_doubt()
    {
        NoticeGroup[] groups = NoticeGroup.Of([
            new("run-1", [Notice.Outliers(1, 100)], 1, 100),
            new("run-2", [], 0, 700),
            new("run-3", [Notice.Outliers(30, 200)], 30, 200),
            new("run-4", [], null, 50),
        ]);
        Assert.Equal([Severity.Note, Severity.Warning], groups.Select(group => group.Notice.Severity));
        Assert.Equal(
            new Dictionary<string, object>
            {
                ["outliers"] = 31.0,
                ["readings"] = 1000.0,
                ["worst_percent"] = 15.0,
            },
            groups[0].Notice.Values
        );
        Assert.Equal(["run-3"], groups[1].JobIds);
    }

    private static NoticeGroup[] Grouped(Notice one, Notice other) =>
        NoticeGroup.Of([new("run-1", [one], 0, 100), new("run-2", [other], 0, 100)]);
}
