using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// The sizes of what the model of lone elements leaves out. The poses choose them, by their likelihood.
/// </summary>
/// <param name="Coupling">Field from the neighbours and the room, as a share of an element's peak.</param>
/// <param name="EvenLevel">
/// The pattern's departure from the rig file's that is the same to both sides, in nepers.
/// </param>
/// <param name="OddLevel">The lopsided departure. It can imitate an error of zero, so it is sized by itself.</param>
/// <param name="PatternPhase">The departure of the pattern's phase, in radians.</param>
internal readonly record struct Hyperparameters(
    double Coupling,
    double EvenLevel,
    double OddLevel,
    double PatternPhase
);

/// <summary>
/// One element's level and phase over the poses, as a Gaussian process. Coupling is smooth over poses, so it does not
/// average away, and it widens the uncertainty of all that it can imitate.
/// <code>
///   ln h = ln channel + ln pattern(psi - 90 - (zero + scale x command + backlash))
///          + departure(angle off boresight) + coupling(pose)
/// </code>
/// </summary>
internal sealed class ElementCurve
{
    /// <summary>The correlation length of a pattern's departure: a small antenna has no finer detail.</summary>
    private const double PatternWidthDeg = 40;

    // Those of coupling, over the rotations and over cos psi. `KernelChecks` measures how the misfit that they give
    // suits full-wave antennas.
    private const double CouplingWidthDeg = 45;
    private const double CouplingWidthCosine = 0.5;

    /// <summary>The share of coupling's variance that differs even between like poses.</summary>
    private const double CouplingNugget = 0.01;

    /// <summary>The prior spread of the channel's logarithm, 26 dB, which says nothing.</summary>
    private const double UnknownLog = 3;

    /// <summary>
    /// A field is taken as at least this share of the peak, the 3GPP pattern's floor, where coupling is weighed.
    /// </summary>
    private const double LeastField = 0.03;

    /// <summary>Keeps the logarithm finite in a pattern's null.</summary>
    private const double TinyField = 1e-6;

    /// <summary>
    /// The pattern's slope is taken over this far to either side, which steps over a table's corners.
    /// </summary>
    private const double SlopeStepDeg = 2;

    private readonly Element element;
    private readonly int index;
    private readonly int[] neighbourhood;
    private readonly IReadOnlyList<PoseResponses> poses;
    private readonly IReadOnlyList<PatternSample> knownPattern;

    // Zero, scale and backlash: as known before, and as fitted so far.
    private readonly Estimate[] prior;
    private readonly double[] mechanics;

    // For each pose, or each two.
    private readonly LogSpread[] noise;
    private readonly double[,] couplingKernel;
    private readonly Kernel[,] kernels;
    private double[] offBoresightDeg = [];
    private Complex[] modelled = [];

    /// <summary>The measured level less the model's, with the mechanics put back to their prior.</summary>
    private double[] levels = [];

    /// <summary>The peak over the element's own field, by which coupling's effect on the logarithm grows.</summary>
    private double[] weakness = [];

    /// <summary>The derivatives of the level by the mechanics.</summary>
    private double[][] slopes = [];

    /// <param name="before">What is believed of the element.</param>
    /// <param name="poses">The responses at each pose, home first.</param>
    /// <param name="noiseScale">What the poses' residuals say their uncertainties must be multiplied by.</param>
    public ElementCurve(CurvePrior before, IReadOnlyList<PoseResponses> poses, double noiseScale)
    {
        element = before.Element;
        index = before.Index;
        neighbourhood = before.Neighbourhood;
        prior = before.Mechanics;
        knownPattern = before.KnownPattern;
        this.poses = poses;
        mechanics = [.. prior.Select(estimate => estimate.Value)];
        noise =
        [
            .. poses
                .Select(at => at.Fit.LogUncertainty(index))
                .Select(spread => new LogSpread(noiseScale * spread.Level, noiseScale * spread.Phase)),
        ];
        kernels = new Kernel[poses.Count, poses.Count];
        couplingKernel = new double[poses.Count, poses.Count];
        for (int p = 0; p < poses.Count; p++)
        {
            for (int q = 0; q < poses.Count; q++)
                couplingKernel[p, q] = Likeness(poses[p], poses[q]) + (p == q ? CouplingNugget : 0);
        }

        Linearize();
        Phases = new double[poses.Count];
    }

    /// <summary>
    /// Each pose's phase less the model's and less the home pose's, once the poses' common phases are taken off.
    /// </summary>
    public double[] Phases { get; }

    /// <summary>The angles off boresight that the poses reached.</summary>
    public Sector Reach => new(offBoresightDeg.Min(), offBoresightDeg.Max());

    private double HomePhase => (Measured(0) / modelled[0]).Phase;

