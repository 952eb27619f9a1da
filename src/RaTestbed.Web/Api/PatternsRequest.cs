using System.ComponentModel;
using RaTestbed.Records;

namespace RaTestbed.Web;

[Description("Measure each element's own pattern in the array.")]
internal sealed record PatternsRequest : JobRequest
{
    [Description("Where the elements are held: one angle for all, or one for each. The default is [0].")]
    public IReadOnlyList<double>? RotationsDeg { get; init; }

    [Description("The probe's first direction. The default is its lowest.")]
    public double? FromDeg { get; init; }

    [Description("The probe's last direction. The default is its highest.")]
    public double? ToDeg { get; init; }

    [Description("The default is 5.")]
    public double? StepDeg { get; init; }

    public override Job ToJob() => PatternsJob.Of(RotationsDeg, FromDeg, ToDeg, StepDeg);
}
