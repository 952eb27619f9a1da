using System.Numerics;
using BenchmarkDotNet.Attributes;
using RaTestbed.Core;

namespace RaTestbed.Benchmarks;

/// <summary>
/// The best method on one thread: the mean over the same random scenes of two signals and two interferers at each size.
/// </summary>
public class SolverScalingBenchmarks
{
    private const int Scenes = 16;

    private readonly SolveOptions options = new() { Threads = 1 };
    private ArrayModel array = null!;
    private Scene[] scenes = [];

    [Params(15, 100, 1000)]
    public int Elements { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        var rng = new Rng(1);
        double Direction() => rng.Uniform(0, 180);
        array = ArrayModel.Uniform(Elements);
        scenes =
        [
            .. Enumerable
                .Range(0, Scenes)
                .Select(_ => new Scene([Direction(), Direction()], [Sector.At(Direction()), Sector.At(Direction())])),
        ];
    }

    [Benchmark(OperationsPerInvoke = Scenes)]
    public double Solve() => scenes.Sum(scene => Solver.Solve(array, scene, options).MinGainDb);
}

/// <summary>Each part of the optimizer on one thread, on the harder of the paper's two scenes.</summary>
public class SolverPartBenchmarks
{
    private readonly ArrayModel array = ArrayModel.Uniform(PaperStudy.Elements);
    private readonly Scene scene = PaperStudy.Beams[^1].Scene;
    private readonly SolveOptions options = new() { Threads = 1 };
    private readonly Channel[] channels =
    [
        .. Enumerable.Repeat(
            Channel.Nominal(StateTable.Shifter(6), StateTable.Attenuator(6, 0.5)),
            PaperStudy.Elements
        ),
    ];
    private readonly Complex[][] signals;
    private readonly Complex[][] interferers;
    private readonly double[] caps = [1e-3, 1e-3];

    public SolverPartBenchmarks()
    {
        IReadOnlyList<double> rotationsDeg = Best().RotationsDeg;
        signals = [.. scene.SignalsDeg.Select(deg => array.Responses(rotationsDeg, deg))];
        interferers = [.. scene.Interferers.Select(sector => array.Responses(rotationsDeg, sector.FromDeg))];
    }

    [Benchmark]
    public Design Best() => Solver.Solve(array, scene, options);

    [Benchmark]
    public Design Certified() => Solver.Solve(array, scene, options with { Certify = true });

    [Benchmark]
    public Design Paper() => Solver.Solve(array, scene, options with { Method = SolveMethod.Paper });

    [Benchmark]
    public Design CodesAndRotations() => HardwareSolver.Solve(array, channels, scene, options);

    [Benchmark]
    public double WeightsOnly() => WeightSolver.Solve(signals, interferers, caps).MinGainDb;

    [Benchmark]
    public double CodesOnly() => CodeSearch.Solve(signals, interferers, caps, channels).MinGainDb;
}
