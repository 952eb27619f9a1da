using System.ComponentModel;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Web;

[Description("Run every scene in every scheme and method, unattended.")]
internal sealed record CampaignRequest : IJobRequest
{
    public IReadOnlyList<SceneRequest?> Scenes { get; init; } = [];

    [Description("Any of ra and foa. The default is ra alone.")]
    public IReadOnlyList<string> Schemes { get; init; } = ["ra"];

    [Description("Any of best and paper. The default is best alone.")]
    public IReadOnlyList<string> Methods { get; init; } = [RunChoices.BestMethod];

    [Description("How often each run is made. The default is 1.")]
    public int Repeat { get; init; } = 1;

    [Description("Set the calibrated model's designs, and only check them.")]
    public bool OpenLoop { get; init; }

    [Description("How far a signal may measure from its prediction. The default is 0.5.")]
    public double? ToleranceDb { get; init; }

    [Description(IJobRequest.AboutLabel)]
    public string? Label { get; init; }

    [Description(IJobRequest.AboutNote)]
    public string? Note { get; init; }

    [Description(IJobRequest.AboutSeed)]
    public long? Seed { get; init; }

    [Description(IJobRequest.AboutDryRun)]
    public bool DryRun { get; init; }

    public Job ToJob() =>
        new CampaignJob(
            new([.. Scenes.Select(SceneOf)], [.. Schemes.Select(RunChoices.SchemeOf)], Methods, Repeat)
            {
                OpenLoop = OpenLoop,
                ToleranceDb = ToleranceDb,
            }
        );

    private static CampaignScene SceneOf(SceneRequest? scene, int index)
    {
        try
        {
            return new((scene ?? new()).ToScene());
        }
        catch (InputException problem)
        {
            throw new InputException($"Scene {index + 1}: {problem.Message}", problem);
        }
    }
}
