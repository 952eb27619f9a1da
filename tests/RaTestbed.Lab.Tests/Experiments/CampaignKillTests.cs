using System.Diagnostics;
using System.Text.Json;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>Whole campaigns, in processes of their own.</summary>
public sealed class CampaignKillTests(ITestOutputHelper output)
{
    [Fact]
    public void A_killed_campaign_resumes_with_no_run_lost_or_doubled() => KillAndResume(scenes: 3, kills: 1);

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void Thirty_scenes_outlast_five_kills() => KillAndResume(scenes: 30, kills: 5);

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void Memory_does_not_grow_with_ten_times_as_many_scenes()
    {
        double few = PeakMegabytes(30);
        double many = PeakMegabytes(300);
        output.WriteLine($"Peak memory: {few:0} MB for 30 scenes, and {many:0} MB for 300.");
        Assert.InRange(many, 1, 1.2 * few);
    }

    private static double PeakMegabytes(int scenes)
    {
        using SmallRig rig = new();
        rig.WriteScenes(scenes);
        Process process = rig.Start("run --batch scenes.json --scheme ra,foa --open-loop --json");
        using Process watched = Process.GetProcessById(process.Id);
        Finished? finished = null;
        Task ended = Background.Start(() => finished = Tool.Finish(process, limitSeconds: 900));
        long peak = 0;
        try
        {
            for (; !ended.Wait(20); watched.Refresh())
                peak = Math.Max(peak, watched.PeakWorkingSet64);
        }
        catch (InvalidOperationException)
        {
            // It ended between two looks.
            ended.Wait();
        }

        Assert.Equal(2 * scenes, finished!.Json.GetProperty("runs").GetArrayLength());
        return peak / 1e6;
    }

    private void KillAndResume(int scenes, int kills)
    {
        const string Resume = "runs resume last --json";
        using SmallRig rig = new();
        double[] signals = rig.WriteScenes(scenes);
        int total = scenes * 2 * 3;
        HashSet<string> finishedBefore = [];
        for (int kill = 1; kill <= kills; kill++)
        {
            Process process = rig.Start(kill == 1 ? "run --batch scenes.json --scheme ra,foa --repeat 3" : Resume);
            while (rig.Store.CampaignRuns("campaign-1").Count < kill * total / (kills + 2))
                Assert.False(process.WaitForExit(30), "It ended before it could be killed.");
            process.Kill();
            Tool.Finish(process);
            Assert.Equal(JobStatus.Interrupted, rig.Store.Find("campaign-1")!.Status);
            finishedBefore.UnionWith(FinishedRuns());
        }

        Finished resumed = rig.Run(Resume);
        Assert.True(resumed.Status == 0, resumed.Errors);
        JsonElement[] runs = [.. resumed.Json.GetProperty("runs").EnumerateArray()];
        Assert.Equal(
            (
                from signal in signals
                from scheme in (string[])["ra", "foa"]
                from repeat in Enumerable.Range(1, 3)
                select $"{signal} {scheme} {repeat}"
            ).Order(),
            runs.Select(run =>
                    $"{run.GetProperty("scene").GetProperty("signals_deg")[0].GetDouble()} "
                    + $"{run.GetProperty("scheme")} {run.GetProperty("repeat")}"
                )
                .Order()
        );
        HashSet<string> counted = [.. runs.Select(run => run.GetProperty("id").GetString()!)];
        Assert.Equal(counted.Order(), FinishedRuns().Order());
        Assert.Superset(finishedBefore, counted);
        Assert.Equal(
            total,
            runs.Select(run => run.GetProperty("directions")[0].GetProperty("measured_db").GetDouble())
                .Distinct()
                .Count()
        );
        output.WriteLine(
            $"{kills} kills: {runs.Length} of {total} runs, each once and with its own noise. "
                + $"{runs.Count(run => run.GetProperty("incidents").GetArrayLength() > 0)} were continued midway."
        );

        IEnumerable<string> FinishedRuns() => rig.Store.Finished(RunJob.Definition).Select(run => run.Id);
    }
}
