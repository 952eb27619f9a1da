using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// Each element's complex response, from readings at known codes with every element on: the most probable h in
/// field_i = sum of t_in h_n. With phases that is linear. From powers alone it is phase retrieval, which has false
/// minima, so starts are drawn from the prior until one fits within the noise.
/// </summary>
internal sealed class ResponseFit
{
    private const int MostStarts = 24;
    private const int MostSteps = 40;

    /// <summary>The first start lies this near the prior's mean, but not on it: a mean of zero is a saddle.</summary>
    private const double FirstStartSpread = 1e-3;

    /// <summary>Costs within this share of each other are taken for the same minimum.</summary>
    private const double SameCost = 0.03;

    // A true fit has a misfit near its spare readings. These allow for a noise that is known only to about 50%.
    private const double MisfitPerSpare = 2.5;
    private const double MisfitAllowance = 12;

    /// <summary>The row that pins the common phase outweighs the prior's by this much.</summary>
    private const double PinWeight = 1e3;

    /// <summary>
    /// Graduated non-convexity. The first pass smooths many false minima away, the second lets go of bad readings, and
    /// the last has the true noise.
    /// </summary>
    private static readonly Pass[] Passes =
    [
        new(0.08, double.PositiveInfinity),
        new(0.03, LeastSquares.UsualKnee),
        new(0, LeastSquares.UsualKnee),
    ];

    private readonly ResponsePrior prior;
    private readonly double[] unknowns;
    private readonly Observations observations;
    private readonly Posterior posterior;

    private ResponseFit(Data data, double[] start, CancellationToken cancellation)
    {
        prior = data.Prior;
        unknowns = start;
        LeastSquares? problem = null;
        foreach (Pass pass in Passes)
        {
            double[] turned = TurnedToPrior(prior, unknowns);
            observations = data.Observe(prior.Responses(turned), pass.Roughness);
            problem = new LeastSquares(data.Model(observations), observations.Rows, pass.Knee);
            unknowns = problem.Minimize([.. turned, .. new double[observations.CommonPhases]], MostSteps, cancellation);
        }

        Responses = prior.Responses(unknowns);
        double[] commonPhase = prior.Whiten([.. Responses.Select(Kernels.TimesJ)]);
        double length = Math.Sqrt(Kernels.Dot(commonPhase, commonPhase)) + double.Epsilon;
        posterior = problem!.PosteriorAt(
            unknowns,
            [.. commonPhase.Select(value => PinWeight * value / length)],
            cancellation
        );
        Spare = Math.Max(observations!.Rows - unknowns.Length + 1, 0);
    }

    public Complex[] Responses { get; }

    /// <inheritdoc cref="Posterior.Misfit"/>
    public double Misfit => posterior.Misfit;

    /// <summary>The numbers read beyond those that any responses can be made to fit.</summary>
    public int Spare { get; }

    /// <summary>Whether the readings fit as well as their noise allows.</summary>
    public bool Fits => Misfit <= (MisfitPerSpare * Spare) + MisfitAllowance;

    /// <summary>The rms uncertainty of a response, as a share of the rms response.</summary>
    public double RelativeUncertainty =>
        Math.Sqrt(
            Enumerable.Range(0, Responses.Length).Sum(n => Math.Pow(FieldUncertainty(Only(n, 1)), 2))
                / Responses.Sum(Units.Power)
        );

    private double Cost => Misfit + Kernels.Dot(unknowns, unknowns);

