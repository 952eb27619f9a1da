using RaTestbed.Core;
using RaTestbed.Routines;
using static RaTestbed.Records.Numbers;

namespace RaTestbed.Records;

/// <summary>The middle of a report on element patterns.</summary>
internal static class PatternsReport
{
    public const string WhatTheyHold =
        "Each pattern includes its channel's gain and phase. In each direction, the phase common to all elements "
        + "is not measured: it is taken from the calibrated model.";

    /// <summary>As many as have a colour and a marker of their own.</summary>
    private const int ElementsInAPlot = 5;

    /// <summary>The gain axis reaches at most this far under the highest peak.</summary>
    private const double ShownDb = 40;

    /// <summary>A phase that is less sure than this, at 95%, would only hide the others.</summary>
    private const double WidestPhaseBarDeg = 30;

    private const string Angle = "Angle off boresight (degrees)";

    public static ElementPoint Peak(EmbeddedPattern element) => element.Points.MaxBy(point => point.GainDbi.Value)!;

    public static void Write(HtmlPage page, PatternSurveyResult survey, string id)
    {
        IReadOnlyList<EmbeddedPattern> elements = survey.Elements;
        page.Heading("Element patterns");
        page.Paragraph(WhatTheyHold);
        page.Table(
            Enumerable.Range(0, elements.Count),
            new("Element", n => Whole(n + 1)),
            new("Rotation (°)", n => Fixed(elements[n].RotationDeg, 1)),
            new("Peak gain (dBi)", n => Peak(elements[n]).GainDbi.Text(2)),
            new("Off boresight (°)", n => Fixed(Peak(elements[n]).AngleDeg, 1)),
            new("Phase there (°)", n => Peak(elements[n]).PhaseDeg.Text(1))
        );
        page.Note(
            $"Intervals and error bars are 95%. `ratestbed runs export {id} --format patterns --output DIR` "
                + "writes the patterns for a rig file, and `--format results` gives every point."
        );

        foreach (int[] group in Enumerable.Range(0, elements.Count).Chunk(ElementsInAPlot))
        {
            string suffix = elements.Count > ElementsInAPlot ? $"-{group[0] + 1}" : "";
            page.Figure(
                $"gain{suffix}",
                new Chart(Angle, "Gain (dBi)", [.. group.Select(n => Gain(elements[n], n))])
                {
                    YRange = GainAxis(elements),
                },
                "Each element's gain among its neighbours."
            );
            page.Figure(
                $"phase{suffix}",
                new Chart(
                    Angle,
                    "Phase from that at the peak (degrees)",
                    [.. group.Select(n => Phase(elements[n], n))]
                ),
                "Each element's phase at its own place, less that at its peak, which is in the table. "
                    + $"Points known to no better than {Plain(WidestPhaseBarDeg)}° are left out."
            );
        }
    }

    /// <summary>One range for all the plots of a survey, in whole fives of dB around its points.</summary>
    public static AxisRange GainAxis(IReadOnlyList<EmbeddedPattern> elements)
    {
        double[] gainsDbi = [.. elements.SelectMany(element => element.Points).Select(point => point.GainDbi.Value)];
        double topDbi = 5 * Math.Ceiling((gainsDbi.Max() + 1) / 5);
        return new(Math.Max(5 * Math.Floor((gainsDbi.Min() - 1) / 5), topDbi - ShownDb), topDbi);
    }

    private static Series Gain(EmbeddedPattern element, int n) => Curve(element, n, point => point.GainDbi);

    private static Series Phase(EmbeddedPattern element, int n)
    {
        double peakDeg = Peak(element).PhaseDeg.Value;
        return Curve(element, n, point =>
            point.PhaseDeg with
            {
                Value =
                    point.PhaseDeg.HalfWidth() < WidestPhaseBarDeg
                        ? Units.WrapDeg(point.PhaseDeg.Value - peakDeg)
                        : double.NaN,
            }
        );
    }

    private static Series Curve(EmbeddedPattern element, int n, Func<ElementPoint, Estimate> value) =>
        Intervals.Series($"Element {n + 1}", element.Points.Select(point => (point.AngleDeg, value(point)))) with
        {
            Drawn = Drawn.LineAndMarkers,
        };
}
