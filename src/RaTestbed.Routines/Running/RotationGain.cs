using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What turning the elements has gained, as a run of each scheme would show it.</summary>
internal static class RotationGain
{
    /// <summary>So many draws give an uncertainty to a seventh.</summary>
    private const int Draws = 24;

    /// <summary>The best design's weakest signal over the unrotated one's. Both have been identified.</summary>
    /// <param name="setup">The run.</param>
    /// <param name="best">The rotations chosen, with their codes under the bare cap.</param>
    /// <param name="unrotated">The same, unrotated.</param>
    /// <param name="heldPowerAt">The gain that the run's final beam was held under, in each direction.</param>
    public static Estimate Of(
        RunSetup setup,
        CandidateDesign best,
        CandidateDesign unrotated,
        Func<double, double> heldPowerAt
    )
    {
        if (best == unrotated)
            return new(0, 0);

        // A fixed run would keep a like margin, which may cost it far more. How like is known to about a half.
        double marginDb = MarginCostDb(unrotated.Candidate) - MarginCostDb(best.Candidate);

        // The reference level cancels, and of the receiver's law only its change between the two levels is left.
        double driftDb = (setup.Array.Calibration.Conditions?.DriftDbPerReading ?? 0) * setup.Experiment.Readings / 2;
        return new Estimate(best.Codes.MinGainDb - unrotated.Codes.MinGainDb + marginDb, marginDb / 2)
            .Widened(OwnUncertaintyDb(setup, best.Candidate))
            .Widened(OwnUncertaintyDb(setup, unrotated.Candidate))
            .Widened(PointingUncertaintyDb(setup, unrotated.Candidate))
            .Widened(LawDb(best) - LawDb(unrotated))
            .Widened(driftDb);

        double MarginCostDb(Candidate candidate) =>
            candidate.IdealGainDb(candidate.Responses(), _ => setup.CapPower)
            - candidate.IdealGainDb(candidate.Responses(), heldPowerAt);

        double LawDb(CandidateDesign design) =>
            setup
                .Array.Calibration.Receiver.Law?.At(
                    design.Codes.MinGainDb + Units.Db(setup.Array.UnitGainPower(design.Codes.AttenuatorCodes))
                )
                .UncertaintyDb
            ?? 0;
    }

    /// <summary>
    /// How far the best gain would move if the elements stood exactly where they are said to: the rms change over
    /// draws of the rotators' zeros, as calibration knows them. A rotated beam has no such term, since its gain is
    /// real wherever its elements point.
    /// </summary>
    public static double PointingUncertaintyDb(RunSetup setup, Candidate candidate)
    {
        CalibratedArray array = setup.Array;
        ResponsesToward found = candidate.Responses();
        double foundDb = candidate.IdealGainDb(found, _ => setup.CapPower);
        var rng = new Rng(Draws);
        return Enumerable.Range(0, Draws).Select(_ => GainDb(DrawRotations()) - foundDb).RootMeanSquare();

        double[] DrawRotations() =>
            [
                .. candidate.RotationsDeg.Zip(array.Calibration.Elements, (angle, known) =>
                    angle + rng.Normal(known.Rotator?.ZeroDeg.Uncertainty ?? 0)
                ),
            ];

        double GainDb(double[] rotationsDeg) =>
            candidate.IdealGainDb(
                direction =>
                    [
                        .. found(direction)
                            .Zip(array.Responses(direction, candidate.CommandsDeg), Complex.Subtract)
                            .Zip(array.ResponsesAt(direction, rotationsDeg), Complex.Add),
                    ],
                _ => setup.CapPower
            );
    }

    /// <summary>
    /// A gain has the doubt of its responses, of its codes' own errors, and of a search that stops near the best codes.
    /// </summary>
    private static double OwnUncertaintyDb(RunSetup setup, Candidate candidate)
    {
        double codesDb = Units.DbPerNeper * setup.Array.Noise.TableError / Math.Sqrt(2 * setup.Array.Layout.Count);
        return double.Hypot(
            candidate.DrawnGainsDb(Draws).StandardDeviation(),
            double.Hypot(codesDb, CandidateDesign.NothingDb)
        );
    }
}
