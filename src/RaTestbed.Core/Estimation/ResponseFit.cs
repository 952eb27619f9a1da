using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// Each element's complex response, from powers read at known codes with every element on: the most probable h in
/// power_i = |sum of t_in h_n|^2. That has false minima, so starts are drawn from the prior until one fits within the
/// noise.
/// </summary>
internal sealed class ResponseFit
{
    private const int MostStarts = 24;
    private const int MostSteps = 40;

    /// <summary>
    /// The first pass allows each reading this share of the rms field as error, which smooths many false minima away.
    /// </summary>
    private const double RoughError = 0.08;

    private readonly ResponsePrior prior;
    private readonly double[] unknowns;
    private readonly Cholesky precision;

    private ResponseFit(ResponsePrior prior, double[] unknowns, Readings readings, CancellationToken cancellation)
    {
        this.prior = prior;
        this.unknowns = unknowns;
        Responses = prior.Responses(unknowns);
        double[] commonPhase = prior.Whiten([.. Responses.Select(response => 1e4 * Complex.ImaginaryOne * response)]);
        double length = Math.Sqrt(Kernels.Dot(commonPhase, commonPhase)) + double.Epsilon;
        (precision, double[] residuals) = LeastSquares.Linearize(
            readings.Model(Responses, 0),
            readings.Count,
            unknowns,
            [.. commonPhase.Select(value => 1e3 * value / length)],
            cancellation
        );
        Misfit = Kernels.Dot(residuals, residuals);
        Spare = Math.Max(readings.Count - unknowns.Length + 1, 0);
    }

    public Complex[] Responses { get; }

    /// <summary>
    /// The sum of the squared residuals, each over its noise. About <see cref="Spare"/> for a true fit.
    /// </summary>
    public double Misfit { get; }

    /// <summary>Readings beyond the 2 N - 1 that any responses can be made to fit.</summary>
    public int Spare { get; }

