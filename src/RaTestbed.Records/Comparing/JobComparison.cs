using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>Stored runs and sweeps side by side. Only passed runs that differ in nothing known are averaged.</summary>
internal sealed class JobComparison
{
    private readonly List<JobOrigin> rigs = [];
    private readonly List<JobSummary> campaigns = [];

    /// <param name="stored">The jobs, which are read once. Little of each is kept.</param>
    /// <param name="runNamed">Gives a swept run, whose curves are finer than its sweep's.</param>
    /// <param name="keepBeams">False drops the runs' patterns, which are most of their size.</param>
    public JobComparison(IEnumerable<StoredJob> stored, Func<string, StoredJob>? runNamed = null, bool keepBeams = true)
    {
        List<ComparedJob> finished = [];
        List<JobSummary> unfinished = [];
        foreach (StoredJob job in stored.DistinctBy(job => job.Id))
        {
            if (job.Summary.Options is CampaignJob)
                campaigns.Add(job.Summary);
            else if (ComparedJob.Of(job, runNamed) is { } compared)
                finished.Add(keepBeams || compared.IsSweep ? compared : compared with { Pattern = [], Curves = [] });
            if (job.Result is null)
                unfinished.Add(job.Summary);
        }

        if (finished.Count == 0)
            throw new InputException("None of these is a finished run or sweep. `ratestbed runs list` shows what is.");
        Jobs = [.. finished.OrderBy(job => JobId.Number(job.Id))];
        Unfinished = unfinished;
        Rows = Tabulate();
    }

    public IReadOnlyList<ComparedJob> Jobs { get; }

    public IReadOnlyList<JobSummary> Unfinished { get; }

    /// <summary>The first job's origin on each rig.</summary>
    public IReadOnlyList<JobOrigin> Rigs => rigs;

    public NoticeGroup[] Notices => NoticeGroup.Of([.. Jobs.Select(job => job.Noticed)]);

    /// <summary>The runs by scene, and then the sweeps.</summary>
    public IReadOnlyList<ComparisonRow> Rows { get; }

    /// <summary>Of the jobs named, where a campaign stands for its runs, and so does a range such as 7..30.</summary>
    /// <param name="store">Holds them.</param>
    /// <param name="words">Their names.</param>
    /// <param name="simulationOf">
    /// Gives a job's [simulation] table. Most of that voids no calibration, and so is no trait, but it makes another
    /// array to measure.
    /// </param>
    /// <param name="keepBeams">False drops the runs' patterns.</param>
    public static JobComparison Of(
        RunStore store,
        IEnumerable<string> words,
        Func<string, IReadOnlyDictionary<string, string>> simulationOf,
        bool keepBeams = true
    )
    {
        IEnumerable<StoredJob> jobs = JobRanges.Ids(store, words).Select(store.Get).SelectMany(WithItsRuns);
        return new(jobs.Select(job => job.Origin.Simulated ? WithSimulation(job) : job), store.Get, keepBeams);

        StoredJob WithSimulation(StoredJob job)
        {
            var traits = job.Origin.Traits.UnionBy(simulationOf(job.Id), trait => trait.Key).ToDictionary();
            return job with { Origin = job.Origin with { Traits = traits } };
        }

        IEnumerable<StoredJob> WithItsRuns(StoredJob job) =>
            job.Summary.Options is CampaignJob ? store.CampaignRuns(job.Id).Select(store.Get).Prepend(job) : [job];
    }

    /// <summary>The first setting in which two rigs differ, or null where they are the same.</summary>
    public static string? Difference(JobOrigin one, JobOrigin other) =>
        one.Simulated != other.Simulated
            ? "being simulated"
            : one.Traits.Keys.Union(other.Traits.Keys)
                .FirstOrDefault(key => one.Traits.GetValueOrDefault(key) != other.Traits.GetValueOrDefault(key))
                ?? (one.Rig != other.Rig ? "name" : null);

    /// <summary>A scene's identity. Neither the order of its directions matters, nor a cap on nothing.</summary>
    public static string? KeyOf(Scene? scene) =>
        scene is null
            ? null
            : ResultShapes.SceneShape.ToStored(
                new Scene(
                    [.. scene.SignalsDeg.Order()],
                    [.. scene.Interferers.OrderBy(sector => sector.FromDeg).ThenBy(sector => sector.ToDeg)],
                    scene.Interferers.Count > 0 ? scene.CapDb : 0
                )
            );

    private static string? DesignOf(ComparedJob job) =>
        job.Asked?.Design is { } design
            ? BasicShapes.Number.List().ToStored(design.RotationsDeg)
                + ResultShapes.ComplexShape.List().ToStored(design.Weights ?? [])
                + job.Asked.PaperMethod
            : null;

