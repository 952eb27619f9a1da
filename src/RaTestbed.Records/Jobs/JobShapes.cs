using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

// Without a catch-all arm, the compiler asks for the word of each new value.
#pragma warning disable CS8524

/// <summary>The shapes of what every job has.</summary>
internal static class JobShapes
{
    public static WordShape<JobStatus> StatusShape { get; } =
        new(value =>
            value switch
            {
                JobStatus.Running => "running",
                JobStatus.Finished => "finished",
                JobStatus.Interrupted => "interrupted",
                JobStatus.Failed => "failed",
            }
        );

    public static ObjectShape<JobOrigin> OriginShape { get; } =
        new(members =>
            new()
            {
                Rig = members.Required("rig", origin => origin.Rig, PlainText),
                RigPath = members.Required("rig_path", origin => origin.RigPath, PlainText.OrNull()),
                Simulated = members.Required("simulated", origin => origin.Simulated, Flag),
                FrequencyHz = members.Required("frequency_hz", origin => origin.FrequencyHz, Number),
                PositionsWavelengths = members.Required(
                    "positions_wavelengths",
                    origin => origin.PositionsWavelengths,
                    Number.List()
                ),
                Traits = members.Required("traits", origin => origin.Traits, PlainText.ByName()),
                Identities = members.Required("identities", origin => origin.Identities, PlainText.ByName()),
                CalibrationId = members.Required("calibration_id", origin => origin.CalibrationId, PlainText.OrNull()),
                Seed = members.Required("seed", origin => origin.Seed, LongInteger),
                ProgramVersion = members.Required("program_version", origin => origin.ProgramVersion, PlainText),
                Notices = members.Added("rig_notices", origin => origin.Notices, NoticeShapes.NoticeShape.List()) ?? [],
            }
        );

    public static ObjectShape<StoredIncident> IncidentShape { get; } =
        new(members =>
            new(
                members.Required("time", incident => incident.Time, Time),
                members.Required("readings", incident => incident.Readings, Integer),
                members.Required("device", incident => incident.Device, PlainText),
                members.Required("what", incident => incident.What, PlainText)
            )
        );
}
