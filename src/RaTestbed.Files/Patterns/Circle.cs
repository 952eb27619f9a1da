using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>One cut, laid around the circle with one sample at each angle.</summary>
internal sealed class Circle
{
    private const int FewestPoints = TableShape.FewestAngles;
    private const int MostPoints = 36_000;
    private const double WidestGapDeg = 45;
    private const int MostRepeatsNamed = 5;

    // A probe that travels nearly half a turn sees all that a linear array uses without rotation.
    private const double WidestRearDeg = 210;
    private const double SameDb = 0.1;
    private const double DwellDb = 3;
    private const double DeepDb = 40;
    private const double WidestPhaseStepDeg = 30;

    private readonly PatternOptions options;
    private readonly List<string> warnings;
    private readonly CutPoint[] points;

    public Circle(TextFile file, Cut cut, PatternOptions options, List<string> warnings)
    {
        this.options = options;
        this.warnings = warnings;
        Peak = cut.Peak;
        OrderedDictionary<double, CutPoint> places = [];
        int repeats = 0;
        CutPoint previous = default;
        int? firstDwell = null;
        foreach (CutPoint point in cut.Points)
        {
            if (places.TryAdd(Wrapped(point.AngleDeg), point) && places.Count > MostPoints)
            {
                throw file.Error(
                    $"this cut passes the limit of {MostPoints} angles. Export it in steps of 0.01 degrees or more."
                );
            }
            CutPoint first = places[Wrapped(point.AngleDeg)];

            // A logger that is faster than its positioner reads one angle several times over.
            bool dwells =
                previous.Line > 0 && previous.Source == point.Source && Math.Abs(point.Db - previous.Db) <= DwellDb;
            previous = point;
            if (!Differ(point, first))
                continue;
            if (dwells)
            {
                firstDwell ??= point.Line;
                continue;
            }

            // A measured turn ends where it began, but never on quite the same level. The very same angle twice is a
            // second sweep.
            if (point.Source == first.Source)
                throw SecondSweep(file, cut, [.. places.Values], point, first);

            if (Math.Abs(point.Db - first.Db) > 1 && repeats++ < MostRepeatsNamed)
            {
                warnings.Add(
                    Invariant($"lines {first.Line} and {point.Line} are the same direction, yet ")
                        + Invariant($"{Math.Abs(point.Db - first.Db):0.0} dB apart. The first is used.")
                );
            }
        }

        if (firstDwell is { } line)
            warnings.Add($"some angles are read several times in a row, as on line {line}. The first reading is used.");
        points = [.. places.Values];
        if (points.Length < FewestPoints)
        {
            throw file.Error(
                "this is no antenna pattern: "
                    + $"it has only {points.Length} different angles, and a pattern needs {FewestPoints} or more."
            );
        }

        if (points.Max(point => point.AngleDeg) - points.Min(point => point.AngleDeg) < 6.3)
        {
            throw file.Ask(
                "its angles span less than 6.3, too little for a pattern in degrees. "
                    + $"If they are radians, set {options.Name("angle_unit")} to rad."
            );
        }

        HasPhase = !options.IgnorePhase && Peak.Field.Power > 0;
    }

    public CutPoint Peak { get; }

    public bool HasPhase { get; }

    /// <summary>The level of the sample nearest to angle zero, if one is near.</summary>
    public double? LevelNearZeroDb =>
        points
            .Where(point => Math.Abs(Wrapped(point.AngleDeg)) <= WidestGapDeg / 2)
            .OrderBy(point => Math.Abs(Wrapped(point.AngleDeg)))
            .Select(point => (double?)point.Db)
            .FirstOrDefault();

    /// <summary>
    /// The samples by angle off boresight. The phase is that of the polarisation which the antenna has at its peak.
    /// </summary>
    public PatternFilePoint[] Points(double boresightDeg, bool reversed, double shiftDb)
    {
        // The reference takes the phase of its stronger component, so that a file with one component keeps its own
        // phases.
        Complex stronger =
            Peak.Field.First.Magnitude >= Peak.Field.Second.Magnitude ? Peak.Field.First : Peak.Field.Second;
        return
        [
            .. points
                .Select(point => new PatternFilePoint(
                    Wrapped((reversed ? -1 : 1) * (Wrapped(point.AngleDeg) - boresightDeg)),
                    Math.Max(point.Db + shiftDb, Units.NoPowerDb),
                    HasPhase && point.Field.Along(Peak.Field) * stronger is var matched && Complex.IsFinite(matched)
                        ? Units.PhaseDeg(matched)
                        : 0
                ))
                .DistinctBy(point => point.AngleDeg)
                .OrderBy(point => point.AngleDeg),
        ];
    }

