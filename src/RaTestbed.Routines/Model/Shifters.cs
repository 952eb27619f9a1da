using RaTestbed.Core;

namespace RaTestbed.Routines;

internal static class Shifters
{
    /// <summary>The state whose phase is nearest to this many radians.</summary>
    public static int Nearest(StateTable shifter, double phase) =>
        Enumerable
            .Range(0, shifter.Count)
            .MinBy(state => Math.Abs(Math.IEEERemainder(shifter[state].Phase - phase, 2 * Math.PI)));
}
