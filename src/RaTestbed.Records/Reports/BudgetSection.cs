using RaTestbed.Routines;
using static RaTestbed.Records.Numbers;

namespace RaTestbed.Records;

/// <summary>A run's uncertainty budget, laid out as the GUM (JCGM 100) does.</summary>
internal static class BudgetSection
{
    /// <summary>More columns than this do not fit a page.</summary>
    private const int MostDirections = 6;

    private static readonly Row[] Rows =
    [
        new("Noise of the mean", "A, normal", budget => budget.NoiseDb),
        new("Receiver's floor", "B, one-sided", budget => budget.FloorDb),
        new("Repeatability", "A, normal", budget => budget.RepeatabilityDb),
        new("Receiver's linearity", "A, normal", budget => budget.LinearityDb),
        new("Drift of the level", "B, none or all", budget => budget.DriftDb),
        new("Reference level", "B, normal", budget => budget.ReferenceDb),
        new("Combined standard uncertainty", "", budget => budget.CombinedDb),
        new($"Expanded, k = {Plain(Estimate.Coverage95)} (95%)", "", budget => Estimate.Coverage95 * budget.CombinedDb),
    ];

    public static void Write(HtmlPage page, IReadOnlyList<DirectionResult> directions)
    {
        DirectionResult[] known = [.. directions.Where(one => one.Budget is not null)];
        if (known.Length == 0)
            return;
        page.Heading("Uncertainty budget");
        page.Paragraph(
            "Gain = level read − receiver's law − reference level − sum of the nominal attenuations' powers, "
                + "all in dB, so every sensitivity is 1."
        );
        foreach (DirectionResult[] some in known.Chunk(MostDirections))
        {
            page.Table(
                Rows,
                [
                    new("Source", row => row.Source, Holds.Word),
                    new("Type", row => row.Kind, Holds.Word),
                    .. some.Select(one => new Column<Row>($"{Plain(Math.Round(one.AngleDeg, 3))}° (dB)", row =>
                        row.Db(one.Budget!) is { } db ? Fixed(db, 3) : "not known"
                    )),
                ]
            );
        }

        page.Note(
            "The sources are taken as independent. One that is not known is left out: "
                + "state the reference's as isotropic_uncertainty_db in the rig file. The range's own reflections "
                + "are part of what is measured, so the gain in free space may differ by more."
        );
    }

    private sealed record Row(string Source, string Kind, Func<UncertaintyBudget, double?> Db);
}
