using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// A pattern as a cubic B-spline, which rounds its corners over two knots each way, so that Newton's method has two
/// derivatives to work with. Only the search uses it: weights, gains and bounds come from the pattern itself.
/// </summary>
internal sealed class PatternSpline
{
    /// <summary>The knots a degree that are kept in a table. Closer ones are computed when asked for.</summary>
    public const int PerDegree = 2;

    private const int Knots = 360 * PerDegree;

    private static readonly ConditionalWeakTable<ElementPattern, PatternSpline> Known = [];

    private readonly ElementPattern pattern;
    private readonly Complex[] samples = new Complex[Knots + 3];

    private PatternSpline(ElementPattern pattern)
    {
        this.pattern = pattern;
        for (int i = 0; i < samples.Length; i++)
            samples[i] = pattern.Response((i - 1.0) / PerDegree);
    }

    public static PatternSpline Of(ElementPattern pattern) =>
        Known.GetValue(pattern, static key => new PatternSpline(key));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void At(double offBoresightDeg, double perDegree, out Complex value, out Complex slope, out Complex bend)
    {
        double place = offBoresightDeg * perDegree;
        double whole = Math.Floor(place);
        double t = place - whole;
        Complex a;
        Complex b;
        Complex c;
        Complex d;
        if (perDegree == PerDegree)
        {
            int i = (int)whole % Knots;
            ReadOnlySpan<Complex> near = samples.AsSpan(i < 0 ? i + Knots : i, 4);
            a = near[0];
            b = near[1];
            c = near[2];
            d = near[3];
        }
        else
        {
            a = pattern.Response((whole - 1) / perDegree);
            b = pattern.Response(whole / perDegree);
            c = pattern.Response((whole + 1) / perDegree);
            d = pattern.Response((whole + 2) / perDegree);
        }

        Complex first = (c - a) * 0.5;
        Complex second = a + c - (b * 2.0);
        Complex third = d - a + ((b - c) * 3.0);
        value = b + (second * ((1.0 / 6) + (0.5 * t * t))) + (first * t) + (third * (t * t * t * (1.0 / 6)));
        slope = (first + (second * t) + (third * (0.5 * t * t))) * perDegree;
        bend = (second + (third * t)) * (perDegree * perDegree);
    }
}
