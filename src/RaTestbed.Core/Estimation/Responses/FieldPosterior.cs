using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>One term of a prior.</summary>
/// <param name="Size">The rms value that its unknowns are expected to have.</param>
/// <param name="MayGrow">Whether the readings may tell a larger size.</param>
/// <param name="MayShrink">Whether they may tell a smaller one.</param>
internal readonly record struct PriorTerm(double Size, bool MayGrow = false, bool MayShrink = false);

/// <summary>
/// What readings say of the unknowns behind their fields: Laplace's approximation, found by Gauss-Newton steps in the
/// readings' own space, as for a Gaussian process. The size of each term of the prior is the one with the most
/// evidence, so a prior that is too narrow yields.
/// </summary>
internal sealed class FieldPosterior(NoiseModel noise, PriorTerm[] terms, CancellationToken cancellation)
{
    private const int MostSteps = 25;

    /// <summary>A step that changes the cost by less moves the point by a third of its uncertainty.</summary>
    private const double SmallGain = 0.1;

    /// <summary>The evidence tells sizes apart no better than by this factor.</summary>
    private const double SizeStep = 1.5;

    /// <summary>
    /// Twelve steps make a size 130 times what was expected: from a fine rig to one with no model at all.
    /// </summary>
    private const int MostSizeSteps = 12;

    /// <summary>Sizes are sought again once the readings have grown by this factor, or have surprised.</summary>
    private const double Growth = 1.15;

    private readonly FieldPrior prior = new(terms.Length);
    private readonly List<Sample> samples = [];
    private Complex[] mean = [];
    private Solution? solution;
    private int sizedAt;

    /// <summary>The likeliest unknowns. Those added since the last update are zero.</summary>
    public Complex[] Mean
    {
        get
        {
            Array.Resize(ref mean, prior.Unknowns);
            return mean;
        }
    }

    /// <summary>For each term, the steps from its expected size to its present one.</summary>
    private int[] Steps => solution?.Steps ?? new int[terms.Length];

    private Complex[] Offsets => [.. prior.Fields.Select(one => one.Offset)];

    /// <summary>
    /// Returns the field that the new unknown gives, at this slope. Unknowns have places from zero on.
    /// </summary>
    public LinearField AddUnknown(ResponseTerm term, Complex slope) =>
        LinearField.Of(prior.AddUnknown((int)term), slope);

    /// <summary>What reaches the receiver past the channels, at a phase that is not known.</summary>
    public LinearField AddLeak() => AddUnknown(ResponseTerm.Known, Math.Sqrt(noise.LeakPower));

    public double SizeOf(ResponseTerm term) => SizesAt(Steps)[(int)term];

    /// <summary>Returns the sample's place. It counts from the next update on.</summary>
    public int Add(LinearField field, Sample sample)
    {
        prior.Add(field);
        samples.Add(sample);
        return samples.Count - 1;
    }

    /// <summary>Puts other readings of the same setting in a sample's place.</summary>
    public void Replace(int place, Sample sample) => samples[place] = sample;

    /// <summary>Takes in the new samples. False if they lay beyond what the earlier ones led one to expect.</summary>
    public bool Update()
    {
        Solution? before = solution;
        Solution found = Descend(FieldsAt(Mean), Steps);

        // The cost grows by a chi squared with a degree of freedom for each new row. This is its 99.9% point, nearly.
        int rows = found.Readings.Rows - (before?.Readings.Rows ?? 0);
        bool expected = found.Cost - (before?.Cost ?? 0) <= rows + (3 * Math.Sqrt(2 * rows)) + 6;
        if (!expected || samples.Count >= Growth * sizedAt)
        {
            found = Resized(found);
            sizedAt = samples.Count;
        }

        Adopt(found);
        return expected;
    }

    /// <summary>
    /// Powers leave false minima. This descends from another guess of the last samples' fields, and keeps the better
    /// end.
    /// </summary>
    public void TryFrom(Complex[] lastFields)
    {
        Solution other = Resized(Descend([.. solution!.Fields[..^lastFields.Length], .. lastFields], Steps));
        if (other.Surprise < solution.Surprise)
            Adopt(other);
    }

    /// <summary>How many standard deviations each of these samples lies from what all the others say of it.</summary>
    public double[] Surprises(IEnumerable<int> places)
    {
        (LinearizedReadings readings, Cholesky factor) = (solution!.Readings, solution.Factor);
        double[] solved = factor.Solve(readings.Innovations(Offsets));
        ILookup<int, int> rows = Enumerable.Range(0, readings.Rows).ToLookup(readings.SampleOf);
        return [.. places.Select(place => rows[place].Max(Studentized))];

        double Studentized(int row)
        {
            double[] unit = new double[readings.Rows];
            unit[row] = 1;
            return Math.Abs(solved[row]) / Math.Sqrt(factor.InverseForm(unit));
        }
    }

    /// <summary>Draws in pairs that mirror each other about the mean, so that even a few have no bias.</summary>
    public Complex[][] Draws(int pairs, Rng rng) =>
        [
            .. Enumerable
                .Range(0, pairs)
                .Select(_ => Draw(rng))
                .SelectMany(drawn => new[] { drawn, [.. drawn.Zip(Mean, (one, centre) => (2 * centre) - one)] }),
        ];

