using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// The ways in which a part may depart from its table: ln(true / table) = sum over terms of share x (level + j phase).
/// A term is a bit of a binary part, or a knot along a measured table. The reference state has no share in any.
/// </summary>
internal sealed class StateErrors
{
    private const int MostKnots = 8;

    private StateErrors(StateTable table, int reference, Func<double, (double Db, double Deg)> spreadOfStepDb)
    {
        Table = table;
        int knots = Math.Min(table.Count, MostKnots);
        int skipped = (int)Math.Round((knots - 1.0) * reference / Math.Max(table.Count - 1, 1));
        double[][] raw = table.Bits is { } bits
            ? [.. Enumerable.Range(0, bits).Select(bit => Over(state => (state >> bit) & 1))]
            :
            [
                .. Enumerable
                    .Range(0, knots)
                    .Where(knot => knot != skipped)
                    .Select(knot =>
                        Over(state => Math.Max(0, 1 - Math.Abs((state * (knots - 1.0) / (table.Count - 1)) - knot)))
                    ),
            ];
        Shares = [.. raw.Select(term => term.Select(share => share - term[reference]).ToArray())];
        Spreads =
        [
            .. Shares.Select(term =>
            {
                (double db, double deg) = spreadOfStepDb(
                    Math.Abs(Units.Db(table[Array.IndexOf(term, term.Max())]) - Units.Db(table[reference]))
                );
                return (db * PowerNoise.NepersPerDb, double.DegreesToRadians(deg));
            }),
        ];

        double[] Over(Func<int, double> share) => [.. Enumerable.Range(0, table.Count).Select(share)];
    }

    public StateTable Table { get; }

    /// <summary>By term, then by state.</summary>
    public double[][] Shares { get; }

    /// <summary>
    /// The prior spread of each term, in nepers and radians. They are wide, so the readings decide, even for a stuck
    /// bit.
    /// </summary>
    public (double Level, double Phase)[] Spreads { get; }

    /// <summary>A level and a phase for each term.</summary>
    public int Unknowns => 2 * Shares.Length;

    public static StateErrors OfShifter(StateTable table) => new(table, 0, _ => (0.8, 10));

    public static StateErrors OfAttenuator(Channel channel) =>
        new(channel.Attenuator, channel.Loudest, db => (0.3 + (0.4 * db), 3 + (1.5 * db)));

    public StateTable Apply(ReadOnlySpan<double> unknowns)
    {
        var transfers = new Complex[Table.Count];
        for (int state = 0; state < transfers.Length; state++)
        {
            Complex log = 0;
            for (int term = 0; term < Shares.Length; term++)
            {
                log +=
                    Shares[term][state]
                    * new Complex(
                        Spreads[term].Level * unknowns[2 * term],
                        Spreads[term].Phase * unknowns[(2 * term) + 1]
                    );
            }

            transfers[state] = Table[state] * Complex.Exp(log);
        }

        return new StateTable(transfers) { Bits = Table.Bits, Controls = Table.Controls };
    }
}
