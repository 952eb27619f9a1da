using RaTestbed.Core;

namespace RaTestbed.Files;

internal readonly record struct SpherePoint(
    int Line,
    double ThetaDeg,
    double PhiDeg,
    double Db,
    FarField Field = default
)
{
    public CutPoint At(double angleDeg, bool negated = false) =>
        new(Line, angleDeg, Db, negated ? Field.Negated : Field) { Source = new(ThetaDeg, PhiDeg) };
}

/// <summary>The cut that a user means, and whether they mean it backwards, as "phi=270" does "phi=90".</summary>
internal sealed record CutChoice(string Name, bool Backwards);

/// <summary>
/// Finds the cuts through samples on a sphere. Nothing is interpolated between cuts. A cut holds only the places of its
/// samples, so that millions of them are not copied.
/// </summary>
internal sealed class Sphere
{
    private const int FewestPoints = 5;
    private const double StrongDb = 15;
    private const double StepsPerDeg = 1000;

    private readonly int count;
    private readonly Func<int, SpherePoint> sample;
    private readonly Func<double, double> aimOfTheta = angle => angle;
    private readonly Func<double, double> aimOfPhi = angle => angle;

    private Sphere(int count, Func<int, SpherePoint> sample)
    {
        this.count = count;
        this.sample = sample;
        double[] thetas = Different(point => point.ThetaDeg);
        double[] phis = Different(point => point.PhiDeg);

        // Jitter leaves most of the grid of all thetas and phis empty. A fine grid that is full is meant as it stands.
        if ((long)thetas.Length * phis.Length >= 1.5 * count)
        {
            aimOfTheta = Jitter.Aims(thetas);
            aimOfPhi = Jitter.Aims(phis);
        }
    }

    public static Sheet Sheet(
        string column,
        double? frequencyHz,
        LevelBasis level,
        int count,
        Func<int, SpherePoint> sample
    ) =>
        new(column, frequencyHz, level, Enumerable.Range(0, count).Max(i => sample(i).Db), () =>
            new Sphere(count, sample).Cuts()
        )
        {
            Samples = new(count, sample),
        };

    /// <summary>Null for a text that is not of the form "phi = 270°".</summary>
    public static CutChoice? Find(string text) =>
        text.ToLowerInvariant().Replace("deg", "", StringComparison.Ordinal).Split('=', StringSplitOptions.TrimEntries)
            is [string axis, string value]
        && Numerals.Parse(value) is { } angle
            ? axis switch
            {
                "phi" or "φ" => new(Name("phi", Turn(angle, 180)), Turn(angle, 360) >= 180),
                "theta" or "θ" => new(Name("theta", Turn(angle, 360)), false),
                _ => null,
            }
            : null;

    private static string Name(string axis, double angleDeg) => Invariant($"{axis}={angleDeg:0.###}");

    /// <summary>An angle from 0 up to the period, rounded so that equal angles are equal numbers.</summary>
    private static double Turn(double angleDeg, double period) =>
        Math.Round(((Math.Round(angleDeg, 3) % period) + period) % period, 3) + 0.0;

    /// <summary>
    /// (-theta, phi) is the direction (theta, phi + 180), and there both unit vectors point the other way.
    /// </summary>
    private static Upright Turned(double thetaDeg, double phiDeg) =>
        Turn(thetaDeg, 360) is > 180 and double theta
            ? new(Math.Round(360 - theta, 3), Turn(phiDeg + 180, 360), IsNegated: true)
            : new(Turn(thetaDeg, 360), Turn(phiDeg, 360), IsNegated: false);

    private double[] Different(Func<SpherePoint, double> angle)
    {
        double[] all = [.. Enumerable.Range(0, count).Select(i => angle(sample(i)))];
        Array.Sort(all);
        return [.. all.Where((value, i) => i == 0 || value != all[i - 1])];
    }

    private Upright InPlane(SpherePoint point) => Turned(point.ThetaDeg, aimOfPhi(point.PhiDeg));

