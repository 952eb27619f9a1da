using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// Designs for real shifters and attenuators. The best method searches codes and rotations together, from its best
/// ideal designs.
/// </summary>
internal static class HardwareSolver
{
    private const int Starts = 4;
    private const int MaxPasses = 4;
    private const double SamplesPerLobe = 8;
    private const double FirstSectorMarginDb = 0.2;

    // Each further pass adds this to the margin, beyond what the last one missed by.
    private const double ExtraMarginDb = 0.1;

    // Keeps a single direction under its cap in spite of rounding.
    private const double RoundingDb = 1e-8;

    /// <summary>
    /// The design's weights are conj(transfer_n) over the root of the sum of the nominal powers, so its gains are the
    /// hardware's.
    /// </summary>
    public static Design Solve(
        ArrayModel array,
        IReadOnlyList<Channel> channels,
        Scene scene,
        SolveOptions options,
        CancellationToken cancellation = default
    )
    {
        Problem problem = Solver.Pose(array, scene, options);
        var deadline = new Deadline(options.TimeLimit, options.Time, cancellation);
        var rng = new Rng(options.Seed);
        bool paper = options.Method == SolveMethod.Paper;
        List<Design> ideals = paper
            ? [PaperMethod.Solve(problem, scene, rng, deadline)]
            :
            [
                .. IteratedLocalSearch
                    .Run(problem, options, deadline)
                    .Take(Starts)
                    .Where((_, i) => i == 0 || !deadline.Passed)
                    .Select(point => BestMethod.Finish(problem, scene, point, deadline)),
            ];
        IdealStart[] starts =
        [
            .. ideals.Select(ideal => new IdealStart(
                new WeightDesign([.. ideal.Weights], ideal.MinGainDb),
                Array.ConvertAll(problem.Rotators, rotator => ideal.RotationsDeg[rotator.Members[0]])
            )),
        ];
        Rotator[] rotators = paper
            ? [.. problem.Rotators.Select((rotator, r) => rotator.HeldAt(starts[0].AnglesDeg[r]))]
            : problem.Rotators;

        // Samples of a sector get a margin for what may lie between them, which grows until the whole sector is under
        // the cap.
        Design? best = null;
        double marginDb = FirstSectorMarginDb;
        for (int pass = 0; pass < MaxPasses; pass++)
        {
            CodedBeam beam = BeamFor(problem, channels, scene, rotators, marginDb);
            CodeDesign codes = new CodeSearch(beam, rng, deadline) { MayTurnDown = true }.Run(
                starts,
                2 * options.Effort
            );
            Complex[] weights =
            [
                .. beam.Codes.Select(
                    (code, n) => Complex.Conjugate(beam.Books[n].Transfer(code)) / Math.Sqrt(beam.Power)
                ),
            ];
            double[] rotationsDeg = Rotator.Spread(rotators, beam.AnglesDeg, problem.Elements);
            Design design = Design.Meeting(scene, problem.Array, rotationsDeg, weights, unitNorm: false) with
            {
                Codes = codes.Codes,
            };
            best = best is null || design.TurnDownDb == 0 || design.MinGainDb > best.MinGainDb ? design : best;
            if (design.TurnDownDb == 0 || !codes.CapsMet || deadline.Passed)
                break;
            marginDb += design.TurnDownDb + ExtraMarginDb;
        }

        // A channel that passes more than its nominal power stretches the weights' norm, and the bound with it.
        double stretchDb = Math.Max(
            0,
            channels
                .Distinct()
                .Max(channel =>
                    channel.Shifter.Transfers.Max(Units.Db)
                    + channel
                        .Attenuator.Transfers.Select(
                            (transfer, q) => Units.Db(transfer) - Units.Db(channel.NominalPowers[q])
                        )
                        .Max()
                )
        );
        Design concluded = Solver.Conclude(best!, problem, scene, options, deadline, ideals[0]);
        return concluded with { UpperBoundDb = concluded.UpperBoundDb + stretchDb };
    }

    private static CodedBeam BeamFor(
        Problem problem,
        IReadOnlyList<Channel> channels,
        Scene scene,
        Rotator[] rotators,
        double marginDb
    )
    {
        IReadOnlyList<Element> elements = problem.Array.Elements;
        double[] interferersDeg = Sectors.Directions(scene, problem.Array, SamplesPerLobe);
        double[] directionsDeg = [.. problem.DirectionsDeg[..problem.Signals], .. interferersDeg];
        bool InSector(double deg) =>
            scene.Interferers.Any(sector =>
                sector.FromDeg < sector.ToDeg && sector.FromDeg <= deg && deg <= sector.ToDeg
            );
        return new CodedBeam(
            channels,
            [
                .. directionsDeg.Select(deg =>
                    elements.Select(element => element.Failed ? 0 : element.Steering(deg)).ToArray()
                ),
            ],
            [.. interferersDeg.Select(deg => Units.PowerOfDb(scene.CapDb - (InSector(deg) ? marginDb : RoundingDb)))],
            rotators,
            (n, d, rotationDeg) => elements[n].Pattern.Response(directionsDeg[d] - Units.BroadsideDeg - rotationDeg)
        );
    }
}
