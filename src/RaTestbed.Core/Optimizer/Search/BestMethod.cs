namespace RaTestbed.Core;

/// <summary>Turns the search's best point into a design on the true patterns.</summary>
internal static class BestMethod
{
    public static Design Solve(Problem problem, Scene scene, SolveOptions options, Deadline deadline)
    {
        Design design = Finish(problem, scene, BestSearch.Run(problem, options, deadline)[0], deadline);

        // The closed form has exact angles, and is the optimum for any pattern that peaks at its boresight.
        return PaperMethod.ClosedForm(problem, scene) is { } exact && exact.MinGainDb > design.MinGainDb - 1e-9
            ? exact
            : design;
    }

    public static Design Finish(Problem problem, Scene scene, Candidate candidate, Deadline deadline) =>
        SectorExchange.Solve(problem, scene, deadline, (posed, pass) =>
        {
            if (pass is 1 or 2)
                candidate = new Explorer(posed, new AngleGrid(posed, 360), deadline).Polish(candidate);
            double[] rotationsDeg = Rotator.Spread(posed.Rotators, candidate.AnglesDeg, posed.Elements);
            FixedDual dual = posed.At(rotationsDeg);
            candidate.Phases.CopyTo(dual.Phases, 0);
            dual.Solve(1e-5);
            new Ascent(dual).Climb(1e-8, 10, deadline);
            return (rotationsDeg, dual.Weights());
        });
}