    /// <summary>Whether the readings fit as well as their noise allows.</summary>
    public bool Fits => Misfit <= (2.5 * Spare) + 12;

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
        IReadOnlyList<Channel> channels,
        IReadOnlyList<PowerSample> samples,
        PowerNoise noise,
        IReadOnlyList<Complex>? start,
        CancellationToken cancellation
    )
    {
        var readings = new Readings(prior, channels, samples, noise);
        var rng = new Rng(samples.Count);
        ResponseFit? best = null;
        int confirmations = 0;
        for (int attempt = 0; attempt < MostStarts && best is not { Fits: true } && confirmations < 2; attempt++)
        {
            double[] unknowns =
                attempt == 0 && start is not null
                    ? prior.Unknowns(start)
                    : [.. Enumerable.Range(0, 2 * channels.Count).Select(_ => rng.Normal(attempt == 0 ? 1e-3 : 1))];
            foreach (double roughness in (ReadOnlySpan<double>)[RoughError, 0])
            {
                unknowns = LeastSquares.Minimize(
                    readings.Model(prior.Responses(unknowns), roughness),
                    readings.Count,
                    unknowns,
                    MostSteps,
                    cancellation
                );
                unknowns = TurnedToPrior(prior, unknowns);
            }

            // Where the noise is understated nothing fits. The same least cost, reached again and again, is then the
            // answer.
            var fit = new ResponseFit(prior, unknowns, readings, cancellation);
            confirmations =
                best is null || fit.Cost < 0.97 * best.Cost ? 0
                : fit.Cost < 1.03 * best.Cost ? confirmations + 1
                : confirmations;
            best = best is null || fit.Cost < best.Cost ? fit : best;
        }

        return best!;
    }

    /// <summary>The rms error of the complex output for these transfers.</summary>
    public double FieldUncertainty(IReadOnlyList<Complex> transfers)
    {
        Complex[] slopes = prior.Slopes(transfers);
        return Math.Sqrt(RealVariance(slopes, 1) + RealVariance(slopes, Complex.ImaginaryOne));
    }

    /// <summary>The standard uncertainty of ln |h_n|, and of its phase in radians.</summary>
    public (double Level, double Phase) LogUncertainty(int element)
    {
        Complex[] slopes = prior.Slopes(Only(element, 1 / Responses[element]));
        return (Math.Sqrt(RealVariance(slopes, 1)), Math.Sqrt(RealVariance(slopes, Complex.ImaginaryOne)));
    }

    /// <summary>Responses that the readings and the prior allow, at random.</summary>
    public Complex[] Draw(Rng rng) =>
        prior.Responses([
            .. precision
                .Backward([.. unknowns.Select(_ => rng.Normal())])
                .Zip(unknowns, (error, value) => value + error),
        ]);

    /// <summary>
    /// The same responses with the common phase that the prior likes best. A descent along that circle would be slow.
    /// </summary>
    private static double[] TurnedToPrior(ResponsePrior prior, double[] unknowns)
    {
        Complex[] responses = prior.Responses(unknowns);
        double[] mean = prior.Whiten(prior.Mean);
        var turn = Complex.FromPolarCoordinates(
            1,
            Math.Atan2(
                Kernels.Dot(mean, prior.Whiten([.. responses.Select(response => Complex.ImaginaryOne * response)])),
                Kernels.Dot(mean, prior.Whiten(responses))
            )
        );
        return prior.Unknowns([.. responses.Select(response => response * turn)]);
    }

    private double RealVariance(Complex[] slopes, Complex turn) =>
        precision.InverseForm([
            .. slopes.Select(slope => (turn * slope).Real),
            .. slopes.Select(slope => -(turn * slope).Imaginary),
        ]);

    private Complex[] Only(int element, Complex transfer) =>
        [.. Responses.Select((_, n) => n == element ? transfer : 0)];

    /// <summary>The readings in terms of the prior's unknowns: field_i = offset_i + slopes_i . unknowns.</summary>
    private sealed class Readings
    {
        private readonly IReadOnlyList<PowerSample> samples;
        private readonly PowerNoise noise;
        private readonly Complex[][] transfers;
        private readonly Complex[][] slopes;
        private readonly Complex[] offsets;

        public Readings(
            ResponsePrior prior,
            IReadOnlyList<Channel> channels,
            IReadOnlyList<PowerSample> samples,
            PowerNoise noise
        )
        {
            this.samples = samples;
            this.noise = noise;
            transfers = [.. samples.Select(sample => sample.Transfers(channels))];
            slopes = [.. transfers.Select(prior.Slopes)];
            offsets = [.. transfers.Select(row => Fields.Sum([.. prior.Mean], row))];
        }

        public int Count => samples.Count;

        public LeastSquares.Model Model(Complex[] responses, double roughness)
        {
            double extra = roughness * roughness * samples.Sum(sample => sample.Power) / Math.Max(Count, 1);
            double[] weights =
            [
                .. samples.Select(
                    (sample, i) =>
                        1
                        / Math.Sqrt(
                            extra + Math.Pow(noise.Deviation(sample, Fields.Incoherent(responses, transfers[i])), 2)
                        )
                ),
            ];
            int count = responses.Length;
            return (unknowns, residuals, jacobian) =>
            {
                for (int i = 0; i < residuals.Length; i++)
                {
                    Complex[] row = slopes[i];
                    Complex field = offsets[i];
                    for (int k = 0; k < count; k++)
                        field += row[k] * new Complex(unknowns[k], unknowns[count + k]);
                    double amplitude = Math.Sqrt(Units.Power(field) + noise.Pedestal(samples[i].Repeats));
                    residuals[i] = weights[i] * (amplitude - Math.Sqrt(samples[i].Power));
                    Complex along = Complex.Conjugate(field) * (weights[i] / amplitude);
                    for (int k = 0; jacobian is not null && k < count; k++)
                    {
                        Complex slope = along * row[k];
                        jacobian[k][i] = slope.Real;
                        jacobian[count + k][i] = -slope.Imaginary;
                    }
                }
            };
        }
    }
}
