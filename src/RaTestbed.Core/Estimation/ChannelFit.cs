using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// Every channel's response, the errors of its shifter and attenuator states, and any leak past them, fitted together
/// to readings at one pose: field_i = leak + sum of h_n s_n[p_in] a_n[q_in].
/// </summary>
internal sealed class ChannelFit
{
    private const int MostSteps = 25;

    // Prior spreads, against the rms response. A response may be anything, and a leak is well under one element.
    private const double ResponseSpread = 10;
    private const double LeakSpread = 0.3;

    /// <summary>
    /// A leak is believed only where its power exceeds this many times its variance: four deviations.
    /// </summary>
    private const double LeakEvidence = 16;

    private readonly FrontEnd tables;
    private readonly Part[] parts;
    private readonly double responseSpread;
    private readonly double leakSpread;
    private readonly CancellationToken cancellation;

    // The leak's two, then each channel's: its response, its shifter's errors and its attenuator's.
    private double[] unknowns;
    private double[] priorPrecisions = [];
    private Posterior? latest;

    /// <param name="tables">What the parts are believed to do.</param>
    /// <param name="responses">Responses that fit those tables roughly.</param>
    /// <param name="cancellation">Stops any fit.</param>
    public ChannelFit(FrontEnd tables, IReadOnlyList<Complex> responses, CancellationToken cancellation)
    {
        this.tables = tables;
        this.cancellation = cancellation;
        double rms = Math.Sqrt(responses.Average(Units.Power));
        responseSpread = ResponseSpread * rms;

        // Beside a lone element, a leak reads just like errors of its shifter.
        leakSpread = tables.Count > 1 ? LeakSpread * rms : 0;
        parts = new Part[tables.Count];
        List<double> start = [0, 0];
        for (int n = 0; n < tables.Count; n++)
        {
            parts[n] = new Part(
                StateErrors.OfShifter(tables[n].Shifter),
                StateErrors.OfAttenuator(tables[n]),
                start.Count
            );
            start.AddRange(responses[n].Real / responseSpread, responses[n].Imaginary / responseSpread);
            start.AddRange(new double[parts[n].Shifter.Unknowns + parts[n].Attenuator.Unknowns]);
        }

        unknowns = [.. start];
    }

    public Complex[] Responses => ResponsesAt(unknowns);

    public FrontEnd Channels => ChannelsAt(unknowns);

    private Complex Leak => LeakAt(unknowns);

    /// <summary>Improves the fit, and says what its residuals show.</summary>
    /// <param name="samples">Readings of a linear receiver.</param>
    /// <param name="noise">How they are believed to scatter.</param>
    /// <param name="measuredNoiseDb">The noise that repeated readings show.</param>
    public Review Improve(IReadOnlyList<Sample> samples, NoiseModel noise, double measuredNoiseDb)
    {
        Solution solution = Solve(samples, noise, null);
        Observations observations = solution.Observations;
        latest = solution.Posterior;
        VarianceComponents.Row[] rows = [.. Enumerable.Range(0, observations.Rows).Select(Split)];
        return new Review(
            VarianceComponents.Estimate(noise, measuredNoiseDb, rows),
            observations.BySample(row => Math.Abs(solution.Posterior.Residual(row)) / Math.Sqrt(rows[row].Redundancy)),
            LeakPower(solution.Posterior),
            [.. parts.Select(part => Spread(part, solution.Posterior))]
        );

        VarianceComponents.Row Split(int row)
        {
            cancellation.ThrowIfCancellationRequested();
            int i = observations.SampleOf(row);
            double deviation = observations.Deviation(row);
            double ofTables = noise.Unmodelled(solution.IncoherentPowers[i]) / 2;
            double ofFloor = noise.FloorPower / 2 / samples[i].Repeats;
            return new(
                solution.Posterior.Residual(row) * deviation,
                1 - solution.Posterior.Leverage(row),
                Math.Max((deviation * deviation) - ofTables - ofFloor, 0),
                ofTables,
                ofFloor
            );
        }
    }

