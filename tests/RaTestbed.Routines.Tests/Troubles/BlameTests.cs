using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class BlameTests
{
    [Fact]
    public void Strong_coupling_is_not_taken_for_a_wiring_fault() =>
        Assert.All(
            Bench.Seeds(4, seed =>
                new Bench(
                    new SimulationSettings { Seed = seed, Coupling = 0.4 },
                    Bench.Uniform(2 + (3 * seed))
                ).Calibrate()
            ),
            result => Assert.Equal((Verdict.Pass, 0), (result.Verdict, result.Findings.Count))
        );

    [Fact]
    public void A_jam_under_strong_coupling_is_not_called_a_reversal_and_is_named_or_doubted() =>
        Assert.All(
            Bench.Seeds(3, seed => new Bench(
                    new SimulationSettings
                    {
                        Seed = seed,
                        Coupling = 0.4,
                        NoiseDb = 0.15,
                        Faults = new() { JammedRotators = [2] },
                    },
                    Bench.Uniform(4)
                ).Calibrate()),
            result =>
            {
                Assert.DoesNotContain(result.Findings, finding => finding.Kind != FindingKind.JammedRotator);
                Assert.True(result.Findings.Any(finding => finding.Elements is [2]) || AsksToWatch(result));
            }
        );

    [Fact]
    public void Healthy_Yagis_that_almost_touch_are_not_blamed_and_the_doubt_is_said()
    {
        CalibrationResult[] results = Bench.Seeds(4, seed =>
        {
            var wires = new FullWaveArray(WireAntenna.Yagi, [0, 0.5, 1, 1.5]);
            RigLayout layout = Bench.Uniform(4, (element, _) =>
                element with
                {
                    Pattern = wires.LonePattern,
                    MinDeg = -90,
                    MaxDeg = 90,
                }
            );
            return new Bench(new SimulationSettings { Seed = seed, Antennas = wires.Responses }, layout).Calibrate();
        });

        Assert.Empty(results.SelectMany(result => result.Findings));
        Assert.Contains(results, AsksToWatch);
    }

    [Fact]
    public void Noise_is_not_taken_for_drift_of_the_channels()
    {
        // On this seed the noise makes the level seem to drift by 0.7 dB.
        var settings = new SimulationSettings
        {
            Seed = 5,
            NoiseDb = 2,
            DriftDbPerHour = 0,
            DriftDegPerHour = 0,
        };

        CalibrationResult fit = new Bench(settings, Bench.Uniform(8)).Calibrate();

        Assert.InRange(fit.Calibration!.Conditions!.ChannelDrift, 0, 0.02);
        Assert.DoesNotContain("warm up", fit.Range!.Advice, StringComparison.Ordinal);
    }

    [Fact]
    public void Weights_that_point_elsewhere_are_not_blamed_on_the_reference()
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(4));

        // Four equal weights have a null at 60 degrees.
        RunResult run = bench.Run(
            bench.Calibrated(),
            new RunOptions(new Scene([60], [])) { Design = new(new double[4], [1, 1, 1, 1]) }
        );

        Assert.Contains(run.Notices, notice => notice.Kind == "outside_main_beam");
        Assert.DoesNotContain(run.Notices, notice => notice.Text.Contains("isotropic_dbm", StringComparison.Ordinal));
    }

    [Fact]
    public void Backlash_beyond_the_run_up_is_measured_named_and_taken_up()
    {
        var bench = new Bench(new SimulationSettings { Coupling = 0, BacklashDeg = 16 }, Bench.Uniform(5));

        CalibrationResult fit = bench.Calibrate();
        RunResult run = bench.Run(fit.Calibration!, new Scene([55], []));

        Assert.InRange(Errors.Of(bench, fit).Rms("backlash_deg"), 0, 0.5);
        Assert.Contains(fit.Reasons, reason => reason.Contains("approach_deg", StringComparison.Ordinal));
        Assert.DoesNotContain(fit.Reasons, reason => reason.Contains("coupling", StringComparison.OrdinalIgnoreCase));
        Assert.All(bench.Array.TrueRotationsDeg().Zip(run.Beam.RotationsDeg), pair =>
            Assert.Equal(pair.First, pair.Second, 0.6)
        );
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(3)]
    public void A_noisy_receiver_is_called_noisy_and_the_source_is_not_said_to_be_off(double noiseDb)
    {
        CalibrationResult result = new Bench(
            new SimulationSettings { NoiseDb = noiseDb },
            Bench.Uniform(4)
        ).Calibrate();

        Assert.Equal(Verdict.Pass, result.Verdict);
        Assert.Contains(result.Reasons, reason => reason.Contains("called for averaging", StringComparison.Ordinal));
    }

    [Fact]
    public void A_cap_under_the_floor_is_called_so_first()
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(5));

        RunResult run = bench.Run(bench.Calibrated(), new Scene([55], [Sector.At(120)], -70));

        Assert.NotEqual(Verdict.Pass, run.Verdict);
        Assert.StartsWith("The cap of -70 dB is under the receiver's floor", run.Reasons[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(-38, "above")]
    [InlineData(-51, "below")]
    public void A_gain_far_from_the_models_is_said_beside_the_verdict(double trueIsotropicDbm, string side)
    {
        var bench = new Bench(new SimulationSettings { IsotropicDbm = trueIsotropicDbm }, Bench.Uniform(5));

        CalibrationResult fit = bench.Calibrate();
        RunResult run = bench.Run(fit.Calibration!, new Scene([70], []));

        Assert.Contains(fit.Reasons, reason => reason.Contains("isotropic_dbm may be", StringComparison.Ordinal));
        Assert.Contains(run.Reasons, reason => reason.Contains($"dB {side} the ideal model", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1, 2, 3, 4, 5)]
    [InlineData(4, 5)]
    public void Attenuators_that_count_backward_are_named(params int[] elements)
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(5));
        CodeBank bank = bench.Rig.Parts.Attenuators[0];
        using var rig = new Rig(
            bench.Layout,
            bench.Rig.Parts with
            {
                Attenuators = [bank with { Device = new Backward(bank.Device, elements) }],
            },
            bench.Rig.Host
        );

        CalibrationResult result = Calibrator.Calibrate(
            new Experiment(rig, new Journal(), _ => { }, 1, TestContext.Current.CancellationToken),
            new CalibrateOptions(),
            null
        );

        Finding finding = Assert.Single(result.Findings);
        Assert.Equal((FindingKind.InvertedAttenuator, null), (finding.Kind, result.Calibration));
        Assert.Equal(elements, finding.Elements);
    }

    private sealed class Backward(ICodedChannels forward, int[] elements) : IAttenuators
    {
        public string Connect(CancellationToken cancellation) => "backward";

        public void SetCodes(IReadOnlyList<int?> codes, CancellationToken cancellation) =>
            forward.SetCodes([.. codes.Select((code, n) => elements.Contains(n + 1) ? 63 - code : code)], cancellation);
    }

    private static bool AsksToWatch(CalibrationResult result) =>
        result.Reasons.Any(reason => reason.Contains("Watch each turn", StringComparison.Ordinal));
}
