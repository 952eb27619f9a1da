using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What turning the elements has gained, as a run of each scheme would show it.</summary>
/// <param name="GainDb">The weakest signal's gain over that of the best unrotated beam.</param>
/// <param name="UncertaintyDb">Its standard uncertainty. Null where it comes from the model alone.</param>
/// <param name="IsFair">False where that unrotated beam misses the cap.</param>
internal sealed record RotationGain(double GainDb, double? UncertaintyDb, bool IsFair)
{
    /// <summary>So many draws give an uncertainty to a seventh.</summary>
    private const int Draws = 24;

    /// <param name="setup">The run.</param>
    /// <param name="best">The rotations chosen, identified.</param>
    /// <param name="unrotated">The same, unrotated.</param>
    /// <param name="heldPowerAt">The gain that a beam must be held under to pass, in each direction.</param>
    public static RotationGain Of(RunSetup setup, Visit best, Visit unrotated, Func<Source, double> heldPowerAt)
    {
        if (best.Name == unrotated.Name)
            return new(0, 0, IsFair: true);
        (Designer turned, Designer still) = (new(setup, best.Responses()), new(setup, unrotated.Responses()));
        (CodeDesign turnedCodes, CodeDesign stillCodes) = (turned.Codes(setup.RatingCap), still.Codes(setup.RatingCap));

        // A fixed run would keep a like margin, which may cost it far more. How like is known to about a half.
        double marginDb = MarginCostDb(still) - MarginCostDb(turned);

        // The reference level cancels, and of the receiver's law only its change between the two levels is left.
        double driftDb = (setup.Array.Calibration.Conditions?.DriftDbPerReading ?? 0) * setup.Experiment.Readings / 2;
        Estimate gain = new Estimate(turnedCodes.MinGainDb - stillCodes.MinGainDb + marginDb, marginDb / 2)
            .Widened(OwnUncertaintyDb(setup, best))
            .Widened(OwnUncertaintyDb(setup, unrotated))
            .Widened(PointingUncertaintyDb(setup, unrotated))
            .Widened(LawDb(turnedCodes) - LawDb(stillCodes))
            .Widened(driftDb);
        return new(gain.Value, gain.Uncertainty, stillCodes.CapsMet);

        double MarginCostDb(Designer designer) => designer.IdealGainDb() - designer.Ideal(heldPowerAt).MinGainDb;

        double LawDb(CodeDesign codes) =>
            setup
                .Array.Calibration.Receiver.Law?.At(codes.MinGainDb + Units.Db(setup.Array.UnitGainPower(codes.Codes)))
                .UncertaintyDb
            ?? 0;
    }

    /// <summary>
    /// How far the best gain would move if the elements stood exactly where they are said to: the rms change over
    /// draws of the rotators' zeros, as calibration knows them. A rotated beam has no such term, since its gain is
    /// real wherever its elements point.
    /// </summary>
    public static double PointingUncertaintyDb(RunSetup setup, Visit visit)
    {
        CalibratedArray array = setup.Array;
        ResponsesToward found = visit.Responses();
        double foundDb = new Designer(setup, found).IdealGainDb();
        var rng = new Rng(Draws);
        return Enumerable.Range(0, Draws).Select(_ => GainDb(DrawRotations()) - foundDb).RootMeanSquare();

        double[] DrawRotations() =>
            [
                .. visit.RotationsDeg.Zip(array.Calibration.Elements, (angle, known) =>
                    angle + rng.Normal(known.Rotator?.ZeroDeg.Uncertainty ?? 0)
                ),
            ];

        double GainDb(double[] rotationsDeg) =>
            new Designer(setup, direction =>
                [
                    .. found(direction)
                        .Zip(array.Responses(direction, visit.Pose), Complex.Subtract)
                        .Zip(array.ResponsesAt(direction, rotationsDeg), Complex.Add),
                ]
            ).IdealGainDb();
    }

    /// <summary>
    /// A gain has the uncertainty of its responses, of its codes' own errors, and of a search that stops near the best
    /// codes.
    /// </summary>
    private static double OwnUncertaintyDb(RunSetup setup, Visit visit)
    {
        Dictionary<Source, Complex[][]> drawn = setup.Directions.Identified.ToDictionary(
            direction => direction,
            direction => visit.Toward(direction).Known.Draws(Draws / 2, setup.Experiment.Rng)
        );
        double responsesDb = Enumerable
            .Range(0, Draws)
            .Select(k => new Designer(setup, direction => drawn[direction][k]).IdealGainDb())
            .StandardDeviation();
        double codesDb = Units.DbPerNeper * setup.Array.Noise.TableError / Math.Sqrt(2 * setup.Array.Layout.Count);
        return double.Hypot(responsesDb, double.Hypot(codesDb, PoseSearch.NothingDb));
    }
}
