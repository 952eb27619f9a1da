using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>A scene, and the number of elements that its file asks for, if any.</summary>
internal sealed record CampaignScene(Scene Scene, int? Elements = null);

/// <param name="Place">Its turn, from 0.</param>
/// <param name="SceneNumber">Its scene's place in the user's list, from 1.</param>
/// <param name="Repeat">From 1.</param>
/// <param name="Job">The run.</param>
internal sealed record PlannedRun(int Place, int SceneNumber, int Repeat, RunJob Job);

/// <summary>Every scene in every scheme and method, several times over.</summary>
internal sealed record CampaignPlan(
    IReadOnlyList<CampaignScene> Scenes,
    IReadOnlyList<Scheme> Schemes,
    IReadOnlyList<string> Methods,
    int Repeats
)
{
    /// <summary>Two weeks of a rig's time, at two minutes a run.</summary>
    public const int MostRuns = 10_000;

    public bool OpenLoop { get; init; }

    /// <summary>Null is a run's default.</summary>
    public double? ToleranceDb { get; init; }

    /// <inheritdoc cref="RunOptions.Effort"/>
    public double Effort { get; init; } = 1;

    /// <summary>The file that gave the scenes, for messages.</summary>
    public string? File { get; init; }

    /// <summary>The user's own design, which every run sets.</summary>
    public GivenDesign? Design { get; init; }

    public long Count => (long)Scenes.Count * Schemes.Count * Methods.Count * Repeats;

    /// <summary>
    /// The runs in their order. Scenes go by their signals' mean direction, which is about where the elements point, so
    /// the rotators cross their range once. Each round of schemes and methods is the last one backwards (ABBA), so over
    /// two rounds a steady drift adds the same to each.
    /// </summary>
    public IEnumerable<PlannedRun> Runs()
    {
        int place = 0;
        bool backwards = false;
        foreach ((int index, CampaignScene entry) in Scenes.Index().OrderBy(one => one.Item.Scene.SignalsDeg.Average()))
        {
            for (int repeat = 1; repeat <= Repeats; repeat++)
            {
                IEnumerable<RunJob> round = Round(entry.Scene);
                foreach (RunJob run in backwards ? round.Reverse() : round)
                    yield return new(place++, index + 1, repeat, run);
                backwards = !backwards;
            }
        }
    }

    /// <summary>Throws for anything that this rig cannot try, wherever it is in the plan.</summary>
    public void Check(RigLayout layout)
    {
        string file = File is null ? "The campaign" : File;
        if (Scenes.Count == 0)
            throw new InputException($"{file} has no scenes. Give at least one.");
        if (Repeats < 1)
            throw new InputException("The number of repeats must be 1 or more.");
        CheckChoices(Schemes, "scheme");
        CheckChoices(Methods, "method");
        if (Design is not null && Count > Repeats)
        {
            throw new InputException(
                "A design can be repeated, but is for one scene, scheme and method. "
                    + "Run the others separately, and `ratestbed compare` sets them side by side."
            );
        }
        if (Count > MostRuns)
            throw new InputException($"This campaign has {Count} runs, and the limit is {MostRuns}. Split it.");

        // A scene that any probe reaches shows the faults of the options, which are no scene's.
        foreach (RunJob run in Round(new([layout.ProbeMinDeg], [])))
            run.Check(layout);
        foreach ((int index, (Scene scene, int? elements)) in Scenes.Index())
        {
            try
            {
                if (elements is { } count && count != layout.Count)
                {
                    throw new InputException(
                        $"it is for {count} elements, and the rig has {layout.Count}. Leave \"elements\" out."
                    );
                }
                BeamRun.CheckInput(layout, new(scene));
            }
            catch (InputException problem)
            {
                throw new InputException($"{file}, scene {index + 1}: {problem.Message}", problem);
            }
        }
    }

    private static void CheckChoices<T>(IReadOnlyList<T> choices, string what)
    {
        if (choices.Count == 0 || choices.Distinct().Count() < choices.Count)
            throw new InputException($"Name at least one {what}, and none twice. To run one again, ask for repeats.");
    }

    private IEnumerable<RunJob> Round(Scene scene) =>
        from scheme in Schemes
        from method in Methods
        let run = new RunOptions(scene, OpenLoop, PaperMethod: RunChoices.IsPaper(method))
        {
            Scheme = scheme,
            Effort = Effort,
        }
        select new RunJob(run with { ToleranceDb = ToleranceDb ?? run.ToleranceDb }).With(Design);
}