    private double HomeLevel => Math.Log(Measured(0).Magnitude / Peak);

    private double Peak => Units.AmplitudeOfDb(element.Pattern.PeakGainDbi);

    /// <summary>
    /// The pose's phase less the model's and the home pose's, as a phasor that is longer where it is better known.
    /// </summary>
    public Complex Turn(int pose) =>
        Complex.FromPolarCoordinates(1 / Square(weakness[pose]), (Measured(pose) / modelled[pose]).Phase - HomePhase);

    public GaussianFit LevelFit(Hyperparameters sizes) =>
        new(levels, (p, q) =>
            kernels[p, q].Mechanics
            + LevelPattern(sizes, kernels[p, q].Same, kernels[p, q].Opposite)
            + Shared(sizes, p, q)
            + (p == q ? Square(noise[p].Level) : 0)
        );

    public GaussianFit PhaseFit(Hyperparameters sizes) =>
        new(Phases, (p, q) =>
            (Square(sizes.PatternPhase) * kernels[p, q].Same)
            + Shared(sizes, p, q)
            + (p == q ? Square(noise[p].Phase) : 0)
        );

    /// <summary>Zero, scale and backlash.</summary>
    public Estimate[] Mechanics(Hyperparameters sizes)
    {
        GaussianFit fit = LevelFit(sizes);
        return [.. prior.Select(After)];

        Estimate After(Estimate before, int k)
        {
            double variance = Square(before.Uncertainty);
            Inference change = fit.Infer(p => slopes[p][k] * variance, variance);
            return new Estimate(before.Value + change.Mean, change.Deviation);
        }
    }

    /// <summary>One Gauss-Newton step on the mechanics.</summary>
    public void Step(Hyperparameters sizes)
    {
        Mechanics(sizes).Select(estimate => estimate.Value).ToArray().CopyTo(mechanics, 0);
        Linearize();
    }

    /// <summary>
    /// The channel: what it reads in dBm with a 0 dBi antenna, and its phase. Neighbours take about the coupling's size
    /// of every element's field at every pose. That reads like a cable's loss, so it is always allowed for.
    /// </summary>
    public Departure Channel(Hyperparameters sizes)
    {
        Inference level = LevelFit(sizes).Infer(_ => Square(UnknownLog), Square(UnknownLog));
        Inference phase = PhaseFit(sizes).Infer(_ => Square(UnknownLog), Square(UnknownLog));
        return InUsersUnits(
            level with
            {
                Mean = level.Mean + HomeLevel,
                Deviation = double.Hypot(level.Deviation, sizes.Coupling / Math.Sqrt(2)),
            },
            phase with
            {
                Mean = phase.Mean + HomePhase,
            }
        );
    }

    /// <summary>Gives the pattern's departure at any angle off boresight.</summary>
    public Func<double, Departure> PatternDeparture(Hyperparameters sizes)
    {
        GaussianFit levelFit = LevelFit(sizes);
        GaussianFit phaseFit = PhaseFit(sizes);
        return angle =>
        {
            return InUsersUnits(
                levelFit.Infer(p => Level(offBoresightDeg[p]), Level(angle)),
                phaseFit.Infer(p => Phase(offBoresightDeg[p]), Phase(angle))
            );

            double Level(double other) => LevelPattern(sizes, Pinned(other, angle), Pinned(other, -angle));

            double Phase(double other) => Square(sizes.PatternPhase) * Pinned(other, angle);
        };
    }

    /// <summary>What the fitted model, without coupling, expects of <see cref="Phases"/>.</summary>
    public double[] ExpectedPhases(Hyperparameters sizes)
    {
        GaussianFit fit = PhaseFit(sizes);
        return
        [
            .. poses.Select(
                (_, q) => fit.Infer(p => Square(UnknownLog) + (Square(sizes.PatternPhase) * kernels[p, q].Same), 0).Mean
            ),
        ];
    }

    /// <summary>
    /// The mean square of measured less modelled field, beyond the noise, as a share of the element's peak power.
    /// </summary>
    public double SquaredMisfit(Hyperparameters sizes)
    {
        double channel = Units.AmplitudeOfDb(Channel(sizes).GainDb.Value);
        double[] phases = ExpectedPhases(sizes);
        Func<double, Departure> departure = PatternDeparture(sizes);
        return Enumerable.Range(0, poses.Count).Average(AtPose) / Square(Peak);

        double AtPose(int p)
        {
            double measured = Measured(p).Magnitude / channel;
            double expected = modelled[p].Magnitude * Units.AmplitudeOfDb(departure(offBoresightDeg[p]).GainDb.Value);
            Complex error = Complex.FromPolarCoordinates(measured, Phases[p] - phases[p]) - expected;
            return Units.Power(error) - (Square(measured) * (Square(noise[p].Level) + Square(noise[p].Phase)));
        }
    }

