using RaTestbed.Devices;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

public sealed class LostStoreTests : IDisposable
{
    private readonly Chamber chamber = new();

    private string Rescued => $"{chamber.Store.Folder}-rescued-1";

    public void Dispose() => chamber.Dispose();

    [Theory]
    [InlineData("folder deleted")]
    [InlineData("folder moved")]
    [InlineData("file deleted")]
    [InlineData("log deleted")]
    [InlineData("file replaced")]
    public void The_job_ends_at_that_reading_and_can_be_resumed_from_a_copy(string how)
    {
        string other = OtherStore();
        Action change = how switch
        {
            "folder deleted" => () => Directory.Delete(chamber.Store.Folder, recursive: true),
            "folder moved" => () => Directory.Move(chamber.Store.Folder, chamber.Scratch.PathOf("archive")),
            "file deleted" => () => File.Delete(chamber.StorePath),
            "log deleted" => () => File.Delete($"{chamber.StorePath}-wal"),
            _ => () => File.Move(other, chamber.StorePath, overwrite: true),
        };

        Finished ended = Tool.Finish(chamber.Start(Chamber.SweepWords, 6, _ => change()));

        Assert.Equal((3, 6, true), (ended.Status, chamber.Readings, chamber.IsSafe));
        Assert.Contains("deleted, moved or replaced", ended.Errors);
        Assert.Contains($"runs resume sweep-2 --data {Rescued}", ended.Errors);
        Assert.Equal(6, new RunStore(Rescued).Readings("sweep-2").Count());
        if (how == "file replaced")
            AssertIsTheOtherStore();
        if (how == "folder deleted")
            Assert.Equal(0, chamber.Command("runs", "resume", "sweep-2", "--data", Rescued).Status);
    }

    [Fact]
    public void A_store_that_is_copied_over_is_left_whole_and_the_readings_go_to_a_table()
    {
        byte[] other = File.ReadAllBytes(OtherStore());

        Finished ended = Tool.Finish(
            chamber.Start(Chamber.SweepWords, 6, _ => File.WriteAllBytes(chamber.StorePath, other))
        );

        string table = Path.Combine(Rescued, "sweep-2.csv");
        Assert.Equal((3, true), (ended.Status, chamber.IsSafe));
        Assert.Contains(table, ended.Errors);
        Assert.Equal(1 + 6, File.ReadAllLines(table).Length);
        AssertIsTheOtherStore();
    }

    [Fact]
    public void A_campaign_ends_too_and_names_one_copy()
    {
        chamber.OnReading = count =>
        {
            if (count == 6)
                Directory.Delete(chamber.Store.Folder, recursive: true);
        };
        using Testbed testbed = chamber.Open();

        DeviceException loss = Assert.Throws<DeviceException>(() =>
            testbed.RunCampaign([Chamber.Run.Options.Scene], new(), TestContext.Current.CancellationToken)
        );

        Assert.Contains($"runs resume campaign-2 --data {Rescued}", loss.Message);
        Assert.Equal(6, new RunStore(Rescued).Readings("run-3").Count());
        Assert.Equal([Rescued], Directory.GetDirectories(chamber.Scratch.Folder));
    }

    [Fact]
    public void Another_controllers_jobs_are_no_loss()
    {
        using JobRecorder mine = chamber.Store.Begin(new CheckJob(), Samples.Origin, []);
        mine.Append(Samples.Reading(0, new(1)));
        long before = new FileInfo(chamber.StorePath).Length;

        Samples.Finished(chamber.Store, 100);
        mine.Append(Samples.Reading(1, new(1)));

        Assert.NotEqual(before, new FileInfo(chamber.StorePath).Length);
        Assert.Equal(2, chamber.Store.Readings(mine.Id).Count());
    }

    [Fact]
    public void A_server_notices_between_jobs()
    {
        string other = OtherStore();
        using Testbed testbed = chamber.Open();
        testbed.Connect(TestContext.Current.CancellationToken);
        testbed.Execute(Chamber.Sweep, 1, TestContext.Current.CancellationToken);

        File.Move(other, chamber.StorePath, overwrite: true);

        Background.Await(() => testbed.Health.Any(device => device.Condition == DeviceCondition.Fault));
        Assert.Contains("sweep-2 is no longer in it", testbed.Health.Single(device => device.Name == "store").Problem);
    }

    private string OtherStore()
    {
        RunStore other = new(chamber.Scratch.PathOf("other"));
        Samples.Finished(other, 3);
        return other.FilePath;
    }

    private void AssertIsTheOtherStore()
    {
        chamber.Store.Prepare();
        JobSummary only = Assert.Single(chamber.Store.List().Jobs);
        Assert.Equal(("check-1", 3), (only.Id, only.Readings));
    }
}
