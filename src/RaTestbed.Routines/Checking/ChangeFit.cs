using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>One way in which a response may have changed: by the share <paramref name="Step"/> for each unit.</summary>
/// <param name="Element">Whose response.</param>
/// <param name="Pose">At which reference pose. Null is all.</param>
/// <param name="Step">Real for a change of level, and imaginary for one of phase. Its size is the prior spread.</param>
internal sealed record ChangeTerm(int Element, int? Pose, Complex Step);

/// <summary>
/// Fits fresh powers with the reference responses, a common level and some terms:
/// h_n = reference_n exp(level) (1 + sum of x_k step_k).
/// </summary>
internal sealed class ChangeFit
{
    private const int MostSteps = 30;

    /// <summary>
    /// Every reading is given at least this error, as a share of the rms field, so that all weigh alike.
    /// </summary>
    private const double LeastError = 0.01;

    private readonly Complex[][] references;
    private readonly ChangeTerm[] terms;

    // The level in nepers, then one for each term.
    private readonly double[] unknowns;

    /// <param name="array">Gives the references.</param>
    /// <param name="samples">For each reference pose.</param>
    /// <param name="terms">What may have changed.</param>
    /// <param name="cancellation">Stops the fit.</param>
    public ChangeFit(
        CalibratedArray array,
        IReadOnlyList<IReadOnlyList<Sample>> samples,
        ChangeTerm[] terms,
        CancellationToken cancellation
    )
    {
        this.terms = terms;
        references = [.. array.Calibration.References.Select(reference => reference.Responses())];
        Sample[] all = [.. samples.SelectMany(atPose => atPose).Select(sample => sample with { Phase = null })];
        int[] poses = [.. samples.SelectMany((atPose, pose) => atPose.Select(_ => pose))];
        Complex[][] transfers = [.. all.Select(sample => array.Channels.Transfers(sample.Codes))];
        Complex[] fields = [.. transfers.Select((row, i) => Fields.Sum(references[poses[i]], row))];
        double gain = all.Sum(sample => sample.Power) / fields.Sum(Units.Power);
        var observations = new Observations(all, fields, [.. all.Select(ScatterOf)]);
        unknowns = new LeastSquares(Model, all.Length, double.PositiveInfinity).Minimize(
            [Math.Log(gain) / 2, .. new double[terms.Length]],
            MostSteps,
            cancellation
        );
        Complex[][] changed = Changed(unknowns);
        Agreement = Agreement.Of(
            all.Select((sample, i) => new Comparison(changed[poses[i]], sample)),
            array.Channels,
            array.ReferenceNoise
        );

        Scatter ScatterOf(Sample sample, int i)
        {
            double incoherent = gain * Fields.Incoherent(references[poses[i]], transfers[i]);
            return array.ReferenceNoise.Of(sample, incoherent).Plus(LeastError * LeastError * incoherent);
        }

        void Model(double[] x, double[] residuals, double[][]? jacobian)
        {
            Complex[][] responses = Changed(x);
            for (int i = 0; i < all.Length; i++)
            {
                Complex field = Fields.Sum(responses[poses[i]], transfers[i]);
                Complex slope = observations.Compare(i, field, x, residuals, jacobian);
                if (jacobian is null)
                    continue;
                jacobian[0][i] = (slope * field).Real;
                foreach (
                    (int k, ChangeTerm term) in terms.Index().Where(pair => (pair.Item.Pose ?? poses[i]) == poses[i])
                )
                {
                    jacobian[1 + k][i] = (
                        slope
                        * Math.Exp(x[0])
                        * references[poses[i]][term.Element]
                        * transfers[i][term.Element]
                        * term.Step
                    ).Real;
                }
            }
        }
    }

    /// <summary>How well the changed responses predict the readings.</summary>
    public Agreement Agreement { get; }

    public double LevelDb => Units.DbPerNeper * unknowns[0];

    /// <summary>The elements that have terms.</summary>
    public IEnumerable<int> Elements => terms.Select(term => term.Element).Distinct();

    /// <summary>What an element's response has been multiplied by at each pose, apart from the common level.</summary>
    public Complex[] Factors(int element) => [.. references.Select((_, pose) => Factor(unknowns, element, pose))];

    private Complex Factor(double[] x, int element, int pose)
    {
        Complex factor = 1;
        for (int k = 0; k < terms.Length; k++)
        {
            if (terms[k].Element == element && (terms[k].Pose ?? pose) == pose)
                factor += x[1 + k] * terms[k].Step;
        }

        return factor;
    }

    private Complex[][] Changed(double[] x) =>
        [
            .. references.Select(
                (responses, pose) =>
                    responses.Select((response, n) => response * Math.Exp(x[0]) * Factor(x, n, pose)).ToArray()
            ),
        ];
}
