namespace RaTestbed.Files;

/// <summary>
/// Finds the numbers that a logger wrote for no reading, such as -9999 or an RSSI of -128. Simulators write the like
/// for no power, so the samples on either side decide: they fall toward a true null, and run on past a missed reading.
/// </summary>
internal sealed class Placeholders
{
    /// <summary>No receiver reads this, whatever its neighbours.</summary>
    public const double ImpossibleDb = 900;

    /// <summary>A level this far from the samples on both sides does not continue them.</summary>
    private const double LeapDb = 30;

    /// <summary>
    /// Toward a null the field halves in the last step, by 6 dB on each side. A slope's two sides cancel.
    /// </summary>
    private const double NullFallDb = 3;
    private const double MainBeamDb = 6;

    /// <summary>Exactly 0 is no reading among received levels that all lie under this.</summary>
    private const double FarBelowDb = -20;

    /// <summary>A longer run may be a pole of a sphere, or the shadow of a ground plane.</summary>
    private const int ShortRun = 3;

    /// <summary>A gap is at most one in so many samples. More is a shadow.</summary>
    private const int SamplesPerGap = 8;

    /// <summary>With fewer samples, a true null can lie between two strong ones.</summary>
    private const int FineSweep = 20;

    private const double NecNullDb = -999.99;

    /// <summary>Rows of nines, and the ends of a byte. Round numbers are favourites too.</summary>
    private static readonly double[] Favourites = [99, 99.9, 99.99, 99.999, 127, 128, 255, 256];

    private readonly int[] rows;
    private readonly Func<int, double> db;
    private readonly bool isReceived;
    private readonly double peakDb;

    private Placeholders(IEnumerable<int> sweep, Func<int, double> db, bool isReceived)
    {
        rows = [.. sweep.Where(row => !double.IsNaN(db(row)))];
        this.db = db;
        this.isReceived = isReceived;
        peakDb = rows.Select(db).Where(level => level != 0 && !IsFavourite(level)).DefaultIfEmpty().Max();
    }

    /// <summary>The rows of one sweep, in the file's order, whose level is no reading.</summary>
    public static HashSet<int> Among(IEnumerable<int> sweep, Func<int, double> db, bool isReceived) =>
        [.. new Placeholders(sweep, db, isReceived).Find()];

    private static bool IsFavourite(double level) =>
        Math.Abs(level) is var size && (size >= 300 || (size >= 100 && size % 10 == 0) || Favourites.Contains(size));

    /// <summary>NEC's null, and the floors and rounding errors of other simulators.</summary>
    private static bool IsSimulators(double level) => level is NecNullDb or (<= -200 and > -ImpossibleDb);

    private double At(int place) => place >= 0 && place < rows.Length ? db(rows[place]) : double.NaN;

    private bool IsFalseZero(double level) => level == 0 && isReceived && peakDb < FarBelowDb;

    private bool IsSuspect(double level) => IsFavourite(level) || IsFalseZero(level);

    private IEnumerable<int> Find()
    {
        for (int first = 0; first < rows.Length; first++)
        {
            int end = first;
            while (IsSuspect(At(end)))
                end++;
            for (int place = first; place < end; place++)
            {
                if (IsMissed(At(place), first - 1, end))
                    yield return rows[place];
            }

            first = end;
        }
    }

    /// <summary>Judges a level in a run of suspects, by the places of the true samples around that run.</summary>
    private bool IsMissed(double level, int before, int after)
    {
        if (IsFalseZero(level) || (isReceived && level <= -ImpossibleDb))
            return true;
        double[] sides = [.. new[] { At(before), At(after) }.Where(double.IsFinite)];
        if (sides.Length == 0)
            return false;
        if (level > sides.Max() + LeapDb)
            return true;
        if (level > sides.Min() - LeapDb || Fall(before - 1, before) + Fall(after + 1, after) >= NullFallDb)
            return false;
        int run = after - before - 1;
        bool inMainBeam =
            sides.Length == 2
            && sides.Min() > peakDb - MainBeamDb
            && rows.Length > Math.Max(FineSweep, SamplesPerGap * run);
        return isReceived || inMainBeam || (run <= ShortRun && !IsSimulators(level));
    }

    private double Fall(int from, int to) => double.IsNaN(At(from)) || IsSuspect(At(from)) ? 0 : At(from) - At(to);
}
