using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

/// <summary>What is not measured directly is stated no more surely than the simulator's true state allows.</summary>
public class HonestyTests
{
    private static readonly SimulationSettings Analyser = new() { Receiver = ReceiverKind.Analyser };

    [Fact]
    public void An_unchecked_beam_lies_within_its_forecast()
    {
        Scene[] scenes = [new([70], [Sector.At(110)], -30), new([125, 135], [Sector.At(45)], -20)];
        var beams = Bench
            .Seeds(3, seed =>
            {
                Bench bench = Bench.OrdinaryLab(seed, settings => settings with { Receiver = ReceiverKind.Analyser });
                var array = new CalibratedArray(bench.Layout, bench.Calibrated());
                return Array.ConvertAll(scenes, scene =>
                {
                    SteeredBeam steered = new SteeringDesigner(array).Codes(
                        scene,
                        new(new double[8]),
                        TestContext.Current.CancellationToken
                    );
                    Beam beam = steered.Beam;
                    bench.Rig.Apply(
                        new Setting(
                            new Source(90),
                            new Pose(beam.CommandedDeg),
                            new Codes(beam.PhaseCodes, beam.AttenuatorCodes)
                        ),
                        default
                    );
                    double errorDb = steered.MinGainDb - scene.SignalsDeg.Min(bench.Array.TrueGainDb);
                    double leakDb = bench.Array.TrueGainDb(scene.Interferers[0].FromDeg);
                    return new
                    {
                        Deviations = errorDb / steered.Forecast.GainUncertaintyDb,
                        OverBoundDb = leakDb - steered.Forecast.InterfererBoundDb!.Value,
                        OverPredictedDb = leakDb - steered.MaxInterfererDb!.Value,
                    };
                });
            })
            .SelectMany(each => each)
            .ToArray();

        Assert.InRange(beams.Select(beam => beam.Deviations).RootMeanSquare(), 0.4, 1.5);
        Assert.InRange(beams.Count(beam => beam.OverBoundDb > 0), 0, 1);
        Assert.InRange(beams.Average(beam => beam.OverBoundDb), -12, 0);
        Assert.True(beams.Average(beam => beam.OverPredictedDb) > 6, "The bare predictions should mislead here.");
    }

    [Fact]
    public void A_fixed_arrays_pointing_counts_by_the_slope_of_its_pattern()
    {
        var bench = new Bench(Analyser with { Coupling = 0.15 }, Bench.Uniform(6));
        Calibration calibration = bench.Calibrated();
        double zeroDeg = calibration.Elements.Select(element => element.Rotator!.ZeroDeg.Uncertainty).RootMeanSquare();

        RunResult held = bench.Run(calibration, new RunOptions(new Scene([30], [])) { Scheme = Scheme.Fixed });
        RunResult turned = bench.Run(calibration, new Scene([30], []));

        // The pattern falls by 12 (angle / 65)^2 dB, and six elements average their errors.
        double expectedDb = 24 * 60 / (65.0 * 65) * zeroDeg / Math.Sqrt(6);
        Assert.InRange(held.PointingUncertaintyDb!.Value / expectedDb, 0.6, 1.5);
        Assert.Contains(held.Reasons, reason => reason.Contains("knows broadside only", StringComparison.Ordinal));
        Assert.InRange(turned.RotationGainUncertaintyDb!.Value / expectedDb, 0.6, 1.6);
        Assert.Null(turned.PointingUncertaintyDb);
    }

    [Fact]
    public void The_price_of_a_margin_is_said()
    {
        var bench = new Bench(Analyser, Bench.Uniform(6) with { IsotropicUncertaintyDb = 1 });
        Calibration calibration = bench.Calibrated();

        // With an interferer on top of the signal, the gain is the cap less the margin: 2.5 times 12% in amplitude.
        RunResult run = bench.Run(calibration, new RunOptions(new Scene([90], [Sector.At(90)], 5)));

        double costDb = Assert.Single(run.Notices, notice => notice.Kind == "costly_nulls").Number("cost_db");
        Assert.Equal(5 - bench.Array.TrueGainDb(90), costDb, 0.2);
        Assert.Equal(-20 * Math.Log10(1 - (2.5 * 0.122)), costDb, 0.7);
    }

    [Fact]
    public void Coupling_does_not_make_zeros_seem_surer_than_they_are_even_on_patterns_measured_in_the_array()
    {
        double[][][] deviations = Bench.Seeds(2, seed =>
        {
            var bench = new Bench(Analyser with { Seed = seed }, Bench.Uniform(8));
            Calibration first = bench.Calibrated();
            PatternSurveyResult survey = PatternSurvey.Measure(bench.Experiment(), first, new([0], 0, 180, 6));
            RigLayout told = Bench.Uniform(8, (element, n) => element with { Pattern = Table(survey.Elements[n]) });
            using var rig = new Rig(told, bench.Rig.Parts, bench.Rig.Host);
            CalibrationResult second = Calibrator.Calibrate(
                new(rig, new Journal(), _ => { }, seed, TestContext.Current.CancellationToken),
                new(),
                null
            );
            Assert.Contains(second.Reasons, reason => reason.Contains("their mean", StringComparison.Ordinal));
            return new[] { Deviations(first), Deviations(second.Calibration!) };

            double[] Deviations(Calibration calibration) =>
                [
                    .. calibration.Elements.Zip(bench.Array.Rotators, (found, truth) =>
                        (found.Rotator!.ZeroDeg.Value - truth.ZeroDeg) / found.Rotator.ZeroDeg.Uncertainty
                    ),
                ];
        });

        Assert.InRange(deviations.SelectMany(pair => pair[0]).RootMeanSquare(), 0.4, 1.3);
        Assert.InRange(deviations.SelectMany(pair => pair[1]).RootMeanSquare(), 0.4, 1.5);

        static ElementPattern Table(EmbeddedPattern measured) =>
            ElementPattern.Tabulated(
                [.. measured.Points.Select(point => point.AngleDeg)],
                [.. measured.Points.Select(point => Units.Phasor(point.GainDbi.Value, point.PhaseDeg.Value))]
            );
    }
}
