using System.ComponentModel;
using RaTestbed.Core;
using RaTestbed.Lab;

namespace RaTestbed.Web;

[Description("Steering. It takes no readings, so its gains are predicted, and never checked.")]
internal sealed record SteeringView(
    [property: Description("Whether the rig follows directions now.")] bool On,
    [property: Description("Always false.")] bool Checked,
    [property: Description("The calibration that predicts the gains.")] string? CalibrationId,
    [property: Description("What the latest beam is for.")] Scene? Scene,
    [property: Description("The weakest signal's gain, at the elements' present angles.")] double? PredictedDb,
    [property: Description("The highest gain toward an interferer, which may be over the cap.")]
        double? PredictedInterfererDb,
    [property: Description("The standard uncertainty of the weakest signal's gain.")] double? PredictedUncertaintyDb,
    [property: Description("The gain that each interferer stays under, 19 times in 20.")] double? InterfererBoundDb,
    [property: Description("The rotators have not yet reached their best angles.")] bool Turning,
    [property: Description("How many directions were set.")] int Followed,
    [property: Description("How many were stale.")] int Dropped,
    [property: Description("That the beams are not checked, and any doubt about the calibration or the beam.")]
        IReadOnlyList<NoticeView> Notices
)
{
    [Description("The text of each notice.")]
    public IReadOnlyList<string> Warnings => [.. Notices.Select(notice => notice.Text)];

    public static SteeringView Of(bool on, SteeringStatus? status, int dropped) =>
        new(
            on,
            Checked: false,
            status?.CalibrationId,
            status?.Beam?.Scene,
            status?.Beam?.MinGainDb,
            status?.Beam?.MaxInterfererDb,
            status?.Beam?.Forecast.GainUncertaintyDb,
            status?.Beam?.Forecast.InterfererBoundDb,
            on && status is { Turning: true },
            status?.Followed ?? 0,
            dropped,
            NoticeView.Of(status?.Notices ?? [Notice.Unchecked()])
        );
}

[Description("What became of a direction.")]
internal sealed record SteeredView(
    [property: Description("Its codes were set. False where it was dropped as stale.")] bool Set,
    [property: Description("Steering as it is now.")] SteeringView Steering
);
