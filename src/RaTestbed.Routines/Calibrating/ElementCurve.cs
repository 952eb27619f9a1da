using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// The sizes of what the model of lone elements leaves out. The poses choose them, by their likelihood.
/// </summary>
/// <param name="Coupling">Field from the neighbours, as a share of an element's peak.</param>
/// <param name="EvenLevel">
/// The pattern's departure from the rig file's that is the same to both sides, in nepers.
/// </param>
/// <param name="OddLevel">The lopsided departure. It can imitate an error of zero, so it is sized by itself.</param>
/// <param name="PatternPhase">The departure of the pattern's phase, in radians.</param>
internal readonly record struct Leeway(double Coupling, double EvenLevel, double OddLevel, double PatternPhase);

/// <summary>
/// One element's level and phase over the poses, as a Gaussian process: ln h = ln channel + ln pattern(psi - 90 - (zero
/// + scale x command + backlash)) + departure(angle off boresight) + coupling(pose). Coupling is smooth over poses, so
/// it does not average away, and it widens the uncertainty of all that it can imitate.
/// </summary>
internal sealed class ElementCurve
{
    private const double PatternWidthDeg = 40;
    private const double CouplingWidthDeg = 45;
    private const double CouplingWidthCosine = 0.5;
    private const double UnknownLog = 3;

    private readonly Element element;
    private readonly int index;
    private readonly IReadOnlyList<PoseReading> poses;
    private readonly IReadOnlyList<PatternSample> knownPattern;
    private readonly Estimate[] prior;
    private readonly double[] mechanics;
    private readonly (double Level, double Phase)[] noise;
    private readonly double[,] nearness;
    private readonly (double Mechanics, double Same, double Opposite)[,] pairs;
    private double[] offDeg = [];
    private double[] levels = [];
    private double[] weakness = [];
    private double[][] slopes = [];
    private Complex[] modelled = [];

    /// <param name="element">The element as the rig file has it.</param>
    /// <param name="index">Its place in the array.</param>
    /// <param name="poses">The responses at each pose, home first.</param>
    /// <param name="noiseScale">What the poses' residuals say their uncertainties must be multiplied by.</param>
    /// <param name="prior">Zero, scale and backlash, as known before.</param>
    /// <param name="knownPattern">A measured pattern to keep.</param>
    public ElementCurve(
        Element element,
        int index,
        IReadOnlyList<PoseReading> poses,
        double noiseScale,
        Estimate[] prior,
        IReadOnlyList<PatternSample> knownPattern
    )
    {
        this.element = element;
        this.index = index;
        this.poses = poses;
        this.prior = prior;
        this.knownPattern = knownPattern;
        mechanics = [.. prior.Select(estimate => estimate.Value)];
        noise =
        [
            .. poses
                .Select(reading => reading.Fit.LogUncertainty(index))
                .Select(pair => (noiseScale * pair.Level, noiseScale * pair.Phase)),
        ];
        pairs = new (double, double, double)[poses.Count, poses.Count];
        nearness = new double[poses.Count, poses.Count];
        for (int p = 0; p < poses.Count; p++)
        {
            for (int q = 0; q < poses.Count; q++)
            {
                double turned = Enumerable
                    .Range(index - 1, 3)
                    .Where(n => n >= 0 && n < poses[p].Pose.RotationsDeg.Count)
                    .Average(n =>
                        Math.Pow((poses[p].Pose.RotationsDeg[n] - poses[q].Pose.RotationsDeg[n]) / CouplingWidthDeg, 2)
                    );
                double moved =
                    (double.CosPi(poses[p].Pose.ProbeDeg / 180) - double.CosPi(poses[q].Pose.ProbeDeg / 180))
                    / CouplingWidthCosine;
                nearness[p, q] = Math.Exp(-0.5 * (turned + (moved * moved))) + (p == q ? 0.01 : 0);
            }
        }

        Linearize();
        Phases = new double[poses.Count];
    }

    /// <summary>
    /// Each pose's phase less the model's and less the home pose's, once the poses' common phases are taken off.
    /// </summary>
    public double[] Phases { get; }

    public double HomePhase => (poses[0].Fit.Responses[index] / modelled[0]).Phase;

