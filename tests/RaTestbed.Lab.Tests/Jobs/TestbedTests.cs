using System.Text;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;
using RaTestbed.Simulation;

namespace RaTestbed.Lab.Tests;

public sealed class TestbedTests : IDisposable
{
    private readonly Chamber chamber = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => chamber.Dispose();

    [Fact]
    public void A_finished_run_leaves_its_beam_set_and_is_kept_with_its_rig_file()
    {
        Outcome run;
        using (Testbed testbed = chamber.Open())
            run = testbed.Run(Chamber.Run.Scene, Token);

        Assert.True(run.Passed && chamber.Array.SourceOn);
        Assert.Equal(chamber.Array.TrueGainDb(60), run.Directions.Single(gain => gain.IsSignal).MeasuredDb, 0.1);
        Assert.Equal(
            File.ReadAllText(chamber.Scratch.PathOf("rig.toml")),
            Encoding.UTF8.GetString(chamber.Store.Files(run.Id)[0].Content)
        );
        Assert.Contains(chamber.Store.Get(run.Id).Origin.Identities.Values, identity =>
            identity.Contains("Virtual power meter", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_direction_that_the_probe_reported_is_stored_and_exported_beside_the_commanded_one()
    {
        ((VirtualRotctld)chamber.Ports.Values.Single(port => port.Device is VirtualRotctld).Device).Habits = new()
        {
            ReportStepDeg = 1,
        };
        using Testbed testbed = chamber.Open();
        string id = testbed
            .Execute(new SweepJob(new SweepOptions(FromDeg: 60.25, ToDeg: 70.25, StepDeg: 10)), 1, Token)
            .Summary.Id;

        Assert.Equal([60, 70], chamber.Store.Readings(id).Select(reading => reading.Sensed!.ProbeDeg));
        string[][] csv = [.. Export(ExportFormat.Csv).Split("\r\n").Select(line => line.Split(','))];
        Assert.Equal("70", csv[2][Array.IndexOf(csv[0], "sensed_probe_deg")]);
        Assert.Contains("\"sensed_probe_deg\":60,\"sensed_rotations_deg\":[", Export(ExportFormat.Json));

        string Export(ExportFormat format)
        {
            using MemoryStream output = new();
            JobExport.Write(chamber.Store.Get(id), chamber.Store.Readings(id), format, output);
            return Encoding.UTF8.GetString(output.ToArray());
        }
    }

    [Fact]
    public void A_sweep_with_a_frozen_meter_does_not_finish()
    {
        chamber.Meter.Spoil = _ => "-4.0E+01";
        using Testbed testbed = chamber.Open();
        Assert.Contains("stale", Assert.ThrowsAny<Exception>(() => testbed.Execute(Chamber.Sweep, 1, Token)).Message);
        Assert.True(chamber.IsSafe);
    }

    [Fact]
    public void A_later_calibration_serves_later_runs_and_changes_no_earlier_one()
    {
        using Testbed testbed = chamber.Open();
        Outcome run = testbed.Run(Chamber.Run.Scene, Token);
        testbed.Calibrate(Token);

        Assert.True(chamber.IsSafe);
        Assert.Equal("calibration-3", testbed.Calibration().Id);
        Assert.Equal(run.ToJson(), new Outcome(chamber.Store.Get(run.Id)).ToJson());
    }

    [Fact]
    public void A_refused_calibration_leaves_the_old_one_in_use_and_a_failed_check_is_remembered()
    {
        using Testbed testbed = chamber.Open();
        chamber.Array.Faults = new() { DeadChannels = [1, 2, 3] };
        Assert.False(testbed.Calibrate(Token).Passed);
        Assert.Equal(("calibration-1", null), (testbed.Calibration().Id, testbed.Calibration().Problem));

        Assert.Equal(Verdict.Fail, testbed.Execute(new CheckJob(), 1, Token).Summary.Verdict);
        Assert.Contains("check-3 found", testbed.Calibration().Problem);
    }

    [Theory]
    [InlineData("spacing_wavelengths = 0.5", "spacing_wavelengths = 0.6", "calibration-1 no longer fits")]
    [InlineData("bits = 6", "bits = 5", "calibration-1 no longer fits")]
    [InlineData("settle_ms = 0", "settle_ms = 1", null)]
    [InlineData("\"chamber\"", "\"renamed\"", null)]
    [InlineData("127.0.0.1", "localhost", null)]
    public void Only_a_change_that_matters_voids_the_calibration(string from, string to, string? refusal)
    {
        chamber.EditRigFile(from, to);
        using Testbed testbed = chamber.Open();
        Exception? failure = Record.Exception(() => testbed.Check(Chamber.Run));
        Assert.StartsWith(refusal ?? "accepted", failure?.Message ?? "accepted");
    }

    [Fact]
    public void A_sweep_measures_the_beam_named_or_a_scene_or_the_latest_run_or_broadside()
    {
        using Testbed testbed = chamber.Open();
        Assert.Null(testbed.Check(Chamber.Sweep).BeamOf);
        RunResult first = testbed.Execute(Chamber.Run, 1, Token).RunResult();
        testbed.Execute(new RunJob(new RunOptions(new([100], []), OpenLoop: true)), 1, Token);

        Assert.Equal("run-3", testbed.Check(Chamber.Sweep).BeamOf);
        Assert.Null(testbed.Check(new SweepJob(new SweepOptions(Scene: new([70], [])))).BeamOf);
        Assert.Throws<InputException>(() => testbed.Check(Chamber.Sweep with { BeamOf = "calibration-1" }));
        StoredJob sweep = testbed.Execute(Chamber.Sweep with { BeamOf = "2" }, 1, Token);
        Assert.Equal(first.Beam.PhaseCodes, chamber.Store.Readings(sweep.Id).Last().Setting.Codes.Phases);
    }

    [Fact]
    public void Other_work_is_refused_during_a_job_and_a_stop_does_not_wait_for_it()
    {
        Testbed? testbed = null;
        Exception? refusal = null;
        bool safeMeanwhile = false;
        using Testbed opened = testbed = chamber.Open(what =>
        {
            if (what is not JobAdvanced { Step: ReadingTaken { Reading.Index: 7, Replayed: false } })
                return;

            // The job's thread is held here, as in a long solve.
            refusal = Record.Exception(() => testbed!.Move(new() { ProbeDeg = 10 }, CancellationToken.None));
            Thread stop = new(() => testbed!.Stop());
            stop.Start();
            safeMeanwhile = stop.Join(TimeSpan.FromSeconds(60)) && chamber.IsSafe;
        });

        Assert.Throws<StoppedException>(() => testbed.Execute(Chamber.Sweep, 1, Token));
        Assert.IsType<RigBusyException>(refusal);
        Assert.True(safeMeanwhile);
        Assert.Equal(JobStatus.Finished, testbed.Continue("last", Token).Summary.Status);
    }

    [Fact]
    public void A_retry_is_recorded_and_shows_in_the_devices_health()
    {
        using Testbed testbed = chamber.Open();
        chamber.Meter.Spoil = reading => chamber.Readings == 5 ? "9.91E37" : reading;
        StoredJob job = testbed.Execute(Chamber.Sweep, 1, Token);

        StoredIncident incident = Assert.Single(Chamber.Mishaps(job));
        Assert.Equal(4, incident.Readings);
        Assert.Equal(1, testbed.Health.Single(device => device.Name == incident.Device).Incidents);
        Assert.Empty(chamber.WrongReadings(job.Id));
    }

    [Fact]
    public void A_jog_with_one_bad_value_moves_nothing()
    {
        using Testbed testbed = chamber.Open();
        Jog good = new() { Elements = [3, 1], RotationsDeg = [20, -30] };
        Jog[] bad =
        [
            good with
            {
                PhaseCodes = [64],
            },
            good with
            {
                AttenuatorCodes = [-1],
            },
            good with
            {
                ProbeDeg = double.NaN,
            },
            good with
            {
                Elements = [1, 4],
            },
            good with
            {
                Elements = [1, 1],
            },
            good with
            {
                Elements = null,
            },
            good with
            {
                RotationsDeg = [20, 91],
            },
            good with
            {
                RotationsDeg = [],
            },
        ];
        Assert.All(bad, jog => Assert.Throws<InputException>(() => testbed.Move(jog, Token)));
        Assert.Equal([0, 0, 0], chamber.Array.Rotators.Select(axis => axis.MotorDeg));

        testbed.Move(good, Token);
        Assert.Equal([-30, 0, 20], chamber.Array.Rotators.Select(axis => axis.MotorDeg));
    }

    [Fact]
    public void The_time_left_follows_the_pace_of_new_readings_only()
    {
        Devices.VirtualTime time = new();
        ProgressMeter meter = new("sweep-1", SweepJob.Definition, time);
        meter.Follow(new StageStarted(new("sweep", "sweeping"), 100));
        for (int i = 0; i < 60; i++)
        {
            time.Advance(TimeSpan.FromSeconds(i < 50 ? 0.01 : 2), Token);
            meter.Follow(new ReadingTaken(Samples.Reading(i, new(1)), Replayed: i < 50));
        }

        Assert.Equal(80, meter.Now.RemainingS!.Value, 1e-6);
    }
}
