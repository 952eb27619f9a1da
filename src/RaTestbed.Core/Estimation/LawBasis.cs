namespace RaTestbed.Core;

/// <summary>
/// The shapes that a receiver's error may take over level: a wrong slope, broad bows such as compression, and the
/// ripple of a log amplifier's stages. The error in dB is the sum of each shape times a standard normal unknown. How
/// large each family really is, the readings decide, by Bayesian model averaging.
/// </summary>
internal sealed class LawBasis
{
    // The widest that each family is expected to be: log detectors' data sheets allow 1 dB over 50 dB of range.
    private const double SlopeSpread = 0.05;
    private static readonly Bumps Bows = new(SpreadDb: 0.6, WidthDb: 9, SpacingDb: 12);
    private static readonly Bumps Ripple = new(SpreadDb: 0.25, WidthDb: 2.2, SpacingDb: 3);

    /// <summary>The sizes of a family that are tried, as shares of its widest: next to none, some, and all.</summary>
    private static readonly double[] Sizes = [0.02, 0.25, 1];

    /// <summary>
    /// A receiver that reads phase samples its wave, and has no log amplifier. Unless it is driven into compression it
    /// is linear to a few hundredths of a decibel. So each family is taken as this many times likelier to be absent.
    /// </summary>
    private const double CoherentOdds = 20;

    // The shapes and the table reach this far below and above the strongest reading.
    private const int BelowDb = 54;
    private const int AboveDb = 9;

    private readonly double anchorDbm;
    private readonly double lowestDbm;
    private readonly double highestDbm;
    private readonly Shape[] shapes;
    private readonly double absentOdds;

    /// <param name="anchorDbm">Where the error is zero by definition.</param>
    /// <param name="samples">The readings that will measure the law, as they were shown.</param>
    public LawBasis(double anchorDbm, IReadOnlyList<Sample> samples)
    {
        this.anchorDbm = anchorDbm;
        lowestDbm = Units.Db(samples.Min(sample => sample.Power));
        highestDbm = Units.Db(samples.Max(sample => sample.Power));
        absentOdds = samples.Any(sample => sample.Phase is not null) ? CoherentOdds : 1;
        shapes = [new(0, level => SlopeSpread * level), .. Of(1, Bows), .. Of(2, Ripple)];

        IEnumerable<Shape> Of(int family, Bumps bumps) =>
            Enumerable
                .Range(0, 1 + ((BelowDb + AboveDb) / bumps.SpacingDb))
                .Select(step => highestDbm + AboveDb - (step * bumps.SpacingDb))
                .Select(centre => new Shape(family, level =>
                    bumps.SpreadDb * GaussianFit.Bell((level - centre) / bumps.WidthDb)
                ));
    }

    public int Count => shapes.Length;

    /// <summary>Each shape's error at a true level.</summary>
    public double[] At(double levelDbm) =>
        [.. shapes.Select(shape => shape.ErrorDb(levelDbm) - shape.ErrorDb(anchorDbm))];

    /// <summary>
    /// The law, from the unknowns' mean and covariance in a fit that allowed every family its widest.
    /// </summary>
    public DetectorLaw Law(double[] mean, double[][] covariance)
    {
        Hypothesis[] hypotheses = Hypotheses(mean, covariance);
        double best = hypotheses.Max(hypothesis => hypothesis.LogEvidence);
        double[] weights = [.. hypotheses.Select(hypothesis => Math.Exp(hypothesis.LogEvidence - best))];
        double total = weights.Sum();
        IEnumerable<LawPoint> points = Enumerable
            .Range(-BelowDb, BelowDb + AboveDb + 1)
            .Select(step => highestDbm + step)
            .Append(anchorDbm)
            .Distinct()
            .Order()
            .Select(Point);

        // A law that falls with level could not be undone. Such points come only from readings that are mostly noise.
        List<LawPoint> rising = [];
        foreach (LawPoint point in points.Where(point => rising.Count == 0 || point.ShownDbm > rising[^1].ShownDbm))
            rising.Add(point);
        return new DetectorLaw(anchorDbm, lowestDbm, highestDbm, rising);

        LawPoint Point(double levelDbm)
        {
            double[] shares = At(levelDbm);
            double[] errors = [.. hypotheses.Select(hypothesis => Kernels.Dot(shares, hypothesis.Mean))];
            double error = Kernels.Dot(weights, errors) / total;
            double variance = hypotheses
                .Select(
                    (hypothesis, h) =>
                        weights[h] * (hypothesis.Precision.InverseForm(shares) + Math.Pow(errors[h] - error, 2))
                )
                .Sum();
            return new LawPoint(levelDbm + error, error, Math.Sqrt(variance / total));
        }
    }

    /// <summary>
    /// The readings' information is C^-1 - I, and b = C^-1 mean. Under the prior spreads s, the precision is then
    /// P = C^-1 - I + diag(s^-2), the mean is P^-1 b, and ln evidence = (b . P^-1 b - ln det P) / 2 - sum of ln s.
    /// </summary>
    private Hypothesis[] Hypotheses(double[] mean, double[][] covariance)
    {
        var factor = Cholesky.Of(Count, (i, j) => covariance[i][j]);
        double[] information = factor.Solve(mean);
        double[][] inverse = [.. shapes.Select((_, i) => factor.Solve([.. shapes.Select((_, j) => i == j ? 1.0 : 0)]))];
        return [.. from slope in Sizes from bows in Sizes from ripple in Sizes select Under([slope, bows, ripple])];

        Hypothesis Under(double[] sizes)
        {
            double[] spreads = [.. shapes.Select(shape => sizes[shape.Family])];
            var precision = Cholesky.Of(Count, (i, j) => inverse[i][j] + (i == j ? Math.Pow(spreads[i], -2) - 1 : 0));
            double[] unknowns = precision.Solve(information);
            double logEvidence =
                ((Kernels.Dot(information, unknowns) - precision.LogDeterminant) / 2) - spreads.Sum(Math.Log);
            return new Hypothesis(
                unknowns,
                precision,
                logEvidence + (sizes.Count(size => size == Sizes[0]) * Math.Log(absentOdds))
            );
        }
    }

    /// <summary>A row of Gaussian bumps, which together make a smooth random curve.</summary>
    private sealed record Bumps(double SpreadDb, double WidthDb, int SpacingDb);

    private sealed record Shape(int Family, Func<double, double> ErrorDb);

    private sealed record Hypothesis(double[] Mean, Cholesky Precision, double LogEvidence);
}
