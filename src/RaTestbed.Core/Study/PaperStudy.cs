namespace RaTestbed.Core;

/// <summary>One of the paper's scenes, and the percentage of the full gain that it reports.</summary>
internal sealed record ReportedBeam(Scene Scene, double ReportedPercent);

/// <summary>An array and a method for it: one curve of a figure.</summary>
internal sealed record Contender(Scheme Scheme, SolveMethod Method);

/// <summary>The weakest signal's gain over many scenes.</summary>
/// <param name="LinearMeanDb">The mean of the linear gains, in dB. Easy scenes rule it.</param>
/// <param name="MeanOfDb">The mean of the gains in dB. Hard scenes rule it.</param>
internal sealed record MeanGain(double LinearMeanDb, double MeanOfDb)
{
    public static MeanGain Of(IReadOnlyList<double> gainsDb) =>
        new(Units.Db(gainsDb.Average(Units.PowerOfDb)), gainsDb.Average());
}

/// <summary>The simulations of Feng et al., with the paper's method and the best one.</summary>
internal sealed class PaperStudy(long seed, CancellationToken cancellation)
{
    public const int Elements = 15;
    public const int Scenes = 360;

    public static IReadOnlyList<int> Sizes { get; } = [5, 10, Elements, 20, 25];

    public static IReadOnlyList<Contender> Contenders { get; } =
    [
        .. from method in Enum.GetValues<SolveMethod>()
        from scheme in Enum.GetValues<Scheme>()
        select new Contender(scheme, method),
    ];

    /// <summary>The paper's three scenes.</summary>
    public static IReadOnlyList<ReportedBeam> Beams { get; } =
    [
        new(new Scene([60], []), 100),
        new(new Scene([55, 60], [Sector.At(20), Sector.At(160)]), 78.16),
        new(new Scene([60, 140], [Sector.At(20), Sector.At(160)]), 26.88),
    ];

    public static double PercentOfFullGain(double gainDb) =>
        100 * Units.PowerOfDb(gainDb) / ArrayModel.Uniform(Elements).FullGain;

    public Design Solve(int elements, Scene scene, Contender contender, int trial = 0)
    {
        var options = new SolveOptions
        {
            Scheme = contender.Scheme,
            Method = contender.Method,
            Seed = seed + trial,
            Threads = 1,
        };
        Design design = Solver.Solve(ArrayModel.Uniform(elements), scene, options, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return design;
    }

    /// <summary>One scene, solved with so many seeds.</summary>
    public MeanGain OverSeeds(Scene scene, Contender contender, int seeds) =>
        Mean(seeds, trial => Solve(Elements, scene, contender, trial));

    /// <summary>
    /// Scenes of two signals and two interferers, uniform over 0 to 180 degrees. Every size and contender gets the same
    /// ones.
    /// </summary>
    public MeanGain OverScenes(int elements, Contender contender, int count)
    {
        var rng = new Rng(seed);
        double Direction() => rng.Uniform(0, 180);
        Scene[] scenes =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => new Scene([Direction(), Direction()], [Sector.At(Direction()), Sector.At(Direction())])),
        ];
        return Mean(count, trial => Solve(elements, scenes[trial], contender, trial));
    }

    private MeanGain Mean(int count, Func<int, Design> solve)
    {
        double[] gainsDb = new double[count];
        var parallel = new ParallelOptions
        {
            CancellationToken = cancellation,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        Parallel.For(0, count, parallel, trial => gainsDb[trial] = solve(trial).MinGainDb);
        return MeanGain.Of(gainsDb);
    }
}
