using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// An array and a scene of single directions, laid out for the search. It never changes, so threads share it.
/// </summary>
internal sealed class Problem
{
    /// <summary>The offset of a signal's constraint that stands for none, as a share of the strongest field.</summary>
    public const double LeastOffsetShare = 1e-9;

    public Problem(ArrayModel array, double[] signalsDeg, double[] interferersDeg, double capDb)
    {
        Array = array;
        CapDb = capDb;
        Rotators = Rotator.Of(array);
        Elements = array.Elements.Count;
        Signals = signalsDeg.Length;
        Interferers = interferersDeg.Length;
        DirectionsDeg = [.. signalsDeg, .. interferersDeg];
        Steering = new Complex[Elements * Directions];
        Splines = new PatternSpline[Elements];
        double overCap = Units.AmplitudeOfDb(-capDb);
        for (int n = 0; n < Elements; n++)
        {
            Element element = array.Elements[n];
            Splines[n] = PatternSpline.Of(element.Pattern);
            for (int d = 0; d < Directions && !element.Failed; d++)
                Steering[(n * Directions) + d] = element.Steering(DirectionsDeg[d]) * (d < Signals ? 1 : overCap);
        }

        LeastOffset = LeastOffsetShare * Math.Sqrt(array.FullGain + Units.Tiny);
    }

    public ArrayModel Array { get; }

    public double CapDb { get; }

    public Rotator[] Rotators { get; }

    public int Elements { get; }

    public int Signals { get; }

    public int Interferers { get; }

    public int Directions => Signals + Interferers;

    /// <summary>Signals, then interferers.</summary>
    public double[] DirectionsDeg { get; }

    /// <summary>
    /// A row for each element: its steering factor toward each direction, over the root of the cap for an interferer.
    /// </summary>
    public Complex[] Steering { get; }

    public PatternSpline[] Splines { get; }

    public double LeastOffset { get; }

    /// <summary>
    /// Roughly the arithmetic in one Newton step. Budgets count this, not time, so that answers are the same on every
    /// machine.
    /// </summary>
    public double StepCost => 4.0 * Directions * Directions * (Elements + (0.3 * Directions));

    public Problem WithInterferers(IEnumerable<double> moreDeg) =>
        new(Array, DirectionsDeg[..Signals], [.. DirectionsDeg[Signals..], .. moreDeg], CapDb);
}
