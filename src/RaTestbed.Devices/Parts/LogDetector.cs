namespace RaTestbed.Devices;

/// <summary>
/// A logarithmic detector's law, dBm = intercept + volts / slope. The slope is negative: more power gives less voltage.
/// </summary>
/// <param name="Device">How messages name the receiver.</param>
/// <param name="Title">The chip.</param>
/// <param name="SlopeMvPerDb">The output's change with power.</param>
/// <param name="InterceptDbm">Where the line reaches zero volts.</param>
/// <param name="OverloadV">Below this output the law bends, and a reading would be too low.</param>
/// <param name="MaxV">More than the chip puts out with no signal at all.</param>
internal sealed record LogDetector(
    string Device,
    string Title,
    double SlopeMvPerDb,
    double InterceptDbm,
    double OverloadV,
    double MaxV
)
{
    /// <summary>A working detector never pulls its output this low, however hard it is driven.</summary>
    private const double DeadV = 0.1;

    /// <summary>Reads `part`, `slope_mv_per_db`, `intercept_dbm`, `overload_v` and `max_v`.</summary>
    public static LogDetector Read(DriverContext context)
    {
        ISettings settings = context.Settings;
        string part = settings.Text("part") ?? throw settings.Missing("part", "the detector, ad8318 or ad8317");
        (LogDetector nominal, double highestHz) = part.Trim().ToUpperInvariant() switch
        {
            "AD8318" => (new LogDetector(context.Name, "AD8318", -25, 20, 0.55, 2.4), 6e9),
            "AD8317" => (new LogDetector(context.Name, "AD8317", -22, 16, 0.44, 2.0), 8e9),
            _ => throw settings.Error("part", $"\"{part}\" is not a known detector. Name ad8318 or ad8317."),
        };
        context.Declare(Trait.Of("part", nominal.Title.ToLowerInvariant()) with { IgnoresCase = true });
        LogDetector detector = nominal with
        {
            SlopeMvPerDb = context.Tracked(
                "slope_mv_per_db",
                settings.Number("slope_mv_per_db", -200, -1),
                nominal.SlopeMvPerDb
            ),
            InterceptDbm = context.Tracked(
                "intercept_dbm",
                settings.Number("intercept_dbm", -100, 100),
                nominal.InterceptDbm
            ),
            OverloadV = settings.Number("overload_v", DeadV, 5) ?? nominal.OverloadV,
            MaxV = settings.Number("max_v", DeadV, 5) ?? nominal.MaxV,
        };
        if (detector.MaxV <= detector.OverloadV)
        {
            throw settings.Error(
                "overload_v",
                Invariant($"it must be below max_v, {detector.MaxV} V, because more power gives less voltage.")
            );
        }

        double frequency = context.Host.FrequencyHz;
        if (frequency < 1e6 || frequency > highestHz)
        {
            context.Host.Warnings.Add(
                Invariant(
                    $"{context.Name}: the {nominal.Title} keeps its law from 1 MHz to {highestHz / 1e9} GHz, "
                        + $"and the rig works at "
                )
                    + Invariant(
                        $"{frequency / 1e9:0.######} GHz. "
                            + $"Measure slope_mv_per_db and intercept_dbm there, or use another receiver."
                    )
            );
        }

        return detector;
    }

    /// <summary>
    /// The level. At the quiet end of the swing that is the detector's own floor, which calibration measures.
    /// </summary>
    public double Dbm(double volts)
    {
        if (volts >= OverloadV && volts <= MaxV)
            return Line(volts);

        (string problem, string cure) = volts switch
        {
            < DeadV => (
                "which a working detector never gives",
                "Check its supply, and the wire from its output to the converter"
            ),
            _ when volts < OverloadV => (
                Invariant($"so it is overloaded (above {Line(OverloadV):0.#} dBm)"),
                "Lower the source's power, or put a pad before it"
            ),
            _ => (
                "more than it gives with no signal",
                "Check its wire and the converter's input; raise max_v if its board amplifies"
            ),
        };
        throw new DeviceException(Device, Invariant($"the {Title} puts out {volts:0.000} V, {problem}. {cure}."));
    }

    private double Line(double volts) => InterceptDbm + (1000 * volts / SlopeMvPerDb);
}
