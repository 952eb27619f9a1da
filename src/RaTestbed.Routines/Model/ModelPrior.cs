using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// How far the responses at a pose may lie from the calibrated model. Coupling changes like elements alike, so most of
/// the misfit is common to all, and some varies slowly along the array. The rest is an element's own, and is larger at
/// the ends and where neighbours point different ways. The shares are of the misfit's square, and were chosen on the
/// simulator and on NEC-2's Yagis. They sum to more than one, as beams go to poses that calibration did not visit.
/// </summary>
internal static class ModelPrior
{
    private const double CommonShare = 2.5;
    private const double SmoothShare = 0.4;
    private const double CorrelationWavelengths = 1.2;
    private const double OwnShare = 0.1;

    /// <summary>
    /// Added in full for an end element, or one whose neighbour points this many degrees another way.
    /// </summary>
    private const double EdgeShare = 0.8;
    private const double EdgeDeg = 40;

    /// <summary>What any response may have changed by unnoticed: half the limit of a calibration check.</summary>
    private const double UnnoticedChange = 0.02;

    /// <param name="array">The calibrated rig.</param>
    /// <param name="pose">Where it is sent.</param>
    /// <param name="levelDb">The common level's change since calibration.</param>
    /// <param name="changeOf">
    /// How far an element's response is known to have changed since, as a share of its peak.
    /// </param>
    public static ResponsePrior At(CalibratedArray array, Pose pose, double levelDb, Func<int, double> changeOf)
    {
        IReadOnlyList<Element> elements = array.Model.Elements;
        double[] rotationsDeg = array.Rotations(pose.RotationsDeg);
        double misfitSquare = Math.Pow(array.Calibration.Misfit, 2);
        double isotropic = Units.AmplitudeOfDb(array.Calibration.Receiver.IsotropicDbm.Value);
        return new ResponsePrior(
            [
                .. array
                    .Responses(pose.ProbeDeg, pose.RotationsDeg)
                    .Select(response => response * Units.AmplitudeOfDb(levelDb)),
            ],
            [.. elements.Select(Peak)],
            (n, m) => Shared(n, m) + (n == m ? Own(n) : 0)
        );

        Complex Peak(Element element, int n) =>
            isotropic
            * element.Steering(pose.ProbeDeg)
            * Units.Phasor(element.Pattern.PeakGainDbi, array.Calibration.Elements[n].PhaseDeg.Value);

        double Shared(int n, int m)
        {
            double apartWavelengths = elements[n].PositionWavelengths - elements[m].PositionWavelengths;
            return misfitSquare
                * (CommonShare + (SmoothShare * GaussianFit.Bell(apartWavelengths / CorrelationWavelengths)));
        }

        double Own(int n)
        {
            double edge = Math.Max(Unlike(n, n - 1), Unlike(n, n + 1));
            double change = elements[n].Failed ? 1 : double.Hypot(UnnoticedChange, changeOf(n));
            return (misfitSquare * (OwnShare + (EdgeShare * edge * edge))) + (change * change);
        }

        double Unlike(int n, int neighbour) =>
            neighbour < 0 || neighbour >= elements.Count
                ? 1
                : Math.Min(Math.Abs(rotationsDeg[n] - rotationsDeg[neighbour]) / EdgeDeg, 1);
    }
}
