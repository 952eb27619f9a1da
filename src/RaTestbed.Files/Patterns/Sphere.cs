using RaTestbed.Core;

namespace RaTestbed.Files;

internal readonly record struct SpherePoint(int Line, double ThetaDeg, double PhiDeg, double Db, Field Field = default)
{
    private (double, double) Source { get; } = (ThetaDeg, PhiDeg);

    public CutPoint At(double angleDeg) => new(Line, angleDeg, Db, Field) { Source = Source };
}

/// <summary>Finds the cuts through samples on a sphere. Nothing is interpolated between cuts.</summary>
internal static class Sphere
{
    private const int FewestPoints = 5;
    private const double StrongDb = 15;

    public static Sheet Sheet(string column, double? frequencyHz, Level level, IReadOnlyList<SpherePoint> points) =>
        new(column, frequencyHz, level, points.Max(point => point.Db), () => Cuts(points));

    /// <summary>
    /// The name of the cut that a user means by "phi = 270°", and whether it runs backwards through it.
    /// </summary>
    public static (string Name, bool Reversed)? Find(string text) =>
        text.ToLowerInvariant().Replace("deg", "", StringComparison.Ordinal).Split('=', StringSplitOptions.TrimEntries)
            is [string axis, string value]
        && Numerals.Parse(value) is { } angle
            ? axis switch
            {
                "phi" or "φ" => (Name("phi", Turn(angle, 180)), Turn(angle, 360) >= 180),
                "theta" or "θ" => (Name("theta", Turn(angle, 360)), false),
                _ => null,
            }
            : null;

    private static string Name(string axis, double angleDeg) => Invariant($"{axis}={angleDeg:0.###}");

    /// <summary>An angle from 0 up to the period, rounded so that equal angles are equal numbers.</summary>
    private static double Turn(double angleDeg, double period) =>
        Math.Round(((Math.Round(angleDeg, 3) % period) + period) % period, 3) + 0.0;

    private static Cut[] Cuts(IReadOnlyList<SpherePoint> points)
    {
        // (-theta, phi) is the direction (theta, phi + 180), and there both unit vectors point the other way.
        SpherePoint[] upright =
        [
            .. points.Select(point =>
                Turn(point.ThetaDeg, 360) is > 180 and double theta
                    ? point with
                    {
                        ThetaDeg = Math.Round(360 - theta, 3),
                        PhiDeg = Turn(point.PhiDeg + 180, 360),
                        Field = point.Field.Negated,
                    }
                    : point with
                    {
                        ThetaDeg = Turn(point.ThetaDeg, 360),
                        PhiDeg = Turn(point.PhiDeg, 360),
                    }
            ),
        ];
        IEnumerable<Cut> planes = upright
            .GroupBy(point => Turn(point.PhiDeg, 180))
            .OrderBy(plane => plane.Key)
            .Select(Plane);
        IEnumerable<Cut> cones = upright
            .Where(point => point.ThetaDeg is > 0 and < 180)
            .GroupBy(point => point.ThetaDeg)
            .OrderBy(cone => cone.Key)
            .Select(cone => new Cut(Name("theta", cone.Key), "phi", [.. cone.Select(point => point.At(point.PhiDeg))]));
        return
        [
            .. planes
                .Concat(cones)
                .Where(cut => cut.Points.DistinctBy(point => point.AngleDeg).Count() >= FewestPoints),
        ];
    }

    /// <summary>Joins phi with phi + 180 into one great circle, on which theta runs from -180 to 180.</summary>
    private static Cut Plane(IGrouping<double, SpherePoint> plane)
    {
        CutPoint[] near = [.. plane.Where(point => point.PhiDeg < 180).Select(point => point.At(point.ThetaDeg))];
        CutPoint[] far =
        [
            .. plane
                .Where(point => point.PhiDeg >= 180)
                .Select(point => point.At(-point.ThetaDeg) with { Field = point.Field.Negated }),
        ];

        // Ludwig's components, unlike theta and phi, keep their sign across the pole. A strong field there shows which
        // these are.
        if (near.Length > 0 && far.Length > 0)
        {
            double peakDb = plane.Max(point => point.Db);
            double pole = Nearest(near, 0).Db >= Nearest(near, 180).Db ? 0 : 180;
            CutPoint one = Nearest(near, pole);
            CutPoint other = Nearest(far, pole);
            bool adjacent = Math.Abs(Units.WrapDeg(one.AngleDeg - other.AngleDeg)) <= 15;
            if (adjacent && Math.Min(one.Db, other.Db) > peakDb - StrongDb && one.Field.Along(other.Field).Real < 0)
                far = [.. far.Select(point => point with { Field = point.Field.Negated })];
        }

        return new(
            Name("phi", plane.Key),
            Invariant($"theta, negative toward phi={plane.Key + 180:0.###}"),
            [.. near, .. far]
        );

        static CutPoint Nearest(CutPoint[] half, double thetaDeg) =>
            half.MinBy(point => Math.Abs(Math.Abs(point.AngleDeg) - thetaDeg));
    }
}
