namespace RaTestbed.Core;

/// <summary>Turns the search's best point into a design on the true patterns.</summary>
internal static class BestMethod
{
    // The closed form wins a tie, to within rounding.
    private const double RoundingDb = 1e-9;

    // The barrier weight of the last solve: about 0.0001 dB.
    private const double FinalSmoothing = 1e-5;

    // Polishing scans no angles, so its grid may be as coarse as can be.
    private const double UnusedGridDeg = 360;

    private static readonly StoppingRule FinalClimb = new(1e-8, MaxSteps: 10);

    public static Design Solve(Problem problem, Scene scene, SolveOptions options, Deadline deadline)
    {
        Design design = Finish(problem, scene, IteratedLocalSearch.Run(problem, options, deadline)[0], deadline);

        // The closed form has exact angles, and is the optimum for any pattern that peaks at its boresight.
        return PaperMethod.ClosedForm(problem, scene) is { } exact && exact.MinGainDb > design.MinGainDb - RoundingDb
            ? exact
            : design;
    }

    public static Design Finish(Problem problem, Scene scene, SearchPoint point, Deadline deadline) =>
        SectorExchange.Solve(problem, scene, deadline, (posed, pass) =>
        {
            if (pass is 1 or 2)
                point = new LocalSearch(posed, new AngleGrid(posed, UnusedGridDeg), deadline).Polish(point);
            double[] rotationsDeg = Rotator.Spread(posed.Rotators, point.AnglesDeg, posed.Elements);
            FixedDual dual = FixedDual.At(posed, rotationsDeg);
            point.Phases.CopyTo(dual.Phases, 0);
            dual.Solve(FinalSmoothing);
            new NewtonAscent(dual).Climb(FinalClimb, deadline);
            return new RotationsAndWeights(rotationsDeg, dual.Weights());
        });
}
