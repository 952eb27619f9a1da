using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>A clock that was wrong is played by changing the dates that it would have written.</summary>
public sealed class WrongClockTests : IDisposable
{
    private readonly Chamber chamber = new();

    public void Dispose() => chamber.Dispose();

    [Theory]
    [InlineData(2, -3)]
    [InlineData(1, 3)]
    public void The_last_calibration_in_sequence_is_used(int job, int days)
    {
        const string Columns = "kind, status, verdict, calibrates, started, ended, options, origin, revision, format";
        chamber.EditStore(
            $"INSERT INTO jobs ({Columns}) SELECT {Columns} FROM jobs; INSERT INTO results SELECT 2, json FROM results"
        );
        Redate(job, days);
        using Testbed testbed = chamber.Open();

        StoredJob sweep = testbed.Execute(Chamber.Sweep, 1, TestContext.Current.CancellationToken);

        Assert.Equal("calibration-2", sweep.Origin.CalibrationId);
    }

    [Fact]
    public void The_last_check_is_the_last_in_sequence()
    {
        Samples.Finished(chamber.Store, 1);
        Samples.Finished(chamber.Store, 1);
        Redate(2, 400);

        Assert.Equal(["check-3", "check-2"], chamber.Store.Finished(CheckJob.Definition).Select(check => check.Id));
    }

    private void Redate(int job, int days)
    {
        string date = Sql.Stamp(DateTimeOffset.UtcNow.AddDays(days));
        chamber.EditStore($"UPDATE jobs SET started = '{date}', ended = '{date}' WHERE number = {job}");
    }
}
