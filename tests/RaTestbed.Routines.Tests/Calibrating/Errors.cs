using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

/// <summary>
/// A calibration's errors against the simulator's hidden truth, each with the uncertainty that it claims.
/// </summary>
internal sealed record Errors(int Readings, int Findings, Dictionary<string, Estimate[]> ByName)
{
    public static Errors Of(Bench bench, CalibrationResult result)
    {
        Assert.NotNull(result.Calibration);
        IReadOnlyList<ElementCalibration> found = result.Calibration.Elements;
        SimulatedArray truth = bench.Array;
        Estimate[] Each(Func<int, Estimate> estimate, Func<int, double> value, int skip = 0) =>
            [
                .. Enumerable
                    .Range(0, found.Count)
                    .Skip(skip)
                    .Select(n => estimate(n) with { Value = Units.WrapDeg(estimate(n).Value - value(n)) }),
            ];
        Complex Shifter(int n, int code) => truth.Channels[n].Shifter[code] / bench.Layout.Channels[n].Shifter[code];
        Complex Attenuator(int n, int code) =>
            truth.Channels[n].Attenuator[code] / bench.Layout.Channels[n].Attenuator[code];
        return new Errors(
            result.Readings,
            result.Findings.Count,
            new()
            {
                ["phase_deg"] = Each(
                    n => found[n].PhaseDeg,
                    n => Units.PhaseDeg(truth.Channels[n].Cable / truth.Channels[0].Cable),
                    skip: 1
                ),
                ["gain_db"] = Each(n => found[n].GainDb, n => Units.Db(truth.Channels[n].Cable)),
                ["zero_deg"] = Each(n => found[n].Rotator!.ZeroDeg, n => truth.Rotators[n].ZeroDeg),
                ["scale"] = Each(n => found[n].Rotator!.Scale, n => truth.Rotators[n].Scale),
                ["backlash_deg"] = Each(
                    n => found[n].Rotator!.BacklashDeg,
                    n => truth.Rotators[n].BacklashDeg * truth.Rotators[n].Scale
                ),
                ["shifter_deg"] = Each(n => found[n].ShifterErrors[21].PhaseDeg, n => Units.PhaseDeg(Shifter(n, 21))),
                ["attenuator_db"] = Each(n => found[n].AttenuatorErrors[21].GainDb, n => Units.Db(Attenuator(n, 21))),
            }
        );
    }

    public static double Percentile95(IEnumerable<Errors> all, string name) =>
        all.Select(errors => errors.Rms(name)).Quantile(0.95);

    public static double Coverage(IEnumerable<Errors> all, string name) =>
        Tests.Coverage.Of(all.SelectMany(errors => errors.ByName[name]));

    /// <inheritdoc cref="Tests.Coverage.Ratio"/>
    public static double Ratio(IEnumerable<Errors> all, string name) =>
        Tests.Coverage.Ratio(all.SelectMany(errors => errors.ByName[name]));

    /// <summary>
    /// The textbook rotating-element method, for comparison: each shifter in turn goes round while the others stay at
    /// zero, a cosine is fitted to the power, and of its two roots the one with the element weaker than the rest is
    /// taken.
    /// </summary>
    public static Errors OfRotatingElements(Bench bench, int readings)
    {
        int count = bench.Layout.Count;
        int each = readings / count;
        var pose = new Geometry(Source.Broadside, new(new double[count]));
        Complex[] found =
        [
            .. Enumerable
                .Range(0, count)
                .Select(n =>
                {
                    int[] codes = [.. Enumerable.Range(0, each).Select(i => i * 64 / each)];
                    double[] powers =
                    [
                        .. codes.Select(code =>
                            Units.PowerOfDb(
                                bench
                                    .Rig.Measure(
                                        pose.With(
                                            new(
                                                [.. Enumerable.Range(0, count).Select(m => m == n ? code : 0)],
                                                new int[count]
                                            )
                                        ),
                                        CancellationToken.None
                                    )
                                    .LevelDbm
                            )
                        ),
                    ];
                    double[] fit = MathNet.Numerics.Fit.LinearCombination(
                        [.. codes.Select(code => code / 32.0)],
                        powers,
                        _ => 1,
                        double.CosPi,
                        double.SinPi
                    );
                    var cross = new Complex(fit[1], fit[2]) / 2;
                    double rest = Math.Sqrt(
                        (fit[0] + Math.Sqrt(Math.Max((fit[0] * fit[0]) - (4 * Units.Power(cross)), 0))) / 2
                    );
                    Complex own = cross / rest;
                    return own * Complex.FromPolarCoordinates(1, -(rest + own).Phase) / Units.AmplitudeOfDb(-45 + 8);
                }),
        ];
        Complex[] ratios = [.. found.Select((response, n) => response / bench.Array.Channels[n].Cable)];
        return new Errors(
            each * count,
            0,
            new()
            {
                ["phase_deg"] = [.. ratios.Skip(1).Select(ratio => new Estimate(Units.PhaseDeg(ratio / ratios[0]), 0))],
                ["gain_db"] = [.. ratios.Select(ratio => new Estimate(Units.Db(ratio), 0))],
            }
        );
    }

    public double Rms(string name) => ByName[name].Select(error => error.Value).RootMeanSquare();
}
