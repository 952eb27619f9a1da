using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class CalibrationTests
{
    private static readonly SimulationSettings Uncoupled = new() { NoiseDb = 0.1, Coupling = 0 };

    [Fact]
    public void Channels_and_rotators_are_found_within_their_uncertainties_and_the_budget()
    {
        Errors[] all = Bench.Seeds(8, seed =>
        {
            var bench = new Bench(Uncoupled with { Seed = seed }, Bench.Uniform(6));
            return Errors.Of(bench, bench.Calibrate());
        });

        Assert.All(all, errors => Assert.Equal((true, 0), (errors.Readings <= 150 * 6, errors.Findings)));
        Assert.InRange(Errors.Percentile95(all, "phase_deg"), 0, 1);
        Assert.InRange(Errors.Percentile95(all, "gain_db"), 0, 0.15);
        Assert.InRange(Errors.Percentile95(all, "zero_deg"), 0, 0.5);
        Assert.InRange(all[0].ByName.Keys.Average(name => Errors.Coverage(all, name)), 0.9, 0.99);
    }

    [Fact]
    public void With_coupling_the_errors_are_small_and_their_intervals_neither_narrow_nor_wide()
    {
        Errors[] all = Bench.Seeds(8, seed =>
        {
            var bench = new Bench(new SimulationSettings { NoiseDb = 0.1, Seed = seed }, Bench.Uniform(6));
            return Errors.Of(bench, bench.Calibrate());
        });

        Assert.InRange(Errors.Percentile95(all, "phase_deg"), 0, 8);
        Assert.InRange(Errors.Percentile95(all, "gain_db"), 0, 0.8);
        Assert.InRange(Errors.Percentile95(all, "zero_deg"), 0, 4);
        Assert.All(all[0].ByName.Keys, name => Assert.InRange(Errors.Ratio(all, name), 0.35, 1.4));
    }

    [Fact]
    public void A_small_bit_that_surely_does_a_little_is_not_called_stuck()
    {
        // On this seed the least bits of elements 6 and 10 turn by a tenth of their step.
        var bench = new Bench(Uncoupled with { Seed = 72 });
        var shifter = bench.Array.Channels[5].Shifter;

        Assert.InRange(Math.Abs(Units.PhaseDeg(shifter[1] / shifter[0])), 0, 1);
        Assert.Empty(bench.Calibrate().Findings);
    }

    [Fact]
    public void The_stronger_of_two_elements_is_told_by_their_attenuators()
    {
        var fits = Bench.Seeds(6, seed =>
        {
            var bench = new Bench(Uncoupled with { Seed = seed, CableLossDb = 3 }, Bench.Uniform(2));
            return Errors.Of(bench, bench.Calibrate());
        });
        Assert.All(fits, errors =>
            Assert.Equal((true, true, 0), (errors.Rms("gain_db") < 0.3, errors.Rms("zero_deg") < 0.8, errors.Findings))
        );
    }

    [Fact]
    public void A_servo_with_a_badly_wrong_zero_and_travel_is_corrected()
    {
        var bench = new Bench(Uncoupled with { RotatorZeroDeg = 12, RotatorScale = 0.12 }, Bench.Uniform(4));
        var array = new CalibratedArray(bench.Layout, bench.Calibrated());

        bench.Rig.Apply(
            new Setting(new Source(90), array.PoseFor([-50, 0, 20, 45]), new Codes(new int[4], new int[4])),
            TestContext.Current.CancellationToken
        );

        Assert.All(bench.Array.TrueRotationsDeg().Zip([-50, 0, 20, 45]), pair =>
            Assert.Equal(pair.Second, pair.First, 0.6)
        );
    }

    [Fact]
    public void A_pattern_unlike_the_rig_files_is_measured_and_reaches_the_optimizers_model()
    {
        // The true element is 85 degrees wide and not 65, which is 3.4 dB at 54 degrees.
        double[] angles = [.. Enumerable.Range(-180, 360).Select(angle => (double)angle)];
        ElementPattern wide = ElementPattern.Tabulated(
            angles,
            [.. angles.Select(angle => (Complex)Math.Pow(10, (8 - (12 * Math.Pow(angle / 85, 2))) / 20))]
        );
        var bench = new Bench(Uncoupled with { Pattern = wide }, Bench.Uniform(5));

        Element[] model = [.. new CalibratedArray(bench.Layout, bench.Calibrated()).Model.Elements];

        foreach (double angle in new double[] { -54, -20, 0, 35, 54 })
        {
            Assert.All(model, (element, n) =>
                Assert.Equal(
                    Units.Db(wide.Response(angle) * bench.Array.Channels[n].Cable),
                    Units.Db(element.Pattern.Response(angle)),
                    0.35
                )
            );
        }
    }

    [Fact]
    public void Noise_and_floor_are_measured_and_set_the_averaging()
    {
        var noisy = new Bench(Uncoupled with { NoiseDb = 0.5, FloorDbm = -70 }, Bench.Uniform(3));

        CalibrationResult result = noisy.Calibrate();

        ReceiverCalibration receiver = result.Calibration!.Receiver;
        Assert.Equal(0.5, receiver.NoiseDb.Value, 3 * receiver.NoiseDb.Uncertainty);
        Assert.Equal(-70, receiver.FloorDbm.Value, 3 * receiver.FloorDbm.Uncertainty);
        Assert.InRange(result.Readings, 2 * 150 * 3, 16 * 150 * 3);
        Assert.InRange(Errors.Of(noisy, result).Rms("gain_db"), 0, 0.2);
    }

    [Fact]
    public void Drift_is_tracked_and_taken_out()
    {
        var bench = new Bench(Uncoupled with { DriftDbPerHour = 60 }, Bench.Uniform(6));

        CalibrationResult result = bench.Calibrate();

        Assert.Equal(60 * bench.Rig.Time.GetElapsedTime(0).TotalHours, result.Calibration!.Receiver.DriftDb.Value, 0.3);
        Assert.InRange(Errors.Of(bench, result).Rms("gain_db"), 0, 0.2);
        Assert.InRange(Errors.Of(bench, result).Rms("zero_deg"), 0, 0.6);
    }

    [Theory]
    [InlineData(true, "only noise")]
    [InlineData(false, "misses fresh readings")]
    public void A_poor_fit_is_refused(bool sourceOff, string reason)
    {
        var bench = new Bench(sourceOff ? Uncoupled with { FloorDbm = -10 } : Uncoupled, Bench.Uniform(4));
        Experiment experiment = bench.Experiment(listener: what =>
        {
            if (what is StageStarted { Stage.Key: "validation" })
                bench.Array.Faults = new() { ChangedCables = [2] };
        });

        CalibrationResult result = Calibrator.Calibrate(experiment, new CalibrateOptions(), null);

        Assert.Equal((Verdict.Fail, null), (result.Verdict, result.Calibration));
        Assert.Contains(reason, result.Reasons[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Each_part_runs_alone_and_keeps_the_others()
    {
        var bench = new Bench(Uncoupled, Bench.Uniform(4));
        Assert.Throws<InputException>(() => bench.Calibrate(CalibrationParts.Rotators));
        Assert.Equal(0, bench.Rig.Time.GetTimestamp());

        Calibration channels = bench.Calibrate(CalibrationParts.Channels).Calibration!;
        Calibration rotators = bench.Calibrate(CalibrationParts.Rotators, channels).Calibration!;
        Calibration patterns = bench.Calibrate(CalibrationParts.Patterns, rotators).Calibration!;
        CalibrationResult receiver = bench.Calibrate(CalibrationParts.Receiver, patterns);

        Assert.Null(channels.Elements[1].Rotator);
        Assert.Equal(bench.Array.Rotators[1].ZeroDeg, rotators.Elements[1].Rotator!.ZeroDeg.Value, 0.5);
        Assert.Equal(
            (0, rotators.Elements[1].Rotator),
            (rotators.Elements[1].Pattern.Count, patterns.Elements[1].Rotator)
        );
        Assert.NotEmpty(patterns.Elements[1].Pattern);
        Assert.Equal(channels.Elements[1].ShifterErrors, receiver.Calibration!.Elements[1].ShifterErrors);
        Assert.Equal(patterns.Elements, receiver.Calibration.Elements);
        Assert.InRange(receiver.Readings, 1, 80);
    }

    [Fact]
    public void A_part_alone_is_refused_where_the_parts_that_it_would_keep_no_longer_hold()
    {
        var bench = new Bench(Uncoupled, Bench.Uniform(4));
        Calibration healthy = bench.Calibrated();

        bench.Array.Faults = new() { JammedRotators = [2] };
        CalibrationResult channels = bench.Calibrate(CalibrationParts.Channels, healthy);
        bench.Array.Faults = new() { DeadChannels = [2] };
        CalibrationResult receiver = bench.Calibrate(CalibrationParts.Receiver, healthy);

        Assert.Equal((null, null), (channels.Calibration, receiver.Calibration));
        Assert.Equal(
            (FindingKind.JammedRotator, 2),
            (channels.Findings[0].Kind, channels.Findings[0].Elements.Single())
        );
    }

    [Fact]
    public void Gains_are_relative_until_a_known_antenna_gives_the_reference()
    {
        var person = new Person();
        var bench = new Bench(
            Uncoupled with
            {
                IsotropicDbm = -38,
            },
            Bench.Uniform(4) with
            {
                IsotropicDbm = null,
            },
            person
        );
        person.Act = request =>
        {
            Assert.False(bench.Array.SourceOn);
            bench.Array.KnownAntennaDbi = request.StartsWith("Put the 9.5 dBi", StringComparison.Ordinal) ? 9.5 : null;
        };
        Calibration assumed = bench.Calibrated();

        Calibration known = Calibrator
            .Calibrate(bench.Experiment(), new CalibrateOptions(0, 9.5), assumed)
            .Calibration!;

        Assert.Equal(IsotropicSource.Assumed, assumed.Receiver.IsotropicSource);
        Assert.Equal(
            -38 + bench.Array.Channels.Average(channel => Units.Db(channel.Cable)),
            assumed.Receiver.IsotropicDbm.Value,
            0.1
        );
        Assert.Equal(-38, known.Receiver.IsotropicDbm.Value, 0.1);
        Assert.All(known.Elements, (element, n) =>
            Assert.Equal(Units.Db(bench.Array.Channels[n].Cable), element.GainDb.Value, 0.2)
        );
        Assert.Contains(bench.Run(assumed, new Scene([70], [])).Notices, notice => notice.Kind == "relative_gains");
        RunResult run = bench.Run(known, new Scene([70], []));
        Assert.Equal((0, Verdict.Pass), (run.Notices.Count, run.Verdict));
        Assert.Equal(bench.Array.TrueGainDb(70), run.Directions[0].MeasuredDb, 0.2);

        var stronger = new Bench(Uncoupled with { IsotropicDbm = -36 }, bench.Layout);
        Assert.Equal(
            IsotropicSource.KnownAntenna,
            bench.Calibrate(previous: known).Calibration!.Receiver.IsotropicSource
        );
        Assert.Equal(
            IsotropicSource.Assumed,
            stronger.Calibrate(CalibrationParts.Channels, known).Calibration!.Receiver.IsotropicSource
        );
    }

    [Fact]
    public void A_changed_frequency_or_trait_makes_a_calibration_unusable_and_says_which()
    {
        RigLayout layout = Bench.Uniform(2) with { Traits = new(new Trait("array.spacing_mm", "62")) };
        Calibration calibration = new Bench(Uncoupled, layout).Calibrated();

        Assert.Null(calibration.WhyUnusable(layout with { Name = "another name" }));
        Assert.Equal(
            "it was made at 2400 MHz, and the rig is at 2450 MHz",
            calibration.WhyUnusable(layout with { FrequencyHz = 2.45e9 })
        );
        Assert.Matches(
            "spacing_mm was .*62.* now .*70",
            calibration.WhyUnusable(layout with { Traits = new(new Trait("array.spacing_mm", "70")) })
        );
    }

    private sealed class Person : IOperator
    {
        public Action<string> Act { get; set; } = _ => { };

        public void Ask(string request, CancellationToken cancellation) => Act(request);
    }
}
