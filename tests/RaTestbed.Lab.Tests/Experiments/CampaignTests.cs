using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

/// <summary>What a campaign does by itself when nobody is there.</summary>
public sealed class CampaignTests
{
    private static readonly Scene[] Scenes = [new([70], []), new([110], [])];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Scenes_go_by_direction_and_a_steady_drift_favours_no_scheme_or_method()
    {
        CampaignPlan plan = new(
            [new(new([120], [])), new(new([30, 50], [])), new(new([80], []))],
            [Scheme.Rotatable, Scheme.Fixed],
            ["best", "paper"],
            2
        );
        PlannedRun[] runs = [.. plan.Runs()];
        Assert.Equal(
            [2, 3, 1],
            runs.Chunk(8).Select(scene => scene.Select(run => run.SceneNumber).Distinct().Single())
        );
        Assert.All(runs.Chunk(8), scene =>
        {
            var turns = scene.GroupBy(run => run.Job.Scheme + run.Job.Method, run => run.Place).ToList();
            Assert.Equal(4, turns.Count);
            Assert.Single(turns.Select(places => places.Sum()).Distinct());
        });
    }

    [Fact]
    public void A_run_that_finds_the_rig_changed_is_made_again_with_a_new_calibration()
    {
        using SmallRig rig = new();
        Testbed? opened = null;
        using Testbed testbed = opened = rig.Open(news =>
        {
            if (news is JobEnded { Job.Id: "run-3" })
                ChangeCable(opened!);
        });
        Outcome campaign = testbed.RunCampaign(Scenes, new(), Cancellation);

        Assert.Equal(["run-3", "run-6"], campaign.Runs);
        Assert.Equal(
            ["calibration-2", "calibration-5"],
            campaign.Runs.Select(id => rig.Store.Get(id).Origin.CalibrationId)
        );
        Assert.Contains(campaign.Warnings, warning => warning.Contains("2 calibrations"));
        Assert.False(testbed.Loaded.SimulatedArray!.SourceOn);
    }

    [Fact]
    public void A_stopped_run_that_the_rig_has_drifted_from_is_begun_afresh_and_counted_once()
    {
        using SmallRig rig = new();
        Testbed? opened = null;
        using Testbed testbed = opened = rig.Open(news =>
        {
            if (
                news is JobAdvanced { Progress: { Id: "run-4", Readings: 20 }, Step: ReadingTaken }
                && rig.Store.Get("4").Incidents.Count == 0
            )
            {
                opened!.Stop();
            }
        });
        Exception stop = Assert.ThrowsAny<OperationCanceledException>(() =>
            testbed.RunCampaign(Scenes, new(), Cancellation)
        );
        Assert.Contains("runs resume campaign-1", stop.Message);
        ChangeCable(testbed);

        Outcome campaign = testbed.Resume("last", null, Cancellation);
        Assert.Equal("campaign-1", campaign.Id);
        Assert.Equal(2, campaign.Runs.Count);
        Assert.DoesNotContain("run-4", campaign.Runs);
        Assert.Contains(rig.Store.Get(campaign.Id).Incidents, incident =>
            incident.What.Contains("run-4 cannot be continued")
        );
        Assert.Throws<InputException>(() => testbed.Resume("run-4", null, Cancellation));
    }

    [Fact]
    public void Faults_in_one_scene_do_not_end_a_campaign_but_faults_in_every_scene_do()
    {
        using SmallRig rig = new();
        Func<double, bool> faulty = signalDeg => signalDeg == 70;
        Scene? scene = null;
        using Testbed testbed = rig.Open(news =>
        {
            scene = news is JobStarted started ? started.Options.Scene : scene;
            if (news is JobAdvanced { Step: ReadingTaken } && scene is not null && faulty(scene.SignalsDeg[0]))
                throw new DeviceException("probe", "It has stalled.");
        });
        Outcome campaign = testbed.RunCampaign(Scenes, new() { Repeats = 3, OpenLoop = true }, Cancellation);
        Assert.Equal(Verdict.Fail, campaign.Verdict);
        Assert.Equal([110, 110, 110], campaign.Runs.Select(id => testbed.Recall(id).Directions[0].AngleDeg));
        Assert.Contains("not finished: 3", campaign.Reasons[0]);

        faulty = _ => true;
        Scene[] four = [.. Scenes, new([80], []), new([90], [])];
        Assert.Throws<DeviceException>(() => testbed.RunCampaign(four, new() { OpenLoop = true }, Cancellation));
        faulty = _ => false;
        Assert.Equal(4, testbed.Resume("last", null, Cancellation).Runs.Count);
    }

    [Fact]
    public void Separate_commands_have_fresh_noise_and_an_empty_folder_is_repeatable()
    {
        using SmallRig one = new();
        using SmallRig other = new();
        double[] gainsDb = [GainDb(one), GainDb(one), GainDb(one)];
        Assert.Equal(3, gainsDb.Distinct().Count());
        Assert.InRange(gainsDb.Max() - gainsDb.Min(), 0, 0.5);
        Assert.Equal(gainsDb[0], GainDb(other));

        static double GainDb(SmallRig rig)
        {
            using Testbed testbed = rig.Open();
            return testbed.Run(Scenes[0], new() { OpenLoop = true }, Cancellation).Directions[0].MeasuredDb;
        }
    }

    [Theory]
    [InlineData("""[{"signals": 60}, {"signals": 5}]""", "", "scenes.json, scene 2: The probe cannot reach")]
    [InlineData("""[{"signals": 60}, {"signals": 70, "elements": 8}]""", "", "scene 2: it is for 8 elements")]
    [InlineData("[]", "", "has no scenes")]
    [InlineData("""[{"signals": 60}]""", " --scheme ra,ia", "isotropic")]
    [InlineData("""[{"signals": 60}]""", " --repeat 2000000000", "the limit is 10000")]
    public void Bad_input_anywhere_is_refused_before_anything_is_stored(string scenes, string more, string message)
    {
        using SmallRig rig = new();
        rig.Scratch.Write("scenes.json", scenes);
        Finished refused = rig.Run($"run --batch scenes.json{more}");
        Assert.Equal(2, refused.Status);
        Assert.Contains(message, refused.Errors);
        Assert.False(Directory.Exists(rig.Store.Folder));
    }

    [Fact]
    public void A_rehearsal_estimates_the_whole_campaign_and_stores_nothing()
    {
        using SmallRig rig = new();
        using Testbed testbed = rig.Open();
        CampaignJob job = new(new([.. Scenes.Select(scene => new CampaignScene(scene))], [Scheme.Fixed], ["best"], 3));
        Rehearsal rehearsal = testbed.Rehearse(job, 1, Cancellation);
        Assert.False(Directory.Exists(rig.Store.Folder));
        string id = testbed.Execute(job, 1, Cancellation).Id;
        double readings = rig.Store.CampaignRuns(id).Sum(run => rig.Store.Find(run)!.Readings);
        Assert.InRange(rehearsal.Readings / readings, 0.7, 1.4);
    }

    private static void ChangeCable(Testbed testbed) =>
        testbed.Loaded.SimulatedArray!.Faults = new() { ChangedCables = [2] };
}
