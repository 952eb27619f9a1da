using System.Numerics;

namespace RaTestbed.Core;

/// <summary>Samples joined by straight lines in the complex plane, so a null between two lobes stays a null.</summary>
internal sealed class TabulatedPattern : ElementPattern
{
    // Both end with the first sample again, one turn later.
    private readonly double[] anglesDeg;
    private readonly Complex[] responses;

    public TabulatedPattern(IReadOnlyList<double> anglesDeg, IReadOnlyList<Complex> responses)
    {
        if (anglesDeg.Count < 2 || anglesDeg.Count != responses.Count)
            throw new InputException("A tabulated pattern needs at least two angles, and one response for each.");
        this.anglesDeg = [.. anglesDeg, anglesDeg[0] + 360];
        this.responses = [.. responses, responses[0]];
        if (
            !this.anglesDeg.Zip(this.anglesDeg.Skip(1)).All(pair => pair.First < pair.Second)
            || !responses.All(Complex.IsFinite)
        )
        {
            throw new InputException(
                "A tabulated pattern needs finite responses at rising angles, less than a full turn from first to last."
            );
        }

        PeakGainDbi = responses.Max(Units.Db);
    }

    public override double PeakGainDbi { get; }

    public ReadOnlySpan<double> AnglesDeg => anglesDeg.AsSpan(..^1);

    public override Complex Response(double offBoresightDeg)
    {
        (double angle, int below) = Locate(offBoresightDeg);
        double share = (angle - anglesDeg[below]) / (anglesDeg[below + 1] - anglesDeg[below]);
        return responses[below] + (share * (responses[below + 1] - responses[below]));
    }

    // Between samples the field is straight, so it strays most at one of them.
    internal override double ChordError(double fromDeg, double toDeg)
    {
        (double start, int below) = Locate(fromDeg);
        Complex first = Response(fromDeg);
        Complex rise = Response(toDeg) - first;
        double worst = 0;
        double width = toDeg - fromDeg;
        for (int i = below + 1; anglesDeg[i] - start < width; i++)
        {
            worst = Math.Max(worst, (responses[i] - first - (rise * ((anglesDeg[i] - start) / width))).Magnitude);
            if (i == anglesDeg.Length - 1)
            {
                i = 0;
                start = start - 360;
            }
        }

        return worst;
    }

    // The same angle within the table's turn, and the sample at or below it.
    private (double AngleDeg, int Below) Locate(double offBoresightDeg)
    {
        double angle = offBoresightDeg - (360 * Math.Floor((offBoresightDeg - anglesDeg[0]) / 360));
        int found = Array.BinarySearch(anglesDeg, angle);
        return (angle, Math.Clamp(found >= 0 ? found : ~found - 1, 0, anglesDeg.Length - 2));
    }
}
