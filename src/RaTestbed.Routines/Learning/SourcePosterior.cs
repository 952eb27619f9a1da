using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// What a run knows of the responses toward one source, at every pose. Each of its readings adds to this.
/// </summary>
internal sealed class SourcePosterior
{
    private readonly RunSetup setup;
    private readonly Source source;
    private readonly ResponseModel model;
    private readonly FieldPosterior posterior;
    private readonly LinearField leak;

    public SourcePosterior(RunSetup setup, Source source)
    {
        this.setup = setup;
        this.source = source;
        model = ModelPrior.Toward(setup.Array, source, setup.Changes.LevelDb, setup.Changes.Of);
        posterior = setup.NewPosterior();
        foreach (ResponseTerm term in model.Terms)
            posterior.AddUnknown(term, 1);
        leak = posterior.AddUnknown(ResponseTerm.Known, Math.Sqrt(setup.Array.Noise.LeakPower));
    }

    public ResponseSurface Likeliest => new(model, posterior.Mean);

    /// <inheritdoc cref="FieldPosterior.Draws"/>
    public ResponseSurface[] Draws(int pairs, Rng rng) =>
        [.. posterior.Draws(pairs, rng).Select(unknowns => new ResponseSurface(model, unknowns))];

    /// <summary>Begins a stay at a pose.</summary>
    public SourceVisit Visit(Pose pose)
    {
        LinearField[] responses =
        [
            .. model
                .At(pose)
                .Zip(model.Elements, (response, element) =>
                    LinearField.Sum([response, posterior.AddUnknown(ResponseTerm.Visit, element.Peak)])
                ),
        ];
        return new(setup, new Geometry(source, pose), posterior, responses, leak);
    }
}
