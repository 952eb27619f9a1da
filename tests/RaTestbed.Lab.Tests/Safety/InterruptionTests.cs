using System.Diagnostics;
using System.Text.RegularExpressions;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>Real processes, ended in every way between a query and its reply.</summary>
public sealed class InterruptionTests : IDisposable
{
    private readonly Chamber chamber = new();

    public void Dispose() => chamber.Dispose();

    [Theory]
    [InlineData(Posix.Interrupt)]
    [InlineData(Posix.Terminate)]
    [InlineData(Posix.HangUp)]
    public void A_signal_leaves_the_rig_safe_and_the_job_resumable(int signal)
    {
        Finished ended = Tool.Finish(chamber.Start([.. Chamber.SweepWords, "--json"], 10, process =>
            {
                process.Send(signal);
                Background.Await(() => chamber.IsSafe);
            }));

        Assert.Equal(130, ended.Status);
        Assert.True(chamber.IsSafe);
        Assert.Contains("The rig is safe.", ended.Errors);
        Assert.Contains("ratestbed runs resume sweep-2", ended.Errors);
        Assert.Equal(
            ("interrupted", 9),
            (ended.Json.GetProperty("status").GetString(), ended.Json.GetProperty("readings").GetInt32())
        );
    }

    [Fact]
    public void A_second_ctrl_c_does_not_cut_the_safe_state_short()
    {
        Process process = chamber.Start(Chamber.SweepWords, 10, process =>
        {
            // The generator obeys only after two more signals.
            chamber.Ports["generator"].Heard = _ =>
            {
                chamber.Ports["generator"].Heard = null;
                process.Send(Posix.Interrupt);
                process.Send(Posix.Terminate);
                Thread.Sleep(200);
            };
            process.Send(Posix.Interrupt);
            Background.Await(() => chamber.IsSafe);
        });

        Finished ended = Tool.Finish(process);
        Assert.Equal(130, ended.Status);
        Assert.Contains("Already stopping", ended.Errors);
        Assert.Contains("The rig is safe.", ended.Errors);
    }

    [Fact]
    public void A_job_outlives_the_reader_of_its_output()
    {
        using Process process = chamber.Start(Chamber.SweepWords, 3, process =>
        {
            process.StandardOutput.Close();
            process.StandardError.Close();
        });

        Background.Await(() => process.HasExited);
        Assert.Equal((0, JobStatus.Finished), (process.ExitCode, chamber.Store.Get("sweep-2").Summary.Status));
    }

    [Fact]
    public void A_full_disk_ends_the_job_safe_and_loses_no_stored_reading()
    {
        Finished ended = Tool.Finish(chamber.Start(Chamber.SweepWords, 10, process => process.FillDisk()));

        Assert.Equal(3, ended.Status);
        Assert.True(chamber.IsSafe);
        Assert.Matches("store: .*runs.sqlite cannot be written .* The rig is safe.* runs resume sweep-2", ended.Errors);
        Assert.Equal(
            (JobStatus.Interrupted, 9),
            (chamber.Store.List().Jobs[0].Status, chamber.Store.List().Jobs[0].Readings)
        );
        Assert.Equal(0, chamber.Command("runs", "resume", "sweep-2").Status);
        Assert.Empty(chamber.WrongReadings("sweep-2"));
    }

    [Fact]
    public void A_finished_job_that_could_not_switch_the_RF_off_is_stored_as_a_danger()
    {
        int checkReadings;
        using (Testbed testbed = chamber.Open())
            checkReadings = testbed.Execute(new CheckJob(), 1, CancellationToken.None).Summary.Readings;
        using Testbed again = chamber.Open(news =>
        {
            if (news is JobAdvanced { Progress.Readings: var taken } && taken == checkReadings)
                chamber.Ports["generator"].Unplug();
        });

        StoredJob job = again.Execute(new CheckJob(), 1, CancellationToken.None);

        Notice danger = Assert.Single(chamber.Store.Get(job.Id).Notices, one => one.Severity == Severity.Danger);
        Assert.Equal("left_unsafe", danger.Kind);
        Assert.Contains("source", danger.Text);
    }

    [Fact]
    public void A_device_that_is_lost_is_named_and_the_others_are_made_safe()
    {
        Finished ended = Tool.Finish(chamber.Start(Chamber.SweepWords, 10, _ => chamber.Ports["board"].Unplug()));

        Assert.Equal(3, ended.Status);
        Assert.False(chamber.Array.SourceOn);
        Assert.Matches(
            "link board.*THE RIG IS NOT SAFE.*attenuators.* could not be made safe.*runs resume sweep-2",
            ended.Errors
        );
        Assert.Single(
            Regex.Matches(ended.Errors.Split("ratestbed: ")[^1], Regex.Escape(chamber.Ports["board"].Address))
        );
        Assert.Equal(JobStatus.Failed, chamber.Store.List().Jobs[0].Status);
    }
}
