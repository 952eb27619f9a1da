using System.Numerics;

namespace RaTestbed.Core;

/// <summary>The standard uncertainty of a complex factor's logarithm: nepers and radians.</summary>
internal readonly record struct LogSpread(double Level, double Phase);

/// <summary>How well one channel's tables are known, state by state.</summary>
/// <param name="Shifter">Each shifter state against state 0.</param>
/// <param name="Attenuator">Each attenuator state against the loudest.</param>
/// <param name="MeanShifter">
/// The mean of all shifter states against state 0. Every response fitted with the table shares this error.
/// </param>
/// <param name="Scatter">
/// The rms error of a shifter state against that mean. A lone element's phase neither shows nor matters.
/// </param>
internal sealed record ChannelSpread(
    LogSpread[] Shifter,
    LogSpread[] Attenuator,
    LogSpread MeanShifter,
    double Scatter
);

/// <summary>
/// Every channel's response and the errors of its shifter and attenuator states, fitted together to powers read at one
/// pose: power_i = |sum of h_n s_n[p_in] a_n[q_in]|^2.
/// </summary>
internal sealed class ChannelFit
{
    private readonly IReadOnlyList<Channel> tables;
    private readonly (StateErrors Shifter, StateErrors Attenuator, int First)[] parts;
    private readonly double responseSpread;
    private double[] unknowns;

    /// <param name="tables">What the parts are believed to do.</param>
    /// <param name="responses">Responses that fit those tables roughly.</param>
    public ChannelFit(IReadOnlyList<Channel> tables, IReadOnlyList<Complex> responses)
    {
        this.tables = tables;
        responseSpread = 10 * Math.Sqrt(responses.Average(Units.Power));
        parts = new (StateErrors, StateErrors, int)[tables.Count];
        int count = 0;
        for (int n = 0; n < tables.Count; n++)
        {
            parts[n] = (StateErrors.OfShifter(tables[n].Shifter), StateErrors.OfAttenuator(tables[n]), count);
            count += 2 + parts[n].Shifter.Unknowns + parts[n].Attenuator.Unknowns;
        }

        unknowns = new double[count];
        for (int n = 0; n < tables.Count; n++)
        {
            unknowns[parts[n].First] = responses[n].Real / responseSpread;
            unknowns[parts[n].First + 1] = responses[n].Imaginary / responseSpread;
        }
    }

    public Complex[] Responses => ResponsesAt(unknowns);

    public Channel[] Channels => ChannelsAt(unknowns);

    /// <summary>The number of real unknowns.</summary>
    public int Unknowns => unknowns.Length;

    /// <summary>
    /// Improves the fit, and returns the mean squared residual over the noise, for each spare reading: about 1 for a
    /// true model.
    /// </summary>
    public double Improve(IReadOnlyList<PowerSample> samples, PowerNoise noise, CancellationToken cancellation)
    {
        LeastSquares.Model model = Model(samples, noise);
        unknowns = LeastSquares.Minimize(model, samples.Count, unknowns, 25, cancellation);
        double[] residuals = new double[samples.Count];
        model(unknowns, residuals, null);
        return Kernels.Dot(residuals, residuals) / Math.Max(samples.Count - unknowns.Length, samples.Count / 4);
    }