    /// <param name="prior">What is expected.</param>
    /// <param name="channels">What the codes do.</param>
    /// <param name="samples">The readings. With none, the fit is the prior.</param>
    /// <param name="noise">How they scatter.</param>
    /// <param name="start">An earlier fit to try first.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static ResponseFit Solve(
        ResponsePrior prior,
        FrontEnd channels,
        IReadOnlyList<Sample> samples,
        NoiseModel noise,
        IReadOnlyList<Complex>? start,
        CancellationToken cancellation
    )
    {
        var data = new Data(prior, channels, samples, noise);
        var rng = new Rng(samples.Count);
        var best = new ResponseFit(data, start is null ? Drawn(FirstStartSpread) : prior.Unknowns(start), cancellation);

        // Where the noise is understated nothing fits. The same least cost, reached again and again, is then the
        // answer.
        int confirmations = 0;
        for (int attempt = 1; attempt < MostStarts && !best.Fits && confirmations < 2; attempt++)
        {
            var fit = new ResponseFit(data, Drawn(1), cancellation);
            if (fit.Cost < (1 - SameCost) * best.Cost)
                confirmations = 0;
            else if (fit.Cost < (1 + SameCost) * best.Cost)
                confirmations++;
            if (fit.Cost < best.Cost)
                best = fit;
        }

        return best;

        double[] Drawn(double spread) => [.. Enumerable.Range(0, 2 * channels.Count).Select(_ => rng.Normal(spread))];
    }

    /// <summary>For each sample, how many standard deviations it lies from what the others say.</summary>
    public double[] Surprises() => observations.BySample(posterior.Surprise);

    /// <summary>The rms error of the complex output for these transfers.</summary>
    public double FieldUncertainty(IReadOnlyList<Complex> transfers)
    {
        Complex[] slopes = prior.Slopes(transfers);
        return Math.Sqrt(RealVariance(slopes, 1) + RealVariance(slopes, Complex.ImaginaryOne));
    }

    public LogSpread LogUncertainty(int element)
    {
        Complex[] slopes = prior.Slopes(Only(element, 1 / Responses[element]));
        return new(Math.Sqrt(RealVariance(slopes, 1)), Math.Sqrt(RealVariance(slopes, Complex.ImaginaryOne)));
    }

    /// <summary>Responses that the readings and the prior allow, at random.</summary>
    public Complex[] Draw(Rng rng)
    {
        // The common phases get no draw, so that fits with and without them use the same random numbers.
        double[] white = [.. unknowns.Select((_, k) => k < 2 * Responses.Length ? rng.Normal() : 0)];
        return prior.Responses([.. posterior.Precision.Backward(white).Zip(unknowns, (error, value) => value + error)]);
    }

    /// <summary>
    /// The same responses with the common phase that the prior likes best. A descent along that circle would be slow.
    /// </summary>
    private static double[] TurnedToPrior(ResponsePrior prior, double[] unknowns)
    {
        Complex[] responses = prior.Responses(unknowns);
        double[] mean = prior.Whiten(prior.Mean);
        double along = Kernels.Dot(mean, prior.Whiten(responses));
        double across = Kernels.Dot(mean, prior.Whiten([.. responses.Select(Kernels.TimesJ)]));
        var turn = Complex.FromPolarCoordinates(1, Math.Atan2(across, along));
        return prior.Unknowns([.. responses.Select(response => response * turn)]);
    }

    private double RealVariance(Complex[] slopes, Complex turn) =>
        posterior.Precision.InverseForm([
            .. slopes.Select(slope => (turn * slope).Real),
            .. slopes.Select(slope => -(turn * slope).Imaginary),
            .. new double[observations.CommonPhases],
        ]);

    private Complex[] Only(int element, Complex transfer) =>
        [.. Responses.Select((_, n) => n == element ? transfer : 0)];

    /// <param name="Roughness">An error allowed to every reading, as a share of the rms field.</param>
    /// <param name="Knee">See <see cref="LeastSquares"/>.</param>
    private sealed record Pass(double Roughness, double Knee);

    /// <summary>The samples in terms of the prior's unknowns: field_i = offset_i + slopes_i . unknowns.</summary>
    private sealed class Data
    {
        private readonly IReadOnlyList<Sample> samples;
        private readonly NoiseModel noise;
        private readonly Complex[][] transfers;
        private readonly Complex[][] slopes;
        private readonly Complex[] offsets;

        public Data(ResponsePrior prior, FrontEnd channels, IReadOnlyList<Sample> samples, NoiseModel noise)
        {
            Prior = prior;
            this.samples = samples;
            this.noise = noise;
            transfers = [.. samples.Select(sample => channels.Transfers(sample.Codes))];
            slopes = [.. transfers.Select(prior.Slopes)];
            offsets = [.. transfers.Select(row => Fields.Sum([.. prior.Mean], row))];
        }

        public ResponsePrior Prior { get; }

        public Observations Observe(Complex[] responses, double roughness)
        {
            double extra = roughness * roughness * samples.Sum(sample => sample.Power) / Math.Max(samples.Count, 1);
            return new Observations(
                samples,
                [.. transfers.Select(row => Fields.Sum(responses, row))],
                [
                    .. samples.Select(
                        (sample, i) => noise.Of(sample, Fields.Incoherent(responses, transfers[i])).Plus(extra)
                    ),
                ]
            );
        }

        public LeastSquares.Model Model(Observations observations) =>
            (unknowns, residuals, jacobian) =>
            {
                int count = Prior.Mean.Count;
                for (int row = 0; row < residuals.Length; row++)
                {
                    int i = observations.SampleOf(row);
                    Complex[] own = slopes[i];
                    Complex field = offsets[i];
                    for (int k = 0; k < count; k++)
                        field += own[k] * new Complex(unknowns[k], unknowns[count + k]);
                    Complex along = observations.Compare(row, field, unknowns, residuals, jacobian);
                    for (int k = 0; jacobian is not null && k < count; k++)
                    {
                        Complex slope = along * own[k];
                        jacobian[k][row] = slope.Real;
                        jacobian[count + k][row] = -slope.Imaginary;
                    }
                }
            };
    }
}