    /// <summary>The angles off boresight that the poses reached.</summary>
    public (double From, double To) ReachDeg => (offDeg.Min(), offDeg.Max());

    /// <summary>
    /// The pose's phase less the model's and the home pose's, as a phasor that is longer where it is better known.
    /// </summary>
    public Complex Turn(int pose) =>
        Complex.FromPolarCoordinates(
            1 / Math.Pow(weakness[pose], 2),
            (poses[pose].Fit.Responses[index] / modelled[pose]).Phase - HomePhase
        );

    public GaussianFit LevelFit(Leeway leeway) =>
        new(levels, (p, q) =>
            pairs[p, q].Mechanics
            + LevelPattern(leeway, pairs[p, q].Same, pairs[p, q].Opposite)
            + Shared(leeway, p, q)
            + (p == q ? noise[p].Level * noise[p].Level : 0)
        );

    public GaussianFit PhaseFit(Leeway leeway) =>
        new(Phases, (p, q) =>
            (leeway.PatternPhase * leeway.PatternPhase * pairs[p, q].Same)
            + Shared(leeway, p, q)
            + (p == q ? noise[p].Phase * noise[p].Phase : 0)
        );

    /// <summary>Zero, scale and backlash.</summary>
    public Estimate[] Mechanics(Leeway leeway)
    {
        GaussianFit fit = LevelFit(leeway);
        return
        [
            .. prior.Select(
                (before, k) =>
                {
                    double variance = before.Uncertainty * before.Uncertainty;
                    (double change, double deviation) = fit.Infer(p => slopes[p][k] * variance, variance);
                    return new Estimate(before.Value + change, deviation);
                }
            ),
        ];
    }

    /// <summary>One Gauss-Newton step on the mechanics.</summary>
    public void Step(Leeway leeway)
    {
        Mechanics(leeway).Select(estimate => estimate.Value).ToArray().CopyTo(mechanics, 0);
        Linearize();
    }

    /// <summary>The channel: ln of its amplitude in root milliwatts, and its phase in radians.</summary>
    public (Estimate Level, Estimate Phase) Channel(Leeway leeway)
    {
        (double level, double levelDeviation) = LevelFit(leeway)
            .Infer(_ => UnknownLog * UnknownLog, UnknownLog * UnknownLog);
        (double phase, double phaseDeviation) = PhaseFit(leeway)
            .Infer(_ => UnknownLog * UnknownLog, UnknownLog * UnknownLog);
        return (new Estimate(level + HomeLevel, levelDeviation), new Estimate(phase + HomePhase, phaseDeviation));
    }

    /// <summary>Gives the pattern's departure at any angle off boresight, in nepers and radians.</summary>
    public Func<double, (Estimate Level, Estimate Phase)> Departure(Leeway leeway)
    {
        GaussianFit levelFit = LevelFit(leeway);
        GaussianFit phaseFit = PhaseFit(leeway);
        return angle =>
        {
            (double level, double levelDeviation) = levelFit.Infer(p => Level(offDeg[p]), Level(angle));
            (double phase, double phaseDeviation) = phaseFit.Infer(p => Phase(offDeg[p]), Phase(angle));
            return (new Estimate(level, levelDeviation), new Estimate(phase, phaseDeviation));

            double Level(double other) => LevelPattern(leeway, Pinned(other, angle), Pinned(other, -angle));

            double Phase(double other) => leeway.PatternPhase * leeway.PatternPhase * Pinned(other, angle);
        };
    }

    /// <summary>What the fitted model, without coupling, expects of <see cref="Phases"/>.</summary>
    public double[] ExpectedPhases(Leeway leeway)
    {
        GaussianFit fit = PhaseFit(leeway);
        return
        [
            .. offDeg.Select(
                (_, q) =>
                    fit.Infer(
                        p => (UnknownLog * UnknownLog) + (leeway.PatternPhase * leeway.PatternPhase * pairs[p, q].Same),
                        0
                    ).Mean
            ),
        ];
    }