    /// <summary>
    /// The uncertainties, scaled by how well the readings really fit, so that they do not rest on the noise's estimate.
    /// </summary>
    public ChannelSpread[] Spreads(IReadOnlyList<PowerSample> samples, PowerNoise noise, CancellationToken cancellation)
    {
        double scale = Math.Sqrt(Improve(samples, noise, cancellation));
        Cholesky precision = LeastSquares
            .Linearize(Model(samples, noise), samples.Count, unknowns, new double[Unknowns], cancellation)
            .Precision;
        return
        [
            .. parts.Select(part =>
            {
                cancellation.ThrowIfCancellationRequested();
                Func<Func<double[], double>, LogSpread> shifter = Spread(part.Shifter, part.First + 2);
                Func<Func<double[], double>, LogSpread> attenuator = Spread(
                    part.Attenuator,
                    part.First + 2 + part.Shifter.Unknowns
                );
                IEnumerable<int> states = Enumerable.Range(0, part.Shifter.Table.Count);
                return new ChannelSpread(
                    [.. states.Select(state => shifter(term => term[state]))],
                    [
                        .. Enumerable
                            .Range(0, part.Attenuator.Table.Count)
                            .Select(state => attenuator(term => term[state])),
                    ],
                    shifter(term => term.Average()),
                    Math.Sqrt(
                        states
                            .Select(state => shifter(term => term[state] - term.Average()))
                            .Average(s => (s.Level * s.Level) + (parts.Length == 1 ? 0 : s.Phase * s.Phase))
                    )
                );
            }),
        ];

        // Gives the spread of any weighted sum of one part's terms.
        Func<Func<double[], double>, LogSpread> Spread(StateErrors errors, int first)
        {
            double[][] roots =
            [
                .. Enumerable
                    .Range(first, errors.Unknowns)
                    .Select(index => precision.Forward([.. unknowns.Select((_, other) => other == index ? 1.0 : 0)])),
            ];
            double[][] covariance = [.. roots.Select(a => roots.Select(b => Kernels.Dot(a, b)).ToArray())];
            return weightOf =>
            {
                double[] weights = [.. errors.Shares.Select(weightOf)];
                return new LogSpread(
                    Of(0, [.. weights.Zip(errors.Spreads, (w, s) => w * s.Level)]),
                    Of(1, [.. weights.Zip(errors.Spreads, (w, s) => w * s.Phase)])
                );
            };

            double Of(int side, double[] w) =>
                scale
                * Math.Sqrt(
                    w.Select((a, i) => w.Select((b, j) => a * b * covariance[(2 * i) + side][(2 * j) + side]).Sum())
                        .Sum()
                );
        }
    }

    private static void Derive(StateErrors errors, int state, Complex slope, double[][] jacobian, int first, int row)
    {
        for (int term = 0; term < errors.Shares.Length; term++)
        {
            double share = errors.Shares[term][state];
            jacobian[first + (2 * term)][row] = share * errors.Spreads[term].Level * slope.Real;
            jacobian[first + (2 * term) + 1][row] = -share * errors.Spreads[term].Phase * slope.Imaginary;
        }
    }

    private Complex[] ResponsesAt(double[] x) =>
        [.. parts.Select(part => responseSpread * new Complex(x[part.First], x[part.First + 1]))];

    private Channel[] ChannelsAt(double[] x) =>
        [
            .. parts.Select(
                (part, n) =>
                    tables[n] with
                    {
                        Shifter = part.Shifter.Apply(x.AsSpan(part.First + 2)),
                        Attenuator = part.Attenuator.Apply(x.AsSpan(part.First + 2 + part.Shifter.Unknowns)),
                    }
            ),
        ];

    private LeastSquares.Model Model(IReadOnlyList<PowerSample> samples, PowerNoise noise)
    {
        Complex[] now = Responses;
        Channel[] believed = Channels;
        double[] weights =
        [
            .. samples.Select(sample =>
                1 / noise.Deviation(sample, Fields.Incoherent(now, sample.Transfers(believed)))
            ),
        ];
        return (x, residuals, jacobian) =>
        {
            Complex[] responses = ResponsesAt(x);
            Channel[] channels = ChannelsAt(x);
            for (int i = 0; i < samples.Count; i++)
            {
                Complex[] transfers = samples[i].Transfers(channels);
                Complex field = Fields.Sum(responses, transfers);
                double amplitude = Math.Sqrt(Units.Power(field) + noise.Pedestal(samples[i].Repeats));
                residuals[i] = weights[i] * (amplitude - Math.Sqrt(samples[i].Power));
                for (int n = 0; jacobian is not null && n < parts.Length; n++)
                {
                    (StateErrors shifter, StateErrors attenuator, int first) = parts[n];
                    Complex slope = Complex.Conjugate(field) * transfers[n] * (weights[i] / amplitude);
                    jacobian[first][i] = responseSpread * slope.Real;
                    jacobian[first + 1][i] = -responseSpread * slope.Imaginary;
                    Derive(shifter, samples[i].PhaseCodes[n], slope * responses[n], jacobian, first + 2, i);
                    Derive(
                        attenuator,
                        samples[i].AttenuatorCodes[n],
                        slope * responses[n],
                        jacobian,
                        first + 2 + shifter.Unknowns,
                        i
                    );
                }
            }
        };
    }
}
