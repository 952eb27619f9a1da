using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// Finds shifters that do something quite other than their table says, which no fit of small errors would reach: the
/// other sign, a stuck bit, or nothing at all. With the others' field r known,
/// power - |r|^2 = 2 Re(conj(r) t h) + |t|^2 |h|^2 is linear in Re h, Im h and |h|^2, so each such table is tried for
/// each element by one small solve.
/// </summary>
internal static class ShifterScan
{
    /// <summary>Another table must lower the misfit by this many times that of one reading.</summary>
    private const double Evidence = 20;

    /// <summary>Ordinary errors of the parts, which this scan must look past, as a share of the rms field.</summary>
    private const double OrdinaryError = 0.1;

    /// <summary>Keeps the solve defined for a shifter that does nothing.</summary>
    private const double Ridge = 1e-200;

    /// <summary>
    /// Tables and responses that fit the readings roughly, starting from nothing but the nominal tables.
    /// </summary>
    public static Result Find(
        FrontEnd nominal,
        IReadOnlyList<Sample> samples,
        NoiseModel noise,
        int mostPasses,
        CancellationToken cancellation
    )
    {
        Channel[] tables = [.. nominal];
        double spread = Math.Sqrt(
            samples.Average(sample => sample.Power)
                / samples.Average(sample => nominal.Transfers(sample.Codes).Sum(Units.Power))
        );
        var prior = ResponsePrior.Around(new Complex[tables.Length], spread);
        Complex[]? responses = null;
        for (int pass = 0; ; pass++)
        {
            var fit = ResponseFit.Solve(
                prior,
                [.. tables],
                samples,
                noise with
                {
                    TableError = OrdinaryError,
                },
                responses,
                cancellation
            );
            responses = fit.Responses;
            bool changed = false;
            for (int n = 0; n < tables.Length && pass < mostPasses; n++)
            {
                cancellation.ThrowIfCancellationRequested();
                Complex[][] transfers =
                [
                    .. samples.Select(sample => sample.Codes).Select(FrontEnd.Of(tables).Transfers),
                ];
                Complex[] others = [.. transfers.Select(row => Fields.Sum(responses, row) - (responses[n] * row[n]))];
                double misfit = Misfit(samples, others, [.. transfers.Select(row => row[n])], responses[n]);
                Trial best = Alternatives(nominal[n].Shifter)
                    .Select(table => Try(samples, others, n, nominal[n] with { Shifter = table }))
                    .MinBy(trial => trial.Misfit)!;
                bool isNew = !best.Channel.Shifter.Transfers.SequenceEqual(tables[n].Shifter.Transfers);
                if (isNew && misfit - best.Misfit > Evidence * best.Misfit / samples.Count)
                {
                    tables[n] = best.Channel;
                    responses[n] = best.Response;
                    changed = true;
                }
            }

            if (!changed)
                return new Result([.. tables], responses, fit.Misfit);
        }
    }

    private static IEnumerable<StateTable> Alternatives(StateTable table)
    {
        yield return table;
        foreach (int mask in Enumerable.Range(0, table.Bits ?? 0).Select(bit => ~(1 << bit)).Append(0))
        {
            yield return new StateTable([.. table.Transfers.Select((_, state) => table[state & mask])])
            {
                Bits = table.Bits,
            };
        }
        yield return Fields.Mirrored(table, 0);
    }

    private static Trial Try(IReadOnlyList<Sample> samples, Complex[] others, int element, Channel channel)
    {
        Complex[] own =
        [
            .. samples.Select(sample =>
                channel.Transfer(sample.Codes.Phases[element], sample.Codes.Attenuations[element])
            ),
        ];
        Complex[] cross = [.. own.Zip(others, (transfer, rest) => 2 * Complex.Conjugate(rest) * transfer)];
        double[][] columns =
        [
            [.. cross.Select(term => term.Real)],
            [.. cross.Select(term => -term.Imaginary)],
            [.. own.Select(Units.Power)],
        ];
        double[] excess = [.. samples.Zip(others, (sample, rest) => sample.Power - Units.Power(rest))];
        var normal = Cholesky.Of(columns.Length, (i, j) => Kernels.Dot(columns[i], columns[j]) + (i == j ? Ridge : 0));
        double[] solution = normal.Solve([.. columns.Select(column => Kernels.Dot(column, excess))]);
        var response = new Complex(solution[0], solution[1]);
        return new Trial(channel, response, Misfit(samples, others, own, response));
    }

    private static double Misfit(IReadOnlyList<Sample> samples, Complex[] others, Complex[] own, Complex response) =>
        samples
            .Select((sample, i) => Math.Pow(Complex.Abs(others[i] + (own[i] * response)) - sample.Amplitude, 2))
            .Sum();

    public sealed record Result(FrontEnd Tables, Complex[] Responses, double Misfit);

    private sealed record Trial(Channel Channel, Complex Response, double Misfit);
}
