using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// What has changed between reference responses and fresh readings: a common level, and a factor for a few elements at
/// each pose.
/// </summary>
internal sealed class Change
{
    private const int MostSuspects = 3;

    /// <summary>A suspect must leave less than this share of the error that the next best one leaves.</summary>
    private const double Lead = 0.7;

    private readonly Complex[][] references;
    private readonly (int Pose, PowerSample Sample, Complex[] Transfers)[] readings;
    private readonly CalibratedArray array;
    private readonly CancellationToken cancellation;
    private Trial best;

    public Change(
        Complex[][] references,
        IReadOnlyList<IReadOnlyList<PowerSample>> samples,
        CalibratedArray array,
        CancellationToken cancellation
    )
    {
        this.references = references;
        this.array = array;
        this.cancellation = cancellation;
        readings =
        [
            .. samples.SelectMany(
                (atPose, pose) => atPose.Select(sample => (pose, sample, sample.Transfers(array.Channels)))
            ),
        ];
        best = Try([]);
    }

    public double LevelDb => best.Unknowns[0] / PowerNoise.NepersPerDb;

    /// <summary>
    /// The suspects that stand out. Through coupling, one element's change shows as a lesser one in its neighbours.
    /// </summary>
    public IEnumerable<int> Suspects => best.Suspects.Where(n => Size(n) >= 0.4 * best.Suspects.Max(Size));

    /// <summary>How well the readings are predicted with the changes found so far, or with none.</summary>
    public Agreement Agreement(bool levelled = true) =>
        Agree(levelled ? Changed(best.Suspects, best.Unknowns) : references);

    /// <summary>A suspect's factor at each pose.</summary>
    public Complex[] Factors(int element) =>
        [.. references.Select((_, pose) => Factor(best.Unknowns, best.Suspects.IndexOf(element), pose))];

    /// <summary>
    /// Adds suspects, the best first, until the readings are explained. False where no few elements stand out.
    /// </summary>
    public bool Explain(double mostExcess)
    {
        double before = Agreement().Excess;
        Trial trial = best;
        while (
            trial.Suspects.Length < MostSuspects
            && readings.Length >= (2 * references.Length * (trial.Suspects.Length + 1)) + 4
        )
        {
            int[] known = trial.Suspects;
            Trial[] trials =
            [
                .. Enumerable
                    .Range(0, array.Layout.Count)
                    .Except(known)
                    .Select(n => Try([.. known, n]))
                    .OrderBy(next => next.Agreement.Error),
            ];
            if (trials.Length == 0)
                break;
            trial = trials[0];

            // A turned element changes its neighbours a little too, so some error may be left.
            if (
                IsPossible(trial)
                && trial.Agreement.Excess <= Math.Clamp(0.35 * before, mostExcess / 2, 1.5 * mostExcess)
                && (trials.Length == 1 || trial.Agreement.Error < Lead * trials[1].Agreement.Error)
            )
            {
                best = trial;
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// A few readings can be fitted by anything. But a changed channel keeps an element's ratio between the poses, and
    /// a stuck rotator makes it one, so a much higher ratio is a change of many elements in disguise.
    /// </summary>
    private bool IsPossible(Trial trial)
    {
        Complex[][] changed = Changed(trial.Suspects, trial.Unknowns);
        return trial.Suspects.All(n =>
            changed[^1][n].Magnitude
            <= (0.2 * references[0][n].Magnitude)
                + (1.2 * changed[0][n].Magnitude * Math.Max(1, (references[^1][n] / references[0][n]).Magnitude))
        );
    }

    private double Size(int element) => Factors(element).Max(factor => (factor - 1).Magnitude);

    private Complex Factor(double[] unknowns, int suspect, int pose)
    {
        int first = 1 + (2 * ((suspect * references.Length) + pose));
        return 1 + new Complex(unknowns[first], unknowns[first + 1]);
    }

    private Complex[][] Changed(int[] suspects, double[] unknowns) =>
        [
            .. references.Select(
                (responses, pose) =>
                    responses
                        .Select(
                            (response, n) =>
                                response
                                * Math.Exp(unknowns[0])
                                * (suspects.Contains(n) ? Factor(unknowns, suspects.IndexOf(n), pose) : 1)
                        )
                        .ToArray()
            ),
        ];

    private Agreement Agree(Complex[][] responses) =>
        Routines.Agreement.Of(
            readings.Select(reading => (responses[reading.Pose], reading.Sample)),
            array.Channels,
            array.Noise
        );

    private Trial Try(int[] suspects)
    {
        double[] start = new double[1 + (2 * references.Length * suspects.Length)];
        start[0] =
            Math.Log(
                readings.Sum(r => r.Sample.Power)
                    / readings.Sum(r => Units.Power(Fields.Sum(references[r.Pose], r.Transfers)))
            ) / 2;
        double[] unknowns = LeastSquares.Minimize(Model, readings.Length, start, 30, cancellation);
        return new Trial(suspects, unknowns, Agree(Changed(suspects, unknowns)));

        void Model(double[] x, double[] residuals, double[][]? jacobian)
        {
            Complex[][] responses = Changed(suspects, x);
            for (int i = 0; i < readings.Length; i++)
            {
                (int pose, PowerSample sample, Complex[] transfers) = readings[i];
                Complex field = Fields.Sum(responses[pose], transfers);
                double weight =
                    1 / (0.01 * Math.Exp(start[0]) * Math.Sqrt(Fields.Incoherent(references[pose], transfers)));
                double amplitude = Math.Sqrt(Units.Power(field) + array.Noise.Pedestal(sample.Repeats));
                residuals[i] = weight * (amplitude - Math.Sqrt(sample.Power));
                if (jacobian is null)
                    continue;
                jacobian[0][i] = weight * Units.Power(field) / amplitude;
                for (int s = 0; s < suspects.Length; s++)
                {
                    Complex slope =
                        weight
                        / amplitude
                        * Complex.Conjugate(field)
                        * Math.Exp(x[0])
                        * references[pose][suspects[s]]
                        * transfers[suspects[s]];
                    int first = 1 + (2 * ((s * references.Length) + pose));
                    jacobian[first][i] = slope.Real;
                    jacobian[first + 1][i] = -slope.Imaginary;
                }
            }
        }
    }

    private sealed record Trial(int[] Suspects, double[] Unknowns, Agreement Agreement);
}
