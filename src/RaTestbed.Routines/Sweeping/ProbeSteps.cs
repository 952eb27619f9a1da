using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>The directions of a probe that goes across in even steps.</summary>
internal static class ProbeSteps
{
    /// <summary>No positioner is finer, and it bounds a sweep at 180,001 points.</summary>
    private const double LeastStepDeg = 0.001;

    /// <summary>Angles are rounded to this many decimals, so that steps of 0.1 stay round.</summary>
    private const int Decimals = 6;

    /// <summary>
    /// The last step may be shorter. A null end is the probe's limit. Throws for what the rig cannot do.
    /// </summary>
    public static Source[] Of(RigLayout layout, double? fromDeg, double? toDeg, double stepDeg)
    {
        double from = fromDeg ?? layout.ProbeMinDeg;
        double to = toDeg ?? layout.ProbeMaxDeg;
        ProbeDirections.CheckReach(layout, [new(from), new(to)]);
        if (from > to)
        {
            throw new InputException(
                Invariant($"The sweep from {from:0.##} to {to:0.##} degrees runs backward. Give the lower angle first.")
            );
        }
        if (stepDeg is not (>= LeastStepDeg and <= 180))
            throw new InputException(Invariant($"The sweep's step must be from {LeastStepDeg} to 180 degrees."));
        int steps = (int)Math.Ceiling(Math.Round((to - from) / stepDeg, Decimals));
        return
        [
            .. Enumerable
                .Range(0, steps + 1)
                .Select(step => Source.At(Math.Min(Math.Round(from + (step * stepDeg), Decimals), to))),
        ];
    }
}
