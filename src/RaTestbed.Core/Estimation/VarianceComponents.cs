namespace RaTestbed.Core;

/// <summary>
/// Splits a fit's residuals into the receiver's noise, which is a share of each reading, and the tables' errors, which
/// are a share of what the channels add. This is variance component estimation: each component is multiplied by the
/// squared residuals that it accounts for, over the redundancy that it accounts for, until both stand still.
/// </summary>
internal static class VarianceComponents
{
    private const int Iterations = 100;

    /// <summary>
    /// A squared residual of more variances than this is a bad reading's, and is left out. Merely bounded, one such
    /// in twenty would inflate the components without end. Components that are far too small still grow from the rest.
    /// </summary>
    private const double MostSquare = 16;

    /// <summary>The noise was also measured directly, by about this many repeated readings.</summary>
    private const double NoiseFreedom = 10;

    /// <param name="noise">The model so far.</param>
    /// <param name="measuredNoiseDb">The noise that repeated readings show.</param>
    /// <param name="rows">The fit's residuals.</param>
    public static NoiseModel Estimate(NoiseModel noise, double measuredNoiseDb, IReadOnlyList<Row> rows)
    {
        double measured = Math.Pow(measuredNoiseDb / noise.NoiseDb, 2);
        double receiver = 1;
        double tables = 1;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double receiverSquares = NoiseFreedom * measured / receiver;
            double receiverFreedom = NoiseFreedom;
            double tableSquares = 0;
            double tableFreedom = 0;
            foreach (Row row in rows)
            {
                double variance = (receiver * row.Receiver) + (tables * row.Tables) + row.Floor;
                double square = row.Residual * row.Residual / variance;
                if (square > MostSquare)
                    continue;
                receiverSquares += receiver * row.Receiver / variance * square;
                receiverFreedom += receiver * row.Receiver / variance * row.Redundancy;
                tableSquares += tables * row.Tables / variance * square;
                tableFreedom += tables * row.Tables / variance * row.Redundancy;
            }

            receiver *= receiverSquares / receiverFreedom;
            tables *= tableFreedom > 0 ? tableSquares / tableFreedom : 1;
        }

        return noise with
        {
            NoiseDb = noise.NoiseDb * Math.Sqrt(receiver),
            PhaseNoise = noise.PhaseNoise * Math.Sqrt(receiver),
            TableError = noise.TableError * Math.Sqrt(tables),
        };
    }

    /// <param name="Residual">In root milliwatts.</param>
    /// <param name="Redundancy">One less the row's leverage.</param>
    /// <param name="Receiver">The variance that the model so far gives the receiver's noise.</param>
    /// <param name="Tables">That of the tables' errors.</param>
    /// <param name="Floor">That of the floor, which is measured apart.</param>
    public readonly record struct Row(double Residual, double Redundancy, double Receiver, double Tables, double Floor);
}
