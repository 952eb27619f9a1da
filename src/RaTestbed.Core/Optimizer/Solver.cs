namespace RaTestbed.Core;

/// <summary>
/// Finds the rotations and weights that give the weakest signal the most gain while every interferer stays under the
/// cap.
/// </summary>
public static class Solver
{
    // A sector's peak touches the cap where it is no lower than this against it.
    private const double TouchingDb = -0.1;

    /// <summary>Designs a beam. On cancellation, or at the time limit, it returns the best design so far.</summary>
    /// <exception cref="InputException">The array, the scene or an option is out of range.</exception>
    public static Design Solve(
        ArrayModel array,
        Scene scene,
        SolveOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new SolveOptions();
        Problem problem = Pose(array, scene, options);
        var deadline = new Deadline(options.TimeLimit, options.Time, cancellation);
        Design design =
            options.Method == SolveMethod.Paper
                ? PaperMethod.Solve(problem, scene, new Rng(options.Seed), deadline)
                : BestMethod.Solve(problem, scene, options, deadline);
        return Conclude(design, problem, scene, options, deadline);
    }

    /// <summary>Refuses all that <see cref="Solve"/> would, without solving.</summary>
    internal static void Check(ArrayModel array, Scene scene, SolveOptions options)
    {
        ArgumentNullException.ThrowIfNull(array);
        ArgumentNullException.ThrowIfNull(scene);
        SceneRules.Check(scene);
        SolveRules.Check(array);
        SolveRules.Check(options);
        Sectors.CheckSamples(Sectors.Directions(scene, array).Length);
        _ = Rotator.Of(array);
    }

    internal static Problem Pose(ArrayModel array, Scene scene, SolveOptions options)
    {
        Check(array, scene, options);
        return new Problem(
            ArrayFor(array, options.Scheme),
            Sectors.Distinct(scene.SignalsDeg),
            Sectors.Directions(scene, array),
            scene.CapDb
        );
    }

    /// <summary>Adds the bound and the notices.</summary>
    internal static Design Conclude(
        Design design,
        Problem problem,
        Scene scene,
        SolveOptions options,
        Deadline deadline,
        Design? ideal = null
    )
    {
        // Any directions within the sectors give a valid bound. Those where the best ideal design touches the cap give
        // a tight one.
        ideal ??= design;
        double? boundDb = options.Certify
            ? Certificate.UpperBoundDb(
                problem.WithInterferers(SectorPeaks.OverCap(scene, ideal, TouchingDb)),
                ideal.MinGainDb,
                options,
                deadline
            )
            : null;
        design = design with { UpperBoundDb = boundDb, StoppedEarly = deadline.Struck };
        return design with { Notices = DesignNotices.For(design, scene, options) };
    }

    private static ArrayModel ArrayFor(ArrayModel array, Scheme scheme)
    {
        if (scheme == Scheme.Rotatable)
            return array;
        Rotator[] rotators = Rotator.Of(array);
        double[] restDeg = Rotator.Spread(rotators, new double[rotators.Length], array.Elements.Count);
        return new ArrayModel(
            array.Elements.Select(
                (element, n) =>
                    element with
                    {
                        MinDeg = restDeg[n],
                        MaxDeg = restDeg[n],
                        Pattern = scheme == Scheme.Isotropic ? ElementPattern.Isotropic : element.Pattern,
                    }
            )
        );
    }
}
