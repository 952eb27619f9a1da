using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>Where a job's 0 dB comes from. Gains are averaged or subtracted only where this is equal.</summary>
/// <param name="Source">Null where the calibration cannot be read.</param>
/// <param name="LevelDbm">To 0.01 dB. Null where gains are relative, since each calibration assumes its own.</param>
/// <param name="UnreadableId">That calibration.</param>
internal sealed record GainReference(IsotropicSource? Source, double? LevelDbm = null, string? UnreadableId = null)
{
    public static GainReference Of(StoredJob job)
    {
        if (job.Calibration?.Receiver is not { } receiver)
            return new(null, UnreadableId: job.Origin.CalibrationId);
        double levelDbm = Math.Round((job.Result as RunJobResult)?.Run.IsotropicDbm ?? receiver.IsotropicDbm.Value, 2);
        return receiver.IsotropicSource == IsotropicSource.KnownAntenna ? new(IsotropicSource.KnownAntenna, levelDbm)
            : job.Notices.Any(notice => notice.Kind == Notice.RelativeGainsKind) ? new(IsotropicSource.Assumed)
            : new(IsotropicSource.RigFile, levelDbm);
    }

    public override string ToString() =>
        Source switch
        {
            null => $"unknown, as {UnreadableId} cannot be read",
            IsotropicSource.Assumed => "assumed",
            IsotropicSource.KnownAntenna => $"known antenna, {TerminalText.Fixed(LevelDbm)} dBm",
            _ => $"rig file, {TerminalText.Fixed(LevelDbm)} dBm",
        };
}