    private Upright OnCone(SpherePoint point) => Turned(aimOfTheta(point.ThetaDeg), point.PhiDeg);

    private Cut[] Cuts()
    {
        IEnumerable<Cut> planes = Groups(point => Turn(InPlane(point).PhiDeg, 180))
            .Select(plane => new Cut(
                Name("phi", plane.AngleDeg),
                Invariant($"theta, negative toward phi={plane.AngleDeg + 180:0.###}"),
                Plane(plane.Points)
            ));
        IEnumerable<Cut> cones = Groups(point => OnCone(point).ThetaDeg)
            .Where(cone => cone.AngleDeg is > 0 and < 180)
            .Select(cone => new Cut(
                Name("theta", cone.AngleDeg),
                "phi",
                cone.Points.Select(point => point.At(OnCone(point).PhiDeg, OnCone(point).IsNegated))
            ));
        return
        [
            .. planes
                .Concat(cones)
                .Where(cut => cut.Points.DistinctBy(point => point.AngleDeg).Skip(FewestPoints - 1).Any()),
        ];
    }

    /// <summary>The samples that share an angle, by rising angle and each in the file's order.</summary>
    private IEnumerable<SampleGroup> Groups(Func<SpherePoint, double> angle)
    {
        // The angle is in the upper half of a key, and the sample's place in the lower.
        long[] keys =
        [
            .. Enumerable.Range(0, count).Select(i => ((long)Math.Round(angle(sample(i)) * StepsPerDeg) << 32) + i),
        ];
        Array.Sort(keys);
        for (int start = 0, end = 1; end <= count; end++)
        {
            if (end < count && keys[end] >> 32 == keys[start] >> 32)
                continue;
            if (end - start >= FewestPoints)
            {
                yield return new(
                    (keys[start] >> 32) / StepsPerDeg,
                    new ArraySegment<long>(keys, start, end - start).Select(key => sample((int)key))
                );
            }
            start = end;
        }
    }

    /// <summary>Joins phi with phi + 180 into one great circle, on which theta runs from -180 to 180.</summary>
    private IEnumerable<CutPoint> Plane(IEnumerable<SpherePoint> plane)
    {
        IEnumerable<CutPoint> Half(bool isFar, bool negated) =>
            from point in plane
            let upright = InPlane(point)
            where upright.PhiDeg >= 180 == isFar
            select point.At(isFar ? -upright.ThetaDeg : upright.ThetaDeg, upright.IsNegated != negated);

        IEnumerable<CutPoint> near = Half(isFar: false, negated: false);
        foreach (CutPoint point in near)
            yield return point;
        IEnumerable<CutPoint> far = Half(isFar: true, negated: true);

        // Ludwig's components, unlike theta and phi, keep their sign across the pole. A strong field there shows which
        // these are.
        if (near.Any(point => point.Field.Power > 0) && far.Any())
        {
            double peakDb = plane.Max(point => point.Db);
            double pole = Nearest(near, 0).Db >= Nearest(near, 180).Db ? 0 : 180;
            CutPoint one = Nearest(near, pole);
            CutPoint other = Nearest(far, pole);
            bool adjacent = Math.Abs(Units.WrapDeg(one.AngleDeg - other.AngleDeg)) <= 15;
            if (adjacent && Math.Min(one.Db, other.Db) > peakDb - StrongDb && one.Field.Along(other.Field).Real < 0)
                far = Half(isFar: true, negated: false);
        }

        foreach (CutPoint point in far)
            yield return point;

        static CutPoint Nearest(IEnumerable<CutPoint> half, double thetaDeg) =>
            half.MinBy(point => Math.Abs(Math.Abs(point.AngleDeg) - thetaDeg));
    }

    private readonly record struct Upright(double ThetaDeg, double PhiDeg, bool IsNegated);

    private sealed record SampleGroup(double AngleDeg, IEnumerable<SpherePoint> Points);
}
