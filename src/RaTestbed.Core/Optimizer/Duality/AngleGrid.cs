using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RaTestbed.Core;

/// <summary>A rotator's angles from one point of its grid to another, both included.</summary>
internal sealed record Window(int First, int Last);

/// <summary>
/// Each element's pattern toward each direction, at a grid of its rotator's angles. Like elements share their table.
/// </summary>
internal sealed class AngleGrid
{
    // About 64 MB of tables. Many unlike elements get a coarser grid.
    private const double MaxEntries = 4e6;
    private const int MostDirectionsWithCorners = 16;

    private readonly Problem problem;
    private readonly PatternTable[] tables;

    public AngleGrid(Problem problem, double spacingDeg, bool even = false)
    {
        this.problem = problem;
        tables = new PatternTable[problem.Elements];
        AnglesDeg = new double[problem.Rotators.Length][];
        var distinct = new Dictionary<Kind, PatternTable?>();
        foreach (Rotator rotator in problem.Rotators)
        {
            foreach (int n in rotator.Members)
                distinct[KindOf(rotator, n)] = null;
        }

        double spanDeg = 0;
        foreach (Kind kind in distinct.Keys)
            spanDeg += kind.MaxDeg - kind.MinDeg;
        spacingDeg = Math.Max(spacingDeg, spanDeg * problem.Directions / MaxEntries);
        List<double> cornersDeg = even ? [] : Corners(problem);
        for (int r = 0; r < AnglesDeg.Length; r++)
        {
            Rotator rotator = problem.Rotators[r];
            foreach (int n in rotator.Members)
            {
                Kind kind = KindOf(rotator, n);
                tables[n] = distinct[kind] ??= new PatternTable(
                    kind.Pattern,
                    rotator.Grid(spacingDeg, cornersDeg),
                    problem.DirectionsDeg
                );
                AnglesDeg[r] = tables[n].AnglesDeg;
                Width = Math.Max(Width, tables[n].Width);
            }
        }
    }

    /// <summary>The grid of each rotator.</summary>
    public double[][] AnglesDeg { get; }

    /// <summary>Room enough for a scan of any rotator.</summary>
    public int Width { get; }

    public PatternTable TableOf(int element) => tables[element];

    /// <summary>
    /// Writes a rotator's share of the energy, the sum over its elements of |z_n|^2, at each of its angles. Returns the
    /// most.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public double Scan(int rotator, ReadOnlySpan<Complex> coefficients, Span<double> powers)
    {
        Span<Complex> steered = stackalloc Complex[coefficients.Length];
        Vector256<double> top = default;
        int[] members = problem.Rotators[rotator].Members;
        foreach (int n in members)
        {
            for (int d = 0; d < steered.Length; d++)
                steered[d] = coefficients[d] * problem.Steering[(n * steered.Length) + d];
            PatternTable table = tables[n];
            ref double power = ref MemoryMarshal.GetReference(powers[..table.Width]);
            for (nuint j = 0; j < (nuint)table.Width; j += Kernels.Lanes)
            {
                Vector256<double> sum = table.Powers(steered, j);
                if (n != members[0])
                    sum += Vector256.LoadUnsafe(ref power, j);
                sum.StoreUnsafe(ref power, j);
                top = Vector256.MaxNative(top, sum);
            }
        }

        return Math.Max(Math.Max(top[0], top[1]), Math.Max(top[2], top[3]));
    }

    /// <summary>The same within a window of the grid. Powers outside it are zero.</summary>
    public double Scan(int rotator, ReadOnlySpan<Complex> coefficients, Span<double> powers, Window? window)
    {
        double top = Scan(rotator, coefficients, powers);
        if (window is null)
            return top;
        powers[..window.First].Clear();
        powers[(window.Last + 1)..].Clear();
        top = 0;
        foreach (double power in powers[window.First..(window.Last + 1)])
            top = double.MaxNative(top, power);
        return top;
    }

    // The rotations at which a direction meets the 3GPP floor. In a hard scene an element's best angle is often one of
    // them.
    private static List<double> Corners(Problem problem)
    {
        var cornersDeg = new List<double>();
        bool some = problem.Array.Elements.Any(element => element.Pattern is ThreeGppPattern);
        for (int d = 0; some && d < problem.Directions && problem.Directions <= MostDirectionsWithCorners; d++)
        {
            cornersDeg.Add(problem.DirectionsDeg[d] - Units.BroadsideDeg - ThreeGppPattern.SpanDeg);
            cornersDeg.Add(problem.DirectionsDeg[d] - Units.BroadsideDeg + ThreeGppPattern.SpanDeg);
        }

        return cornersDeg;
    }

    private Kind KindOf(Rotator rotator, int n) =>
        new(problem.Array.Elements[n].Pattern, rotator.MinDeg, rotator.MaxDeg, rotator.StepDeg);

    private sealed record Kind(ElementPattern Pattern, double MinDeg, double MaxDeg, double StepDeg);
}
