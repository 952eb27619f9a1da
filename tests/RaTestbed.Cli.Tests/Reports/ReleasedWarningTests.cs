using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli.Tests;

/// <summary>The sentences are as versions 0.1 and 0.2 stored them.</summary>
public sealed class ReleasedWarningTests
{
    private const string Backlash =
        "The backlash of elements 1, 2 and 13, up to 7 degrees, is more than approach_deg takes up. "
        + "Jobs use a longer run-up, and moves by hand do not: set approach_deg = 12 in [[rotators]].";

    private const string Floor =
        "At 20, 152.5 and 160 degrees the reading is near the receiver's floor (-31.0 dB as gain), "
        + "so the true gain may be lower.";

    private const string Outliers =
        " readings lay far from a repeat of the same setting. Something else transmits nearby, such as Wi-Fi, "
        + "or else a contact is loose. Such outliers are kept and marked, and no result uses them.";

    [Theory]
    [InlineData("3 of 250" + Outliers, "outliers", Severity.Note, """{"outliers":3,"readings":250}""")]
    [InlineData("30 of 250" + Outliers, "outliers", Severity.Warning, """{"outliers":30,"readings":250}""")]
    [InlineData(Backlash, "backlash", Severity.Warning, """{"elements":[1,2,13],"backlash_deg":7,"approach_deg":12}""")]
    [InlineData(Floor, "near_floor", Severity.Warning, """{"angles_deg":[20,152.5,160],"floor_db":-31}""")]
    [InlineData(
        "Gains are relative: the rig file gives no isotropic_dbm, "
            + "so they assume the pattern's peak gain and channels without loss.",
        "relative_gains",
        Severity.Warning,
        "{}"
    )]
    [InlineData(
        "No sensor confirms the angles of rotators 1-4 (maestro) and probe (text): they are as commanded.",
        "unconfirmed_angles",
        Severity.Warning,
        """{"devices":["rotators 1-4 (maestro)","probe (text)"]}"""
    )]
    [InlineData(
        "In the ideal model: The cap is met only by turning the whole array down by 2.50 dB. "
            + "The gains and weights include that.",
        "turned_down",
        Severity.Warning,
        """{"turn_down_db":2.5,"applies_to":"ideal_model"}"""
    )]
    [InlineData("My own {text}.", "general", Severity.Warning, """{"text":"My own {text}."}""")]
    public void A_stored_sentence_gains_its_kind_and_values(string text, string kind, Severity severity, string values)
    {
        Notice notice = ReleasedWarnings.Read(text);
        Assert.Equal((kind, severity, text), (notice.Kind, notice.Severity, notice.Text));
        Assert.Equal(values, NoticeShapes.ToJson([notice])[0]!["values"]!.ToJsonString());
    }

    [Theory]
    [InlineData("source (scpi) could not be made safe: it did not answer in time.", Severity.Danger)]
    [InlineData("The receiver gave one and the same reading throughout.", Severity.Warning)]
    public void An_incident_of_the_rig_is_a_danger_where_it_was_not_safe(string text, Severity severity) =>
        Assert.Equal(severity, new StoredIncident(default, 0, "rig", text).Notice!.Severity);

    [Fact]
    public void A_damaged_sentence_keeps_its_text()
    {
        const string Letters = "0123456789-., {}:";
        Random random = new(3);
        for (int trial = 0; trial < 2000; trial++)
        {
            string text = random.GetItems<string>([Backlash, Floor, "3 of 250" + Outliers], 1)[0];
            for (int edit = 0; edit < 3; edit++)
                text = text.Insert(random.Next(50), random.GetString(Letters, 1)).Remove(random.Next(50), edit % 2);
            Assert.Equal(text, ReleasedWarnings.Read(text).Text);
        }
    }
}
