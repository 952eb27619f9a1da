using RaTestbed.Core;
using RaTestbed.Routines;
using static RaTestbed.Records.Numbers;

namespace RaTestbed.Records;

/// <summary>
/// The parts of a calibration's report that tell what limits the rig, and how linear its receiver is.
/// </summary>
internal static class RangeSections
{
    public static void Range(HtmlPage page, RangeReport range, Calibration calibration)
    {
        page.Heading("The range");
        page.Facts(
            ("Deepest null that it can hold", $"about {Fixed(range.DeepestNullDb, 0)} dB, as array gain"),
            ("Uncertainty of a full beam's gain", $"± {Fixed(Estimate.Coverage95 * range.GainUncertaintyDb, 2)} dB"),
            ("What would help most", range.Advice),
            (
                "Readings set aside as outliers",
                calibration.Conditions is { } found ? $"{Fixed(100 * found.OutlierShare, 1)}%" : null
            )
        );
        page.Table(
            range.Limits,
            new("Limit", limit => limit.Evidence, Holds.Text),
            new("Lowest cap that it allows (dB)", limit => Fixed(limit.NullDb, 0))
        );
        page.Note(
            "These are estimates for a beam at broadside with two nulls, good to a few dB. The causes add as powers."
        );
    }

    public static void Law(HtmlPage page, DetectorLaw law)
    {
        double fromDbm = Math.Min(law.LowestDbm, law.AnchorDbm);
        LawPoint[] points =
        [
            .. law.Points.Where(point => point.ShownDbm >= fromDbm - 1 && point.ShownDbm <= law.HighestDbm + 1),
        ];
        Series[] series = [Line("Error", 0), Line("95% interval", 1) with { Look = 1 }, Line("", -1) with { Look = 1 }];
        page.Figure(
            "detector-law",
            new Chart("Level shown (dBm)", "Shown − linear (dB)", series)
            {
                Guides = [Guide.AtY("", 0), Guide.AtX("Reference level", law.AnchorDbm)],
                Size = new(720, 320),
            },
            "The receiver's law, measured with interference as the ruler. "
                + "It is taken out of every level in results; stored readings are as the receiver showed them. "
                + "At the reference level it is zero by definition."
        );

        Series Line(string name, int side) =>
            new(
                name,
                [.. points.Select(point => point.ShownDbm)],
                [.. points.Select(point => point.ErrorDb + (side * Estimate.Coverage95 * point.UncertaintyDb))]
            );
    }
}
