namespace RaTestbed.Devices;

/// <summary>
/// Every order to rotctld names an elevation. This gives the one that tilts nothing, unless the rig file asks for
/// another. A sensor is a query of the elevation, or null for a rotator that cannot tell it.
/// </summary>
internal sealed class KeptElevation
{
    /// <summary>A potentiometer's jitter, and how far it may read beyond the end of its travel.</summary>
    private const double SensorSlackDeg = 2;

    private readonly DriverContext context;
    private readonly double? askedDeg;
    private HamlibLimits limits = HamlibLimits.Unstated;
    private double? keptDeg;

    public KeptElevation(DriverContext context)
    {
        this.context = context;
        askedDeg = context.Settings.Number("elevation_deg", -90, 180);
        context.DeclareTrait("elevation_deg", askedDeg, earlier: null);
    }

    /// <summary>Throws, on connecting, where no move could keep the elevation.</summary>
    public void Begin(HamlibLimits stated, Func<double>? sensor)
    {
        limits = stated;
        keptDeg = askedDeg ?? (sensor is null ? Assumed() : Found(sensor));
        if (limits.Elevations.DistanceTo(keptDeg.Value) > 0)
            throw Beyond("elevation_deg is", keptDeg.Value, "Correct it.");
    }

    /// <summary>
    /// The same as in the last move, so that the sensor's jitter never adds up, unless someone has tilted it since.
    /// </summary>
    public double ForMove(Func<double>? sensor)
    {
        if (askedDeg is null && sensor is not null && !(Math.Abs(sensor() - keptDeg ?? double.NaN) <= SensorSlackDeg))
            keptDeg = Found(sensor);
        return askedDeg ?? keptDeg ?? Assumed();
    }

    /// <summary>Where it stands, as an elevation that the daemon takes.</summary>
    public double Found(Func<double> sensor)
    {
        double found = StopPoint.Median(sensor);
        double taken = NearestTaken(found);
        if (limits.Tilts == false || taken == found)
            return taken;
        if (Math.Abs(taken - found) > SensorSlackDeg)
        {
            throw Beyond(
                "it stands at an elevation of",
                found,
                "Every move names an elevation, and would tilt it. "
                    + "Widen rotctld's min_el and max_el, or give the elevation_deg to tilt it to."
            );
        }

        context.Report(
            Invariant($"its elevation reads {found:0.##}, just beyond its limit, and is kept at {taken:0.##}")
        );
        return taken;
    }

    private double Assumed()
    {
        const string Blind = "it cannot report its elevation, and every move names one";
        double level = NearestTaken(0);
        if (limits.Tilts == true)
        {
            throw new DeviceException(
                context.Name,
                $"{Blind}. Add to its table in the rig file the elevation at which it is to stand, "
                    + Invariant($"such as elevation_deg = {level:0.##}.")
            );
        }

        if (limits.Tilts is null && limits.Elevations.MinDeg < limits.Elevations.MaxDeg)
            context.Report(Invariant($"{Blind}, so {level:0.##} is sent. If it can tilt, give elevation_deg"));
        return level;
    }

    private double NearestTaken(double angleDeg) =>
        Math.Max(limits.Elevations.MinDeg, Math.Min(limits.Elevations.MaxDeg, angleDeg));

    private DeviceException Beyond(string subject, double angleDeg, string cure) =>
        new(
            context.Name,
            Invariant($"{subject} {angleDeg:0.##} degrees, and rotctld takes ")
                + Invariant($"{limits.Elevations.MinDeg:0.##} to {limits.Elevations.MaxDeg:0.##}. {cure}")
        );
}
