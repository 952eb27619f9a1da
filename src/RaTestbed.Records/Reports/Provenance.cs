using System.Globalization;
using RaTestbed.Routines;
using static RaTestbed.Records.Numbers;

namespace RaTestbed.Records;

/// <summary>
/// The end of every report: what the readings were spent on, what went wrong on the way, and what the job was made
/// with.
/// </summary>
internal static class Provenance
{
    public static string Stamp(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);

    public static string Frequency(JobOrigin origin) => $"{Plain(origin.FrequencyHz / 1e9)} GHz";

    public static void Add(HtmlPage page, StoredJob job, IEnumerable<Reading> readings)
    {
        if (readings.Any())
        {
            page.Heading("Readings");
            page.Table(
                readings.CountBy(reading => reading.Stage.Label),
                new("Stage", stage => stage.Key, Holds.Text),
                new("Readings", stage => Whole(stage.Value))
            );
        }

        page.Heading("Retries and interruptions");
        if (job.Incidents.Count == 0)
            page.Paragraph("None.");
        else
            Incidents(page, job);

        JobOrigin origin = job.Origin;
        page.Heading("Provenance");
        page.Facts(
            ("Rig", origin.Rig),
            ("Rig file", origin.RigPath ?? "none: the built-in simulated rig"),
            ("Frequency", Frequency(origin)),
            ("Elements", Whole(origin.PositionsWavelengths.Count)),
            (
                "Calibration used",
                job.Calibration is { } used ? $"{origin.CalibrationId}, of {Stamp(used.Date)}" : job.CalibrationProblem
            ),
            ("Calibrations used", job.CalibrationsOfRuns is [_, ..] ids ? string.Join(", ", ids) : null),
            ("Beam of", job.Summary.Options.BeamOf),
            ("Started", Stamp(job.Summary.Started)),
            ("Ended", job.Summary.Ended is { } ended ? Stamp(ended) : null),
            ("Seed", Whole(origin.Seed)),
            ("Program", $"RaTestbed {origin.ProgramVersion}")
        );
        page.Table(
            origin.Identities,
            new("Device", device => device.Key, Holds.Text),
            new("Identity", device => device.Value, Holds.Text)
        );
        page.Folded("The rig's settings", () =>
            page.Facts(origin.Traits.Select(trait => (trait.Key, (string?)trait.Value)))
        );
    }

    private static void Incidents(HtmlPage page, StoredJob job)
    {
        Column<StoredIncident>[] readings = job.IsMadeOfJobs
            ? []
            : [new("Readings so far", incident => Whole(incident.Readings))];
        page.Table(
            job.Incidents,
            [
                new("Time", incident => Stamp(incident.Time), Holds.Word),
                .. readings,
                new("Device", incident => incident.Device, Holds.Word),
                new("What happened", incident => incident.What, Holds.Text),
            ]
        );
    }
}
