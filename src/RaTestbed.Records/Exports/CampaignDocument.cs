using System.Text.Json;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

/// <summary>A campaign's JSON with `runs`, which is read from the store one run at a time.</summary>
internal static class CampaignDocument
{
    public static void Write(Stream stream, RunStore store, StoredJob campaign, string? report)
    {
        PlannedRun[] plan = [.. ((CampaignJob)campaign.Summary.Options).Plan.Runs()];
        using (Utf8JsonWriter json = new(stream, new() { Indented = true }))
        {
            json.WriteStartObject();
            MemberWriter members = new(json, Audience.Users);
            Documents.WriteMembers(members, campaign);
            members.Write("report", report, PlainText.OrNull());
            json.WriteStartArray("runs");
            foreach (string id in store.CampaignRuns(campaign.Id))
            {
                StoredJob run = store.Get(id);
                PlannedRun planned = plan[run.Summary.Options.Campaign!.Place!.Value];
                json.WriteStartObject();
                MemberWriter ofRun = new(json, Audience.Users);
                Documents.WriteMembers(ofRun, run);
                ofRun.Write("scene_number", planned.SceneNumber, Integer);
                ofRun.Write("repeat", planned.Repeat, Integer);
                json.WriteEndObject();
                json.Flush();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }
}
