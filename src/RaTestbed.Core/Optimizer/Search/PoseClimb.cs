using System.Numerics;

namespace RaTestbed.Core;

/// <summary>Each rotator's angle, and the weakest signal's gain there with the best weights.</summary>
internal sealed record RatedPose(double[] AnglesDeg, double GainDb);

/// <summary>
/// Finds good poses where the elements couple, by turning one rotator at a time. Each trial solves for the weights
/// again, from the last multipliers of the dual. Those bound the gain, so most trials are refused at once.
/// </summary>
internal sealed class PoseClimb
{
    public const double PrecisionDb = 0.01;

    /// <summary>The barrier's weight that gives gains to that precision.</summary>
    private const double Smoothing = 1e-3;

    /// <summary>A wide sweep tries angles this far apart: a quarter of the period of the highest harmonic.</summary>
    private const double WideStepDeg = 90.0 / ResponseModel.Order;

    /// <summary>In nepers: 0.002 dB.</summary>
    private const double LeastRise = 2e-4;

    private static readonly StoppingRule PhaseClimb = new(1e-5, MaxSteps: 20);

    private readonly Rotator[] rotators;
    private readonly ResponseSurface[] surfaces;
    private readonly double[] scales;
    private readonly Deadline deadline;
    private readonly FixedDual dual;
    private readonly NewtonAscent ascent;
    private readonly double[] anglesDeg;

    /// <param name="rotators">What may turn, in commanded angles.</param>
    /// <param name="surfaces">One for each signal, then one for each interferer.</param>
    /// <param name="toGain">For each element, what turns its response into the root of a gain.</param>
    /// <param name="capPowers">Each interferer's cap.</param>
    /// <param name="cancellation">Stops the search.</param>
    public PoseClimb(
        Rotator[] rotators,
        ResponseSurface[] surfaces,
        double[] toGain,
        double[] capPowers,
        CancellationToken cancellation
    )
    {
        this.rotators = rotators;
        this.surfaces = surfaces;
        int signals = surfaces.Length - capPowers.Length;
        scales =
        [
            .. surfaces.SelectMany(
                (_, d) => toGain.Select(scale => d < signals ? scale : scale / Math.Sqrt(capPowers[d - signals]))
            ),
        ];
        deadline = new Deadline(cancellation);
        dual = new FixedDual(toGain.Length, signals, capPowers.Length);
        ascent = new NewtonAscent(dual);
        anglesDeg = new double[rotators.Length];
    }

    /// <summary>The poses tried so far, by which a search counts its work.</summary>
    public int Trials { get; private set; }

    public RatedPose Rate(double[] poseDeg)
    {
        for (int r = 0; r < rotators.Length; r++)
            Turn(r, rotators[r].Nearest(poseDeg[r]));
        Load();
        double strongest = Enumerable
            .Range(0, dual.Signals)
            .Max(k => dual.Responses.Skip(k * dual.Elements).Take(dual.Elements).Sum(Units.Power));
        Array.Fill(dual.Offsets, Problem.LeastOffsetShare * Math.Sqrt(strongest + Units.Tiny));
        SearchPoint best = Enumerable.Range(0, PhaseStarts.Count(dual.Signals)).Select(Solved).MaxBy(one => one.Level)!;
        best.LoadInto(dual, Smoothing);
        dual.Minimize();
        return Here();

        SearchPoint Solved(int start)
        {
            Trials++;
            PhaseStarts.Fill(start, dual.Phases);
            dual.Solve(Smoothing);
            ascent.Climb(PhaseClimb, deadline);
            return SearchPoint.Of(dual);
        }
    }

    /// <summary>Sweeps each rotator's whole travel while that gains, and then in ever smaller steps.</summary>
    public RatedPose Climb(double[] startDeg, int mostTrials, Rng rng)
    {
        int last = Trials + mostTrials;
        Rate(startDeg);
        while (Sweep(r => Wide(rotators[r], rng.Uniform()))) { }

        for (double stepDeg = WideStepDeg / 3; stepDeg > 1; stepDeg /= 3)
        {
            while (Sweep(r => Near(r, Math.Max(stepDeg, rotators[r].StepDeg)))) { }
        }

        return Here();

        bool Sweep(Func<int, IEnumerable<double>> anglesOf)
        {
            double before = dual.Value;
            for (int r = 0; r < rotators.Length && Trials < last && !deadline.Passed; r++)
            {
                if (rotators[r].Moves)
                    Improve(r, [.. anglesOf(r).Select(rotators[r].Nearest).Distinct()]);
            }

            return dual.Value > before + (rotators.Length * LeastRise);
        }
    }

    private static IEnumerable<double> Wide(Rotator rotator, double offset)
    {
        for (double angle = rotator.MinDeg + (offset * WideStepDeg); angle < rotator.MaxDeg; angle += WideStepDeg)
            yield return angle;
    }

    private double[] Near(int r, double stepDeg) => [anglesDeg[r] - stepDeg, anglesDeg[r] + stepDeg];

    private RatedPose Here() => new([.. anglesDeg], Units.DbPerNeper * dual.Level);

    private void Improve(int r, double[] triedDeg)
    {
        double startDeg = anglesDeg[r];
        double bestDeg = startDeg;
        double bestValue = dual.Value;
        var best = SearchPoint.Of(dual);
        foreach (double angle in triedDeg.Where(angle => angle != startDeg))
        {
            Trials++;
            Turn(r, angle);
            Load();
            best.LoadInto(dual, Smoothing);
            if (dual.Minimize(floor: bestValue + LeastRise))
                (bestDeg, bestValue, best) = (angle, dual.Value, SearchPoint.Of(dual));
        }

        Turn(r, bestDeg);
        Load();
        best.LoadInto(dual, Smoothing);
        dual.Minimize();
        if (bestDeg != startDeg)
            ascent.Climb(PhaseClimb, deadline);
    }

    private void Turn(int r, double angleDeg)
    {
        anglesDeg[r] = angleDeg;
        foreach (ResponseSurface surface in surfaces)
        {
            foreach (int n in rotators[r].Members)
                surface.Turn(n, angleDeg);
        }
    }

    private void Load()
    {
        for (int d = 0, i = 0; d < surfaces.Length; d++)
        {
            foreach (Complex response in surfaces[d].Responses)
                dual.Responses[i] = response * scales[i++];
        }
    }
}