    /// <summary>
    /// Labels and designs part a condition only where they part some scene's runs, so that runs which are labelled by
    /// their direction still form one curve.
    /// </summary>
    private static IEnumerable<Placed> WithVariants(IEnumerable<Placed> alike)
    {
        bool Parts(Func<ComparedJob, string?> text) =>
            alike
                .Where(one => !one.Job.IsSweep)
                .GroupBy(one => one.SceneNumber, one => text(one.Job))
                .Any(texts => texts.Distinct().Skip(1).Any());
        bool byLabel = Parts(job => job.Summary.Options.Label);
        List<string?>? designs = Parts(DesignOf) ? [.. alike.Select(one => DesignOf(one.Job)).Distinct()] : null;
        foreach (Placed one in alike)
        {
            string?[] parts =
            [
                byLabel ? one.Job.Summary.Options.Label : null,
                designs is null ? null : $"no. {designs.IndexOf(DesignOf(one.Job)) + 1}",
            ];
            string variant = string.Join(", ", parts.OfType<string>());
            yield return variant.Length == 0 ? one : one with { Condition = one.Condition with { Variant = variant } };
        }
    }

    /// <summary>
    /// Against the only fixed row on that rig and reference; or else the one of the same condition and label.
    /// </summary>
    private static ComparisonRow AgainstFixed(ComparisonRow row, IEnumerable<ComparisonRow> ofScene)
    {
        if (row.Repeats is null || !row.First.Passed || row.Condition.Scheme == Condition.FixedScheme)
            return row;
        ComparisonRow[] baselines =
        [
            .. ofScene.Where(other =>
                other is { Repeats: not null, First.Passed: true, Condition.Scheme: Condition.FixedScheme }
                && other.Condition.Rig == row.Condition.Rig
                && other.Condition.Reference == row.Condition.Reference
            ),
        ];
        ComparisonRow? baseline =
            baselines.Length == 1
                ? baselines[0]
                : Array.Find(baselines, other =>
                    other.Condition with
                    {
                        Variant = null,
                    } == row.Condition with { Scheme = Condition.FixedScheme, Variant = null }
                    && (
                        other.Condition.Variant is null
                        || other.First.Summary.Options.Label == row.First.Summary.Options.Label
                    )
                );
        return baseline is null
            ? row with
            {
                HasRivalBaselines = baselines.Length > 1,
            }
            : row with
            {
                OverFixed = row.Repeats.Over(baseline.Repeats!),
            };
    }

    private ComparisonRow[] Tabulate()
    {
        Dictionary<string, int> scenes = NumberScenes();
        Placed[] placed =
        [
            .. Jobs.Select(job => new Placed(
                    job,
                    KeyOf(job.Summary.Scene) is { } key ? scenes[key] : null,
                    ConditionOf(job)
                ))
                .GroupBy(one => one.Condition)
                .SelectMany(WithVariants),
        ];
        Condition[] conditions = [.. placed.Select(one => one.Condition).Distinct()];
        ComparisonRow[] rows =
        [
            .. from one in placed
            let alone = one.Job.IsSweep || !one.Job.Passed ? one.Job.Id : null
            group one.Job by new
            {
                one.SceneNumber,
                one.Condition,
                alone,
            } into repeats
            let condition = repeats.Key.Condition
            orderby repeats.First().IsSweep, repeats.Key.SceneNumber, condition.Scheme == Condition.FixedScheme
            select new ComparisonRow(repeats.Key.SceneNumber, condition, condition.NameAmong(conditions), [.. repeats]),
        ];
        ILookup<int?, ComparisonRow> byScene = rows.ToLookup(row => row.SceneNumber);
        HashSet<string> shared = [.. Jobs[0].Doubts];
        foreach (ComparedJob job in Jobs)
            shared.IntersectWith(job.Doubts);
        return [.. rows.Select(row => AgainstFixed(row, byScene[row.SceneNumber]) with { SharedDoubts = shared })];
    }

    /// <summary>
    /// One campaign's scenes keep their places in its list. Others go by their lowest signal direction.
    /// </summary>
    private Dictionary<string, int> NumberScenes()
    {
        IEnumerable<string?> keys =
            campaigns is [{ Options: CampaignJob campaign, Id: var id }]
            && Jobs.All(job => job.Summary.Options.Campaign?.Id == id)
                ? campaign.Plan.Scenes.Select(entry => KeyOf(entry.Scene))
                : Jobs.Select(job => job.Summary.Scene)
                    .OfType<Scene>()
                    .OrderBy(scene => scene.SignalsDeg.Min())
                    .Select(KeyOf)
                    .Distinct();
        return keys.Index().DistinctBy(key => key.Item).ToDictionary(key => key.Item!, key => key.Index + 1);
    }

    private Condition ConditionOf(ComparedJob job)
    {
        if (!rigs.Exists(rig => Difference(rig, job.Origin) is null))
            rigs.Add(job.Origin);
        int number = rigs.FindIndex(rig => Difference(rig, job.Origin) is null) + 1;
        return new(
            number,
            job.Reference,
            job.Summary.Scheme,
            job.Summary.Method,
            job.Asked?.OpenLoop ?? false,
            job.Asked?.Effort ?? 1
        );
    }

    private sealed record Placed(ComparedJob Job, int? SceneNumber, Condition Condition);
}