    /// <summary>
    /// Fits the receiver's law together with the channels. Interference is the ruler: only a linear receiver reads a
    /// field that is the sum of the channels', so no attenuator need be trusted.
    /// </summary>
    /// <param name="shown">Readings as the receiver showed them.</param>
    /// <param name="noise">How they scatter.</param>
    /// <param name="anchorDbm">The level that reads truly by definition.</param>
    public DetectorLaw MeasureLaw(IReadOnlyList<Sample> shown, NoiseModel noise, double anchorDbm)
    {
        var basis = new LawBasis(anchorDbm, shown);
        Solution solution = Solve(shown, noise, basis);
        return basis.Law(solution.LawUnknowns, solution.Posterior.Covariance(unknowns.Length, basis.Count));
    }

    /// <summary>
    /// From now on, each kind of error is expected to be as large as the last fit found it over the array. The bits of
    /// all shifters are one kind. An attenuator's differ too much in size, so each of them is a kind.
    /// </summary>
    public void NarrowPriors()
    {
        IEnumerable<IGrouping<int, int>> kinds =
            from part in parts
            from index in Enumerable.Range(part.FirstOfShifter, part.Shifter.Unknowns + part.Attenuator.Unknowns)
            group index by index < part.FirstOfAttenuator
                ? -1 - ((index - part.First) % 2)
                : index - part.FirstOfAttenuator;
        priorPrecisions = [.. unknowns.Select(_ => 1.0)];
        foreach (IGrouping<int, int> kind in kinds)
        {
            Inference[] members =
            [
                .. kind.Select(index => new Inference(unknowns[index], Math.Sqrt(latest!.Covariance(index, 1)[0][0]))),
            ];
            foreach ((int index, double precision) in kind.Zip(Shrinkage.Precisions(members)))
                priorPrecisions[index] = precision;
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

    private static void Derive(Complex slope, double[][] jacobian, int first, int row)
    {
        jacobian[first][row] = slope.Real;
        jacobian[first + 1][row] = -slope.Imaginary;
    }

    private ChannelSpread Spread(Part part, Posterior posterior)
    {
        cancellation.ThrowIfCancellationRequested();
        double[][] ofShifter = posterior.Covariance(part.FirstOfShifter, part.Shifter.Unknowns);
        double[][] ofAttenuator = posterior.Covariance(part.FirstOfAttenuator, part.Attenuator.Unknowns);
        IEnumerable<int> states = Enumerable.Range(0, part.Shifter.Table.Count);

        // A lone element's phase neither shows nor matters.
        double meanSquare = states
            .Select(state => part.Shifter.Spread(ofShifter, term => term[state] - term.Average()))
            .Average(spread => (spread.Level * spread.Level) + (parts.Length == 1 ? 0 : spread.Phase * spread.Phase));
        return new ChannelSpread(
            [.. states.Select(state => part.Shifter.Spread(ofShifter, term => term[state]))],
            [
                .. Enumerable
                    .Range(0, part.Attenuator.Table.Count)
                    .Select(state => part.Attenuator.Spread(ofAttenuator, term => term[state])),
            ],
            part.Shifter.Spread(ofShifter, term => term.Average()),
            Math.Sqrt(meanSquare)
        );
    }

    /// <summary>The common phase is free, so only the uncertainty of the leak's size counts.</summary>
    private double LeakPower(Posterior posterior)
    {
        double[] leak = unknowns[..2];
        double square = Kernels.Dot(leak, leak);
        double variance =
            Kernels.Dot(leak, [.. posterior.Covariance(0, 2).Select(row => Kernels.Dot(row, leak))]) / square;
        return square > LeakEvidence * variance ? Units.Power(Leak) : 0;
    }

    private Complex LeakAt(double[] x) => leakSpread * new Complex(x[0], x[1]);

    private Complex[] ResponsesAt(double[] x) =>
        [.. parts.Select(part => responseSpread * new Complex(x[part.First], x[part.First + 1]))];

    private FrontEnd ChannelsAt(double[] x) =>
        [
            .. parts.Select(
                (part, n) =>
                    tables[n] with
                    {
                        Shifter = part.Shifter.Apply(x.AsSpan(part.FirstOfShifter)),
                        Attenuator = part.Attenuator.Apply(x.AsSpan(part.FirstOfAttenuator)),
                    }
            ),
        ];

    /// <summary>
    /// Weights, and the levels at which the law is taken, come from the fit so far and not from the readings. A reading
    /// that chose its own would carry its noise into them, and bias the law.
    /// </summary>
    private Solution Solve(IReadOnlyList<Sample> samples, NoiseModel noise, LawBasis? basis)
    {
        Complex[] responses = Responses;
        FrontEnd channels = Channels;
        Complex[][] transfers = [.. samples.Select(sample => channels.Transfers(sample.Codes))];
        Complex[] fields = [.. transfers.Select(row => Leak + Fields.Sum(responses, row))];
        double[] incoherent = [.. transfers.Select(row => Fields.Incoherent(responses, row))];
        Scatter[] scatters = [.. samples.Select(ScatterOf)];
        double[][] lawShares =
        [
            .. fields.Select((field, i) => basis?.At(Units.Db(Units.Power(field) + scatters[i].Pedestal)) ?? []),
        ];
        var observations = new Observations(samples, fields, scatters);
        int lawCount = basis?.Count ?? 0;
        var problem = new LeastSquares(Model(samples, observations, lawShares), observations.Rows)
        {
            PriorPrecisions = priorPrecisions,
        };
        double[] x = problem.Minimize(
            [.. unknowns, .. new double[lawCount + observations.CommonPhases]],
            MostSteps,
            cancellation
        );
        unknowns = x[..unknowns.Length];
        return new Solution(
            observations,
            problem.PosteriorAt(x, [], cancellation),
            incoherent,
            x[unknowns.Length..][..lawCount]
        );

        // The tables' errors across the field lift its expected amplitude, as the floor does.
        Scatter ScatterOf(Sample sample, int i)
        {
            double ofTables = noise.Unmodelled(incoherent[i]) / 2;
            Scatter scatter = noise.OfReceiver(Units.Power(fields[i]), sample.Repeats).Plus(ofTables);
            return scatter with { Pedestal = scatter.Pedestal + ofTables };
        }
    }

    private LeastSquares.Model Model(IReadOnlyList<Sample> samples, Observations observations, double[][] lawShares) =>
        (x, residuals, jacobian) =>
        {
            Complex[] responses = ResponsesAt(x);
            FrontEnd channels = ChannelsAt(x);
            for (int row = 0; row < residuals.Length; row++)
            {
                int i = observations.SampleOf(row);
                Complex[] transfers = channels.Transfers(samples[i].Codes);
                Complex field = LeakAt(x) + Fields.Sum(responses, transfers);
                double lawGain = Units.AmplitudeOfDb(Kernels.Dot(lawShares[i], x.AsSpan(unknowns.Length)));
                Complex slope = lawGain * observations.Compare(row, lawGain * field, x, residuals, jacobian);
                if (jacobian is null)
                    continue;
                Derive(leakSpread * slope, jacobian, 0, row);
                for (int n = 0; n < parts.Length; n++)
                {
                    Part part = parts[n];
                    Complex own = slope * transfers[n];
                    Derive(responseSpread * own, jacobian, part.First, row);
                    Derive(
                        part.Shifter,
                        samples[i].Codes.Phases[n],
                        own * responses[n],
                        jacobian,
                        part.FirstOfShifter,
                        row
                    );
                    Derive(
                        part.Attenuator,
                        samples[i].Codes.Attenuations[n],
                        own * responses[n],
                        jacobian,
                        part.FirstOfAttenuator,
                        row
                    );
                }

                for (int k = 0; k < lawShares[i].Length; k++)
                    jacobian[unknowns.Length + k][row] = (slope * field).Real * lawShares[i][k] / Units.DbPerNeper;
            }
        };

    /// <summary>What a fit's residuals show.</summary>
    /// <param name="Noise">The noise and the tables' error that explain them.</param>
    /// <param name="Surprises">For each sample, how many standard deviations it lies from what the others say.</param>
    /// <param name="LeakPower">Zero where the leak is lost in its uncertainty.</param>
    /// <param name="Spreads">How well each channel's states are known.</param>
    public sealed record Review(NoiseModel Noise, double[] Surprises, double LeakPower, ChannelSpread[] Spreads);

    /// <summary>One channel's unknowns, which begin at <paramref name="First"/>.</summary>
    private sealed record Part(StateErrors Shifter, StateErrors Attenuator, int First)
    {
        public int FirstOfShifter => First + 2;

        public int FirstOfAttenuator => FirstOfShifter + Shifter.Unknowns;
    }

    private sealed record Solution(
        Observations Observations,
        Posterior Posterior,
        double[] IncoherentPowers,
        double[] LawUnknowns
    );
}