    /// <summary>
    /// Unknowns that the readings allow, at random: a draw from the prior, corrected by what the readings, with noise
    /// of their own, say of it (Matheron's rule). No sample may have been added since the last update.
    /// </summary>
    private Complex[] Draw(Rng rng)
    {
        double[] sizes = SizesAt(Steps);
        Complex[] drawn = prior.Draw(sizes, rng);
        if (solution is null)
            return drawn;
        double[] innovations =
        [
            .. solution.Readings.Innovations(FieldsAt(drawn)).Select(value => value + rng.Normal()),
        ];
        Complex[] change = prior.Explain(solution.Readings.Pulls(solution.Factor.Solve(innovations)), sizes);
        return [.. drawn.Zip(change, Complex.Add)];
    }

    /// <summary>
    /// -2 ln of a Laplace distribution, under which a size is within 1.5 times that expected, 2 times in 5.
    /// </summary>
    private static double Unlikeliness(int[] steps) => steps.Sum(Math.Abs);

    [MethodImpl(Kernels.Hot)]
    private static Complex[] Times(Complex[][] hermitian, Complex[] vector)
    {
        var product = new Complex[vector.Length];
        for (int i = 0; i < vector.Length; i++)
        {
            Complex[] row = hermitian[i];
            Complex sum = row[i] * vector[i];
            for (int j = 0; j < i; j++)
            {
                sum += row[j] * vector[j];
                product[j] += Complex.Conjugate(row[j]) * vector[i];
            }

            product[i] = sum;
        }

        return product;
    }

    private double[] SizesAt(int[] steps) =>
        [.. terms.Zip(steps, (term, step) => term.Size * Math.Pow(SizeStep, step))];

    private Complex[] FieldsAt(Complex[] unknowns) => [.. prior.Fields.Select(field => field.At(unknowns))];

    private void Adopt(Solution found)
    {
        solution = found;
        mean = prior.Explain(found.Pulls, SizesAt(found.Steps));
    }

    /// <summary>
    /// A phase that no power shows makes the cost a curved valley, along which whole steps do best although one may
    /// rise. So steps are shortened only after a rise, and the least point met is kept.
    /// </summary>
    private Solution Descend(Complex[] start, int[] steps)
    {
        Complex[][] covariance = prior.Covariance(SizesAt(steps));
        Complex[] offsets = Offsets;
        Complex[] about = start;
        Solution? best = null;
        double lastCost = double.PositiveInfinity;
        double length = 1;
        for (int step = 0; step < MostSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var readings = new LinearizedReadings(samples, noise, about);
            Cholesky factor = readings.Factor(covariance);
            Complex[] pulls = readings.Pulls(factor.Solve(readings.Innovations(offsets)));
            Complex[] changes = Times(covariance, pulls);
            Complex[] fields = [.. offsets.Zip(changes, Complex.Add)];
            double cost =
                new LinearizedReadings(samples, noise, fields).Misfit + (2 * pulls.Zip(changes, Kernels.Dot).Sum());
            if (best is null || cost < best.Cost)
                best = new(steps, fields, pulls, readings, factor, cost);
            if (Math.Abs(cost - lastCost) < SmallGain)
                break;
            length = cost > lastCost ? length / 2 : Math.Min(2 * length, 1);
            lastCost = cost;
            about = [.. about.Zip(fields, (from, to) => from + (length * (to - from)))];
        }

        return best!;
    }

    /// <summary>
    /// Changes one size at a time while the evidence for the linearized readings rises, and descends again.
    /// </summary>
    private Solution Resized(Solution found)
    {
        Complex[] offsets = Offsets;
        for (int round = 0; round < MostSizeSteps; round++)
        {
            double[] innovations = found.Readings.Innovations(offsets);
            int[] steps = found.Steps;
            double least = SurpriseAt(steps, found.Factor);
            foreach (int term in Enumerable.Range(0, terms.Length))
            {
                if (!Walk(term, 1))
                    Walk(term, -1);
            }

            int moved = steps.Zip(found.Steps, (to, from) => Math.Abs(to - from)).Max();
            if (moved > 0)
                found = Descend(found.Fields, steps);
            if (moved <= 1)
                break;

            bool Walk(int term, int way)
            {
                int[] trial = [.. steps];
                trial[term] += way;
                bool allowed = trial[term] == 0 || (trial[term] > 0 ? terms[term].MayGrow : terms[term].MayShrink);
                if (!allowed || Math.Abs(trial[term]) > MostSizeSteps)
                    return false;
                cancellation.ThrowIfCancellationRequested();
                double surprise = SurpriseAt(trial, found.Readings.Factor(prior.Covariance(SizesAt(trial))));
                if (!(surprise < least))
                    return false;
                (steps, least) = (trial, surprise);
                Walk(term, way);
                return true;
            }

            double SurpriseAt(int[] at, Cholesky factor) =>
                factor.InverseForm(innovations) + factor.LogDeterminant + Unlikeliness(at);
        }

        return found;
    }

    /// <summary>A least point of the cost, -2 ln(likelihood x prior), for some sizes.</summary>
    private sealed record Solution(
        int[] Steps,
        Complex[] Fields,
        Complex[] Pulls,
        LinearizedReadings Readings,
        Cholesky Factor,
        double Cost
    )
    {
        /// <summary>-2 ln(evidence), less a constant.</summary>
        public double Surprise => Cost + Factor.LogDeterminant + Unlikeliness(Steps);
    }
}