    private static double Square(double value) => value * value;

    private static Departure InUsersUnits(Inference nepers, Inference radians) =>
        new(
            new Estimate(nepers.Mean, nepers.Deviation).Times(Units.DbPerNeper),
            new Estimate(radians.Mean, radians.Deviation).Times(180 / Math.PI)
        );

    // Both departures are nothing on boresight, which is what defines the channel's gain and phase.
    private static double Pinned(double oneDeg, double otherDeg) =>
        Bell(oneDeg - otherDeg) - Bell(oneDeg) - Bell(otherDeg) + 1;

    private static double Bell(double degrees) => GaussianFit.Bell(degrees / PatternWidthDeg);

    /// <summary>
    /// Neighbours make a pattern lopsided by about the coupling's size. No likelihood can find that, since an error of
    /// zero reads the same, so it is always allowed for.
    /// </summary>
    private static double LevelPattern(Hyperparameters sizes, double same, double opposite) =>
        (
            (Square(sizes.EvenLevel) * (same + opposite))
            + ((Square(sizes.OddLevel) + Square(sizes.Coupling)) * (same - opposite))
        ) / 2;

    private Complex Measured(int pose) => poses[pose].Fit.Responses[index];

    /// <summary>Coupling depends on the probe, and on how this element and its two neighbours are turned.</summary>
    private double Likeness(PoseResponses one, PoseResponses other)
    {
        double turned = neighbourhood.Average(n =>
            Square((one.Pose.RotationsDeg[n] - other.Pose.RotationsDeg[n]) / CouplingWidthDeg)
        );
        double moved = (one.Source.Lead(1) - other.Source.Lead(1)) / CouplingWidthCosine;
        return GaussianFit.Bell(Math.Sqrt(turned + Square(moved)));
    }

    private double Shared(Hyperparameters sizes, int p, int q) =>
        Square(UnknownLog) + (Square(sizes.Coupling) / 2 * couplingKernel[p, q] * weakness[p] * weakness[q]);

    private Complex Pattern(double angleDeg) =>
        (element.Pattern.Response(angleDeg) * CalibratedArray.PatternDeparture(knownPattern, angleDeg)) + TinyField;

    private void Linearize()
    {
        // The rotation's derivatives by zero, scale and backlash.
        double[][] turning =
        [
            .. poses.Select(at =>
                new[] { 1, at.Pose.RotationsDeg[index], at.Pose.FromAbove ? Math.Sign(prior[1].Value) : 0 }
            ),
        ];
        offBoresightDeg = [.. poses.Select((at, p) => at.Source.OffBoresightDeg(Kernels.Dot(turning[p], mechanics)))];
        modelled = [.. poses.Select((at, p) => Pattern(offBoresightDeg[p]) * element.Steering(at.Source))];
        weakness = [.. poses.Select((_, p) => 1 / Math.Max(OwnField(p) / Peak, LeastField))];
        slopes =
        [
            .. offBoresightDeg.Select(
                (angle, p) => turning[p].Select(share => share * SlopeByRotation(angle)).ToArray()
            ),
        ];
        double[] moved = [.. mechanics.Zip(prior, (now, before) => now - before.Value)];
        levels =
        [
            .. poses.Select(
                (_, p) =>
                    Math.Log(Measured(p).Magnitude / modelled[p].Magnitude) - HomeLevel + Kernels.Dot(slopes[p], moved)
            ),
        ];
        for (int p = 0; p < poses.Count; p++)
        {
            double[] spread = [.. slopes[p].Zip(prior, (slope, before) => slope * Square(before.Uncertainty))];
            for (int q = 0; q <= p; q++)
            {
                kernels[p, q] = kernels[q, p] = new Kernel(
                    Kernels.Dot(spread, slopes[q]),
                    Pinned(offBoresightDeg[p], offBoresightDeg[q]),
                    Pinned(offBoresightDeg[p], -offBoresightDeg[q])
                );
            }
        }

        double OwnField(int p) => Math.Sqrt(modelled[p].Magnitude * Measured(p).Magnitude / Math.Exp(HomeLevel));

        double SlopeByRotation(double angle) =>
            Math.Log(Pattern(angle - SlopeStepDeg).Magnitude / Pattern(angle + SlopeStepDeg).Magnitude)
            / (2 * SlopeStepDeg);
    }

    /// <summary>
    /// What two poses share: through the mechanics, and through the pattern at the same and the opposite angle.
    /// </summary>
    private readonly record struct Kernel(double Mechanics, double Same, double Opposite);
}
