using System.ComponentModel;
using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Records;

namespace RaTestbed.Web;

[Description("Run every scene in every scheme and method, unattended.")]
internal sealed record CampaignRequest : JobRequest
{
    public IReadOnlyList<SceneRequest?> Scenes { get; init; } = [];

    [Description("Any of ra and foa. The default is ra alone.")]
    public IReadOnlyList<string> Schemes { get; init; } = ["ra"];

    [Description("Any of best and paper. The default is best alone.")]
    public IReadOnlyList<string> Methods { get; init; } = [RunChoices.BestMethod];

    [Description("How often each run is made. The default is 1.")]
    public int Repeat { get; init; } = 1;

    [Description("A design of your own to repeat, as for a run. It goes with one scene, scheme and method.")]
    public JsonElement? Design { get; init; }

    [Description("Set the calibrated model's designs, and only check them.")]
    public bool OpenLoop { get; init; }

    [Description("How far a signal may measure from its prediction. The default is 0.5.")]
    public double? ToleranceDb { get; init; }

    [Description("Try up to this many times as many poses, from 0.1 to 10. The default is 1.")]
    public double Effort { get; init; } = 1;

    public override Job ToJob() =>
        new CampaignJob(
            new([.. Scenes.Select(SceneOf)], [.. Schemes.Select(RunChoices.SchemeOf)], Methods, Repeat)
            {
                OpenLoop = OpenLoop,
                ToleranceDb = ToleranceDb,
                Effort = Effort,
                Design = DesignFile.FromOptional(Design),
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