    /// <summary>
    /// The mean square of measured less modelled field, beyond the noise, as a share of the element's peak power.
    /// </summary>
    public double SquaredMisfit(Leeway leeway)
    {
        double level = Channel(leeway).Level.Value;
        double[] phases = ExpectedPhases(leeway);
        var departure = Departure(leeway);
        return Enumerable
                .Range(0, poses.Count)
                .Average(p =>
                {
                    double measured = poses[p].Fit.Responses[index].Magnitude / Math.Exp(level);
                    Complex error =
                        Complex.FromPolarCoordinates(measured, Phases[p] - phases[p])
                        - (modelled[p].Magnitude * Math.Exp(departure(offDeg[p]).Level.Value));
                    return Units.Power(error)
                        - (measured * measured * (Math.Pow(noise[p].Level, 2) + Math.Pow(noise[p].Phase, 2)));
                }) / Units.PowerOfDb(element.Pattern.PeakGainDbi);
    }

    private double HomeLevel =>
        Math.Log(poses[0].Fit.Responses[index].Magnitude / Units.AmplitudeOfDb(element.Pattern.PeakGainDbi));

    // Both departures are nothing on boresight, which is what defines the channel's gain and phase.
    private static double Pinned(double a, double b) => Bell(a - b) - Bell(a) - Bell(b) + 1;

    private static double Bell(double degrees) =>
        Math.Exp(-0.5 * degrees * degrees / (PatternWidthDeg * PatternWidthDeg));

    private static double LevelPattern(Leeway leeway, double same, double opposite) =>
        (
            (leeway.EvenLevel * leeway.EvenLevel * (same + opposite))
            + (leeway.OddLevel * leeway.OddLevel * (same - opposite))
        ) / 2;

    private double Shared(Leeway leeway, int p, int q) =>
        (UnknownLog * UnknownLog)
        + (leeway.Coupling * leeway.Coupling / 2 * nearness[p, q] * weakness[p] * weakness[q]);

    private Complex Pattern(double offBoresightDeg) =>
        (element.Pattern.Response(offBoresightDeg) * CalibratedArray.PatternDeparture(knownPattern, offBoresightDeg))
        + 1e-6;

    private void Linearize()
    {
        double peak = Units.AmplitudeOfDb(element.Pattern.PeakGainDbi);
        double[][] turning =
        [
            .. poses.Select(reading =>
                new[] { 1, reading.Pose.RotationsDeg[index], reading.Pose.FromAbove ? Math.Sign(prior[1].Value) : 0 }
            ),
        ];
        offDeg = [.. poses.Select((reading, p) => reading.Pose.ProbeDeg - 90 - Kernels.Dot(turning[p], mechanics))];
        modelled = [.. poses.Select((reading, p) => Pattern(offDeg[p]) * element.Steering(reading.Pose.ProbeDeg))];

        // Coupling adds a field, so it changes the logarithm more where the element's own field is weak.
        weakness =
        [
            .. poses.Select(
                (reading, p) =>
                    1
                    / Math.Max(
                        Math.Sqrt(modelled[p].Magnitude * reading.Fit.Responses[index].Magnitude / Math.Exp(HomeLevel))
                            / peak,
                        0.03
                    )
            ),
        ];
        slopes =
        [
            .. offDeg.Select(
                (angle, p) =>
                    turning[p]
                        .Select(share =>
                            share * Math.Log(Pattern(angle - 2).Magnitude / Pattern(angle + 2).Magnitude) / 4
                        )
                        .ToArray()
            ),
        ];
        levels =
        [
            .. poses.Select(
                (reading, p) =>
                    Math.Log(reading.Fit.Responses[index].Magnitude / modelled[p].Magnitude)
                    - HomeLevel
                    + Enumerable.Range(0, 3).Sum(k => slopes[p][k] * (mechanics[k] - prior[k].Value))
            ),
        ];
        for (int p = 0; p < poses.Count; p++)
        {
            double[] spread =
            [
                .. slopes[p].Zip(prior, (slope, before) => slope * before.Uncertainty * before.Uncertainty),
            ];
            for (int q = 0; q <= p; q++)
            {
                pairs[p, q] = pairs[q, p] = (
                    Kernels.Dot(spread, slopes[q]),
                    Pinned(offDeg[p], offDeg[q]),
                    Pinned(offDeg[p], -offDeg[q])
                );
            }
        }
    }
}
