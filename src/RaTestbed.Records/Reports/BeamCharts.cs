using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>The charts of gain against direction, for runs and sweeps.</summary>
internal static class BeamCharts
{
    private const string Direction = "Direction (degrees)";
    private const string Residual = "Measured − predicted (dB)";

    public static Chart Pattern(IReadOnlyList<PatternPoint> pattern, Series measured, Scene? scene, double? floorDb)
    {
        List<Series> series =
        [
            Series.Of("Predicted", pattern.Select(point => (point.AngleDeg, point.PredictedDb))) with
            {
                Look = 0,
            },
        ];
        if (pattern.Any(point => point.ModelDb is not null))
        {
            series.Insert(
                0,
                Series.Of("Model", pattern.Select(point => (point.AngleDeg, point.ModelDb ?? double.NaN))) with
                {
                    Look = 1,
                }
            );
        }
        series.Add(measured with { Look = 2 });
        return Pattern(series, pattern, scene, floorDb);
    }

    /// <summary>Any curves and points over the directions of a pattern, with the scene behind them.</summary>
    public static Chart Pattern(
        IReadOnlyList<Series> series,
        IReadOnlyList<PatternPoint> pattern,
        Scene? scene,
        double? floorDb
    )
    {
        List<Guide> guides = [];
        if (scene is not null)
        {
            guides.AddRange(scene.SignalsDeg.Select(angle => Guide.AtX("Signal", angle)));
            guides.AddRange(
                scene.Interferers.Select(sector => new Guide(
                    "Interferer",
                    Vertical: true,
                    sector.FromDeg,
                    sector.ToDeg
                ))
            );
        }

        // Nulls go down without end. The axis shows 50 dB, or more where the cap lies lower.
        double peak = series.SelectMany(one => one.Y).Where(double.IsFinite).DefaultIfEmpty().Max();
        double bottom = peak - 50;
        if (scene is { Interferers.Count: > 0 })
        {
            guides.Add(Guide.AtY($"Cap, {Numbers.Plain(scene.CapDb)} dB", scene.CapDb));
            peak = Math.Max(peak, scene.CapDb);
            bottom = Math.Min(bottom, scene.CapDb - 15);
        }

        bottom = 5 * Math.Floor(bottom / 5);
        if (floorDb > bottom)
            guides.Add(Guide.AtY("Receiver floor", floorDb.Value));
        return OverDirections("Array gain (dB)", series, pattern) with
        {
            Guides = guides,
            YRange = new(bottom, 5 * Math.Ceiling((peak + 2) / 5)),
        };
    }

    public static Chart Phase(IReadOnlyList<PatternPoint> pattern)
    {
        Series phases = new(
            "",
            [.. pattern.Select(point => point.AngleDeg)],
            [.. pattern.Select(point => point.MeasuredPhaseDeg ?? double.NaN)],
            Drawn.Markers
        );
        return OverDirections("Phase (degrees)", [phases], pattern) with
        {
            YRange = new(-190, 190),
            Size = new(720, 300),
        };
    }

    public static Chart Residuals(RunResult run)
    {
        Series Of(Role role) =>
            Intervals.Series(
                role.ToString(),
                run.Directions.Where(one => one.Role == role)
                    .Select(one =>
                        (
                            one.AngleDeg,
                            new Estimate(one.MeasuredDb - one.PredictedDb, one.Budget?.NoiseDb ?? one.UncertaintyDb)
                        )
                    )
            );
        return Residuals(Of(Role.Signal), Of(Role.Interferer), 3 * run.ToleranceDb, run.Pattern) with
        {
            Guides = [new Guide("Tolerance for signals", Vertical: false, -run.ToleranceDb, run.ToleranceDb)],
        };
    }

    public static Chart Residuals(SweepResult sweep)
    {
        double strongDb = sweep.Pattern.Select(point => point.PredictedDb).DefaultIfEmpty().Max() - 10;
        Series Of(string name, bool strong) =>
            Intervals.Series(
                name,
                from point in sweep.Pattern
                where (point.PredictedDb >= strongDb) == strong
                let gain = point.Measured()
                select (point.AngleDeg, gain with { Value = gain.Value - point.PredictedDb })
            );
        Chart chart = Residuals(Of("Predicted within 10 dB of the peak", true), Of("Weaker", false), 3, sweep.Pattern);
        return chart with { Guides = [Guide.AtY("", 0)] };
    }

    // In a null, a small error is many dB. The axis is fitted to the strong directions, so that their errors can be
    // read.
    private static Chart Residuals(Series strong, Series weak, double leastDb, IReadOnlyList<PatternPoint> pattern)
    {
        double reach = strong.Y.Where(double.IsFinite).Select(error => 1.25 * Math.Abs(error)).Append(leastDb).Max();
        Series[] series = [.. new[] { strong, weak }.Where(one => one.X.Count > 0)];
        return OverDirections(Residual, series, pattern) with { YRange = new(-reach, reach), Size = new(720, 300) };
    }

    // Markers at the very ends need a little room. A narrow sweep gets an axis of its own.
    private static Chart OverDirections(
        string quantity,
        IReadOnlyList<Series> series,
        IReadOnlyList<PatternPoint> pattern
    )
    {
        double[] angles = pattern.Count > 0 ? [.. pattern.Select(point => point.AngleDeg)] : [0, 180];
        double from = angles.Min();
        double to = angles.Max();
        double room = Math.Max(0.01 * (to - from), 0.2);
        return new Chart(Direction, quantity, series)
        {
            XRange = new(from - room, to + room),
            XTickStep = to - from >= 120 ? 30 : null,
        };
    }
}