    /// <summary>
    /// Joins the samples. A gap much wider than the others is not bridged: it gets the gain that the user gives for it.
    /// </summary>
    public ElementPattern Pattern(PatternFilePoint[] samples, bool mayLackRear, List<string> questions)
    {
        Step[] steps = [.. samples.Zip([.. samples[1..], samples[0]], (from, to) => new Step(from, to))];
        double usualDeg = steps.Select(step => step.Deg).Order().ElementAt((steps.Length - 1) / 2);
        double peakDbi = samples.Max(point => point.GainDbi);
        List<PatternFilePoint> filled = [.. samples];
        double beyondDbi = options.BeyondDbi ?? samples.Min(point => point.GainDbi);
        foreach (Step gap in steps.Where(step => step.Deg > Math.Max(WidestGapDeg, 2.5 * usualDeg)))
        {
            filled.Add(new(Wrapped(gap.From.AngleDeg + usualDeg), beyondDbi, gap.From.PhaseDeg));
            filled.Add(new(Wrapped(gap.To.AngleDeg - usualDeg), beyondDbi, gap.To.PhaseDeg));
            string range = Invariant(
                $"from {gap.From.AngleDeg:0.##} to {gap.From.AngleDeg + gap.Deg:0.##} degrees off boresight"
            );
            if (
                options.BeyondDbi is null
                && mayLackRear
                && gap.To.AngleDeg < gap.From.AngleDeg
                && gap.Deg <= WidestRearDeg
            )
            {
                warnings.Add(
                    Invariant($"it has no samples {range}, so its lowest gain, {beyondDbi:0.#} dBi, is assumed there. ")
                        + $"Give another with {options.Name("beyond_dbi")}."
                );
            }
            else if (options.BeyondDbi is null)
            {
                questions.Add(
                    $"it has no samples {range}. Give the gain to assume there with {options.Name("beyond_dbi")}."
                );
            }
        }

        // Straight lines in the complex plane lose gain between samples whose phases are far apart.
        if (
            steps.Any(step =>
                step.Deg <= WidestGapDeg && step.LowerDbi > peakDbi - 3 && step.PhaseDeg > WidestPhaseStepDeg
            )
        )
        {
            warnings.Add(
                Invariant($"its phase jumps by over {WidestPhaseStepDeg} degrees between samples in the main beam, ")
                    + "as it does when the model's origin is far from the antenna. "
                    + $"Put the origin on the axis of rotation, or set {options.Name("ignore_phase")}."
            );
        }

        if (options.BeyondDbi > peakDbi)
        {
            questions.Add(
                Invariant(
                    $"{options.Name("beyond_dbi")} is above the cut's peak of {peakDbi:0.##} dBi. Give a lower gain."
                )
            );
        }
        filled.Sort((one, other) => one.AngleDeg.CompareTo(other.AngleDeg));
        return ElementPattern.Tabulated(
            [.. filled.Select(point => point.AngleDeg)],
            [.. filled.Select(point => Units.Phasor(point.GainDbi, point.PhaseDeg))]
        );
    }

    /// <summary>From -180 up to 180, rounded so that equal angles are equal numbers.</summary>
    private static double Wrapped(double angleDeg) =>
        Math.Round(Units.WrapDeg(angleDeg), 4) is var wrapped && wrapped == 180 ? -180 : wrapped + 0.0;

    /// <summary>Offers the lines of the sweep so far, which have been read without this fault.</summary>
    private InputException SecondSweep(TextFile file, Cut cut, CutPoint[] sweep, CutPoint again, CutPoint first)
    {
        string fault =
            Invariant($"the angle {again.AngleDeg:0.###} has another level on line {first.Line}. ")
            + "A pattern has one for each angle.";

        // Only a table's single cut has no name, and stands on lines that can be named.
        if (cut.Name.Length > 0 || sweep.Length < FewestPoints)
            return file.Error(again.Line, $"{fault} Keep only one sweep in the file.");
        string curves =
            first == sweep[0] && options.Sheet is null
                ? $", or choose a curve by number with {options.Name("sheet")}"
                : "";
        return file.Error(
                again.Line,
                $"{fault} For the first sweep, give \"{sweep[0].Line}-{sweep[^1].Line}\" "
                    + $"with {options.Name("lines")}{curves}."
            )
            .Complete();
    }

    /// <summary>Deep in a null, levels differ by rounding alone.</summary>
    private bool Differ(CutPoint one, CutPoint other) =>
        Math.Abs(one.Db - other.Db) > SameDb && Math.Max(one.Db, other.Db) > Peak.Db - DeepDb;

    private readonly record struct Step(PatternFilePoint From, PatternFilePoint To)
    {
        public double Deg => (To.AngleDeg - From.AngleDeg + 360) % 360;

        public double PhaseDeg => Math.Abs(Units.WrapDeg(To.PhaseDeg - From.PhaseDeg));

        public double LowerDbi => Math.Min(From.GainDbi, To.GainDbi);
    }
}
