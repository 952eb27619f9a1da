using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// The ways in which a part may depart from its table: ln(true / table) = sum over terms of share x (level + j phase).
/// A term is a bit of a binary part, or a knot along a measured table. The reference state has no share in any.
/// </summary>
internal sealed class StateErrors
{
    private const int MostKnots = 8;

    // Prior spreads. They are several times a data sheet's limits, so the readings decide, even for a stuck bit.
    private const double ShifterDb = 0.8;
    private const double ShifterDeg = 10;
    private const double AttenuatorDb = 0.3;
    private const double AttenuatorDbPerDb = 0.4;
    private const double AttenuatorDeg = 3;
    private const double AttenuatorDegPerDb = 1.5;

    private StateErrors(StateTable table, int reference, Func<double, LogSpread> spreadOfStepDb)
    {
        Table = table;
        int knots = Math.Min(table.Count, MostKnots);
        int skipped = (int)Math.Round((knots - 1.0) * reference / Math.Max(table.Count - 1, 1));
        IEnumerable<double[]> terms = table.Bits is { } bits
            ? Enumerable.Range(0, bits).Select(bit => Over(state => (state >> bit) & 1))
            : Enumerable.Range(0, knots).Where(knot => knot != skipped).Select(Hat);
        Shares = [.. terms.Select(term => term.Select(share => share - term[reference]).ToArray())];
        Spreads = [.. Shares.Select(term => spreadOfStepDb(StepDb(Array.IndexOf(term, term.Max()))))];

        double[] Over(Func<int, double> share) => [.. Enumerable.Range(0, table.Count).Select(share)];

        double[] Hat(int knot) =>
            Over(state => Math.Max(0, 1 - Math.Abs((state * (knots - 1.0) / (table.Count - 1)) - knot)));

        double StepDb(int state) => Math.Abs(Units.Db(table[state]) - Units.Db(table[reference]));
    }

    public StateTable Table { get; }

    /// <summary>By term, then by state.</summary>
    public double[][] Shares { get; }

    /// <summary>The prior spread of each term.</summary>
    public LogSpread[] Spreads { get; }

    /// <summary>A level and a phase for each term.</summary>
    public int Unknowns => 2 * Shares.Length;

    public static StateErrors OfShifter(StateTable table) => new(table, 0, _ => Logarithmic(ShifterDb, ShifterDeg));

    public static StateErrors OfAttenuator(Channel channel) =>
        new(channel.Attenuator, channel.Loudest, db =>
            Logarithmic(AttenuatorDb + (AttenuatorDbPerDb * db), AttenuatorDeg + (AttenuatorDegPerDb * db))
        );

    public StateTable Apply(ReadOnlySpan<double> unknowns)
    {
        var transfers = new Complex[Table.Count];
        for (int state = 0; state < transfers.Length; state++)
        {
            Complex log = 0;
            for (int term = 0; term < Shares.Length; term++)
            {
                double level = Spreads[term].Level * unknowns[2 * term];
                double phase = Spreads[term].Phase * unknowns[(2 * term) + 1];
                log += Shares[term][state] * new Complex(level, phase);
            }

            transfers[state] = Table[state] * Complex.Exp(log);
        }

        return new StateTable(transfers) { Bits = Table.Bits, Controls = Table.Controls };
    }

    /// <summary>The uncertainty of a weighted sum of the terms.</summary>
    /// <param name="covariance">That of this part's unknowns.</param>
    /// <param name="weightOf">Gives a term's weight from its share in each state.</param>
    public LogSpread Spread(double[][] covariance, Func<double[], double> weightOf)
    {
        double[] weights = [.. Shares.Select(weightOf)];
        return new LogSpread(Of(0, spread => spread.Level), Of(1, spread => spread.Phase));

        double Of(int side, Func<LogSpread, double> size)
        {
            double variance = 0;
            for (int i = 0; i < weights.Length; i++)
            {
                for (int j = 0; j < weights.Length; j++)
                {
                    variance +=
                        weights[i]
                        * size(Spreads[i])
                        * weights[j]
                        * size(Spreads[j])
                        * covariance[(2 * i) + side][(2 * j) + side];
                }
            }

            return Math.Sqrt(variance);
        }
    }

    private static LogSpread Logarithmic(double db, double degrees) =>
        new(db / Units.DbPerNeper, double.DegreesToRadians(degrees));
}
