using System.Numerics;

namespace RaTestbed.Core;

/// <summary>One element toward one source, as far as it is known before any reading.</summary>
/// <param name="PositionWavelengths">Its place along the array.</param>
/// <param name="Peak">The response that it would have if it faced the source. Errors are shares of this.</param>
/// <param name="Expected">Its response at each commanded angle.</param>
/// <param name="RotationDeg">Where each commanded angle turns it.</param>
/// <param name="Change">How far it is known to have changed since that was found, as a share of it.</param>
internal sealed record ExpectedElement(
    double PositionWavelengths,
    Complex Peak,
    Func<double, Complex> Expected,
    Func<double, double> RotationDeg,
    double Change
);

/// <summary>The shape of a <see cref="ResponseModel"/>'s shared part. The shares are of that term's variance.</summary>
/// <param name="CorrelationDeg">The rotation over which coupling stays alike.</param>
/// <param name="FarShare">That of a nearest neighbour's radiated field.</param>
/// <param name="NearShare">That of its near field.</param>
/// <param name="PatternShare">That of an error in the pattern that all elements have.</param>
internal sealed record CouplingKernel(double CorrelationDeg, double FarShare, double NearShare, double PatternShare)
{
    /// <summary>Empirical. The long check `KernelChecks` sets it beside kernels with each figure changed.</summary>
    public static CouplingKernel Usual { get; } = new(55, 0.27, 0.14, 0.1);
}

/// <summary>
/// The responses toward one source at any pose, as a Gaussian process. A wave reaches element n directly, and by way of
/// each neighbour m, which scatters it:
/// <code>
///   h_n / peak_n = expected_n + own_n(theta_n) + pattern(theta_n)
///                + sum over m of  path_nm x (far(theta_n, theta_m) / d + near(theta_n, theta_m) / d^3)
///   path_nm = exp(2 pi j ((x_m - x_n) cos psi - d)),  d = |x_m - x_n|
/// </code>
/// The unknown functions are short Fourier series of the rotations, as the field of any small body is. All pairs share
/// far and near, with one set for neighbours on the left and one for those on the right. So a pose teaches N - 1 pairs
/// of angles, in whatever order the elements are numbered and however they are spaced.
/// </summary>
internal sealed class ResponseModel
{
    /// <summary>An antenna within a radius r has harmonics up to about 2 pi r: three for half a wavelength.</summary>
    public const int Order = 3;
    public const int Harmonics = (2 * Order) + 1;

    /// <summary>Two sides, each with a far and a near function.</summary>
    public const int PairFunctions = 4;

    // The places of the unknowns: the pair functions, the pattern, and then each element's own and its two of change.
    public const int PatternAt = PairFunctions * Harmonics * Harmonics;
    private const int ElementsAt = PatternAt + Harmonics;
    private const int PerElement = Harmonics + 2;

    /// <summary>The fourth on either side adds a twentieth to the variance.</summary>
    private const int MostNeighbours = 6;

    /// <summary>No two antennas stand closer.</summary>
    private const double LeastDistanceWavelengths = 0.1;

    private readonly double[] harmonicSizes;

    public ResponseModel(IReadOnlyList<ExpectedElement> elements, Source source, CouplingKernel kernel)
    {
        harmonicSizes = BellSpectrum(kernel.CorrelationDeg);
        PatternSize = Math.Sqrt(kernel.PatternShare);
        Elements = elements;
        int[] all = [.. Enumerable.Range(0, elements.Count)];
        double nearest = (from n in all from m in all where m > n select Distance(n, m))
            .DefaultIfEmpty(1)
            .Min();
        Paths =
        [
            .. all.Select(n =>
                all.Where(m => m != n)
                    .OrderBy(m => Distance(n, m))
                    .Take(MostNeighbours)
                    .Select(m => Path(n, m))
                    .ToArray()
            ),
        ];
        Reached = [.. all.Select(m => all.Where(n => n == m || Paths[n].Any(path => path.From == m)).ToArray())];

        double Offset(int n, int m) => elements[m].PositionWavelengths - elements[n].PositionWavelengths;

        double Distance(int n, int m) => Math.Max(Math.Abs(Offset(n, m)), LeastDistanceWavelengths);

        ScatterPath Path(int n, int m)
        {
            double turns = source.Lead(Offset(n, m)) - Distance(n, m);
            double closeness = nearest / Distance(n, m);
            return new(
                m,
                Offset(n, m) > 0 ? 2 : 0,
                Complex.FromPolarCoordinates(Math.Sqrt(kernel.FarShare) * closeness, Math.Tau * turns),
                Complex.FromPolarCoordinates(Math.Sqrt(kernel.NearShare) * Math.Pow(closeness, 3), Math.Tau * turns)
            );
        }
    }

