namespace RaTestbed.Core;

/// <summary>
/// One angle to choose, and the elements that turn with it. With a step, the limits are multiples of it.
/// </summary>
internal sealed record Rotator(int[] Members, double MinDeg, double MaxDeg, double StepDeg)
{
    // A limit that is a whole number of steps, but for rounding, counts as one.
    private const double Rounding = 1e-9;

    // Rounding to a finer step than this costs under 0.001 dB once the weights are solved again.
    private const double FineStepDeg = 0.5;

    public bool Moves => MaxDeg > MinDeg;

    /// <summary>Whether the search may treat the angle as continuous.</summary>
    public bool Glides => Moves && StepDeg <= FineStepDeg;

    /// <summary>
    /// The rotators of an array. Those that cannot change any gain are held at their angle nearest zero.
    /// </summary>
    public static Rotator[] Of(ArrayModel array)
    {
        var groups = new List<List<int>>();
        for (int n = 0; n < array.Elements.Count; n++)
        {
            int? shared = array.Elements[n].SharedRotator;
            List<int>? group = shared is null
                ? null
                : groups.Find(other => array.Elements[other[0]].SharedRotator == shared);
            if (group is null)
                groups.Add([n]);
            else
                group.Add(n);
        }

        return [.. groups.ConvertAll(group => Joining(array, [.. group]))];
    }

    /// <summary>Each element's rotation, from each rotator's angle.</summary>
    public static double[] Spread(Rotator[] rotators, ReadOnlySpan<double> anglesDeg, int elements)
    {
        double[] rotationsDeg = new double[elements];
        for (int r = 0; r < rotators.Length; r++)
        {
            foreach (int n in rotators[r].Members)
                rotationsDeg[n] = rotators[r].Nearest(anglesDeg[r]);
        }

        return rotationsDeg;
    }

    public Rotator HeldAt(double angleDeg) => this with { MinDeg = angleDeg, MaxDeg = angleDeg };

    public double Clamp(double angleDeg) => double.MinNative(double.MaxNative(angleDeg, MinDeg), MaxDeg);

    /// <summary>The nearest angle that the rotator can take. Adding zero turns -0 into 0.</summary>
    public double Nearest(double angleDeg) =>
        Clamp(StepDeg > 0 ? Math.Round(angleDeg / StepDeg) * StepDeg : angleDeg) + 0.0;

    /// <summary>
    /// Angles from limit to limit: every step of a coarse rotator, or else the spacing apart and the extras.
    /// </summary>
    public double[] Grid(double spacingDeg, List<double> extrasDeg)
    {
        int cells = !Moves
            ? 0
            : (int)(Glides ? Math.Ceiling((MaxDeg - MinDeg) / spacingDeg) : Math.Round((MaxDeg - MinDeg) / StepDeg));
        var anglesDeg = new List<double>();
        for (int j = 0; j <= cells; j++)
            anglesDeg.Add(j == cells ? MaxDeg : MinDeg + ((MaxDeg - MinDeg) * j / cells));
        foreach (double extraDeg in extrasDeg)
        {
            if (Glides && extraDeg > MinDeg && extraDeg < MaxDeg)
                anglesDeg.Insert(anglesDeg.FindIndex(angleDeg => angleDeg > extraDeg), extraDeg);
        }

        return anglesDeg.ToArray();
    }

    private static Rotator Joining(ArrayModel array, int[] members)
    {
        double min = double.NegativeInfinity;
        double max = double.PositiveInfinity;
        double step = 0;
        bool matters = false;
        foreach (int n in members)
        {
            Element element = array.Elements[n];
            if (step > 0 && element.StepDeg > 0 && element.StepDeg != step)
            {
                throw new InputException(
                    $"{Name(members)} share a rotator but have different steps. Give them the same step."
                );
            }
            min = Math.Max(min, element.MinDeg);
            max = Math.Min(max, element.MaxDeg);
            step = Math.Max(step, element.StepDeg);
            matters |= !element.Failed && element.Pattern != ElementPattern.Isotropic;
        }

        if (step > 0 && min < max)
        {
            double first = Math.Ceiling((min / step) - Rounding) * step;
            double last = Math.Floor((max / step) + Rounding) * step;
            min = Math.Max(min, first);
            max = Math.Min(max, last);
        }

        if (min > max + Rounding)
            throw new InputException($"{Name(members)}: no rotation fits the limits and the step. Widen the limits.");
        var rotator = new Rotator(members, Math.Min(min, max), max, step);
        return matters ? rotator : rotator.HeldAt(rotator.Nearest(0));
    }

    private static string Name(int[] members) =>
        (members.Length == 1 ? "Element " : "Elements ") + string.Join(", ", members.Select(n => n + 1));
}
