namespace RaTestbed.Core;

/// <summary>What is known of the responses toward one source, at every pose. Each reading of it adds to this.</summary>
internal sealed class SourcePosterior
{
    private readonly ResponseModel model;
    private readonly FieldPosterior posterior;
    private readonly LinearField leak;

    /// <param name="model">The prior's shape.</param>
    /// <param name="posterior">One that has no unknowns yet.</param>
    public SourcePosterior(ResponseModel model, FieldPosterior posterior)
    {
        this.model = model;
        this.posterior = posterior;
        foreach (ResponseTerm term in model.Terms)
            posterior.AddUnknown(term, 1);
        leak = posterior.AddLeak();
    }

    public ResponseSurface Likeliest => new(model, posterior.Mean);

    /// <inheritdoc cref="FieldPosterior.Draws"/>
    public ResponseSurface[] Draws(int pairs, Rng rng) =>
        [.. posterior.Draws(pairs, rng).Select(unknowns => new ResponseSurface(model, unknowns))];

    /// <summary>Begins a stay at a pose.</summary>
    public VisitPosterior Visit(Pose pose, FrontEnd channels)
    {
        LinearField AsStopped(LinearField response, ExpectedElement element) =>
            LinearField.Sum([response, posterior.AddUnknown(ResponseTerm.Visit, element.Peak)]);
        return new(posterior, channels, [.. model.At(pose).Zip(model.Elements, AsStopped)], leak);
    }
}
