using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// All that a run has learnt. Sources are kept apart: on full-wave antennas, what one direction says of another would
/// cut the error by only an eighth, and it would make every update as costly as all together.
/// </summary>
internal sealed class RunPosterior(RunSetup setup)
{
    private readonly Dictionary<Source, SourcePosterior> sources = setup.Directions.Identified.ToDictionary(
        direction => direction,
        direction => new SourcePosterior(
            ModelPrior.Toward(setup.Array, direction, setup.Changes.LevelDb, setup.Changes.Of),
            setup.NewPosterior()
        )
    );

    private readonly List<Visit> visits = [];

    /// <summary>In the order that they were made. The rotators are at the last.</summary>
    public IReadOnlyList<Visit> Visits => visits;

    public SourcePosterior Toward(Source source) => sources[source];

    public Visit Visit(string name, Pose pose)
    {
        visits.Add(new(setup, this, name, pose));
        return visits[^1];
    }
}