    public double PatternSize { get; }

    public IReadOnlyList<ExpectedElement> Elements { get; }

    /// <summary>For each element, the ways by which its neighbours reach it.</summary>
    public ScatterPath[][] Paths { get; }

    /// <summary>For each element, those whose response changes when it turns.</summary>
    public int[][] Reached { get; }

    /// <summary>The term of each unknown.</summary>
    public IEnumerable<ResponseTerm> Terms =>
        Enumerable
            .Range(0, OwnAt(Elements.Count))
            .Select(k =>
                k < ElementsAt ? ResponseTerm.Coupling
                : (k - ElementsAt) % PerElement < Harmonics ? ResponseTerm.Own
                : ResponseTerm.Known
            );

    public static int OwnAt(int element) => ElementsAt + (element * PerElement);

    /// <summary>The Fourier basis at a rotation, with a mean power of one in all.</summary>
    public void FillHarmonics(double rotationDeg, Span<Complex> harmonics)
    {
        Complex turn = Units.Phasor(0, rotationDeg);
        Complex power = 1;
        for (int p = 0; p <= Order; p++, power *= turn)
        {
            harmonics[Order + p] = harmonicSizes[p] * power;
            harmonics[Order - p] = Complex.Conjugate(harmonics[Order + p]);
        }
    }

    /// <summary>
    /// Each element's response at a pose, in terms of the unknowns. It is the surface's formula, unrolled.
    /// </summary>
    public LinearField[] At(Pose pose)
    {
        Complex[][] harmonics = [.. Elements.Select(_ => new Complex[Harmonics])];
        for (int n = 0; n < harmonics.Length; n++)
            FillHarmonics(Elements[n].RotationDeg(pose.RotationsDeg[n]), harmonics[n]);
        return [.. Elements.Select(Response)];

        LinearField Response(ExpectedElement element, int n)
        {
            Complex expected = element.Expected(pose.RotationsDeg[n]);
            var shared = new Complex[ElementsAt];
            for (int p = 0; p < Harmonics; p++)
            {
                Complex own = element.Peak * harmonics[n][p];
                shared[PatternAt + p] = PatternSize * own;
                foreach (ScatterPath path in Paths[n])
                {
                    for (int q = 0, k = ((path.Function * Harmonics) + p) * Harmonics; q < Harmonics; q++, k++)
                    {
                        shared[k] += own * path.Far * harmonics[path.From][q];
                        shared[k + (Harmonics * Harmonics)] += own * path.Near * harmonics[path.From][q];
                    }
                }
            }

            return new(
                expected,
                [.. Enumerable.Range(0, ElementsAt), .. Enumerable.Range(OwnAt(n), PerElement)],
                [
                    .. shared,
                    .. harmonics[n].Select(harmonic => element.Peak * harmonic),
                    element.Change * expected,
                    element.Change * element.Peak,
                ]
            );
        }
    }

    /// <summary>The sizes of the harmonics whose kernel is a bell of that length.</summary>
    private static double[] BellSpectrum(double correlationDeg)
    {
        double Variance(int p) => GaussianFit.Bell(p * double.DegreesToRadians(correlationDeg));
        double total = Enumerable.Range(-Order, Harmonics).Sum(Variance);
        return [.. Enumerable.Range(0, Order + 1).Select(p => Math.Sqrt(Variance(p) / total))];
    }
}

/// <summary>How a neighbour's scattering reaches an element.</summary>
/// <param name="From">The neighbour.</param>
/// <param name="Function">The place of its side's far function. The near one follows it.</param>
/// <param name="Far">What the far function is multiplied by.</param>
/// <param name="Near">What the near one is.</param>
internal readonly record struct ScatterPath(int From, int Function, Complex Far, Complex Near);
