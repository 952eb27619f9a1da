using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>A design of the user's own.</summary>
/// <param name="RotationsDeg">Each element's true rotation.</param>
/// <param name="Weights">As in the ideal model, at any scale. Null leaves them to the run.</param>
internal sealed record UserDesign(IReadOnlyList<double> RotationsDeg, IReadOnlyList<Complex>? Weights)
{
    /// <summary>A rotation may pass a limit or miss a step by this much, which is rounding in a file.</summary>
    private const double RoundingDeg = 0.01;

    /// <summary>Throws for a design that this rig cannot set as it is given. The subject begins a message.</summary>
    public void Check(RigLayout layout, string subject = "The design")
    {
        if (RotationsDeg.Count != layout.Count || (Weights?.Count ?? layout.Count) != layout.Count)
        {
            string weights = Weights is null ? "" : $" and {Weights.Count} weights";
            throw new InputException(
                $"The design has {RotationsDeg.Count} rotations{weights}, "
                    + $"and the rig has {layout.Count} elements. Give one for each."
            );
        }

        IReadOnlyList<Element> elements = layout.Array.Elements;
        if (
            Weights is not null
            && !(
                Weights.All(Complex.IsFinite) && Weights.Where((_, n) => !elements[n].Failed).Any(weight => weight != 0)
            )
        )
        {
            throw new InputException(
                "The design's weights must be finite, and those of working elements not all zero."
            );
        }
        foreach ((int n, Element element) in elements.Index().Where(pair => !pair.Item.Failed))
        {
            double angle = RotationsDeg[n];
            int first = Enumerable
                .Range(0, n + 1)
                .First(m =>
                    m == n
                    || (
                        element.SharedRotator is not null
                        && elements[m].SharedRotator == element.SharedRotator
                        && !elements[m].Failed
                    )
                );
            string? problem =
                !(angle >= element.MinDeg - RoundingDeg && angle <= element.MaxDeg + RoundingDeg)
                    ? Invariant($"its limits are {element.MinDeg:0.##} to {element.MaxDeg:0.##}")
                : Math.Abs(angle - RotationsDeg[first]) > RoundingDeg
                    ? Invariant(
                        $"it shares a rotator with element {first + 1}, which is given {RotationsDeg[first]:0.##}"
                    )
                : null;
            if (problem is not null)
            {
                throw new InputException(
                    Invariant(
                        $"{subject} turns element {n + 1} to {angle:0.##} degrees, but {problem}. Nothing was moved."
                    )
                );
            }
        }
    }

    /// <summary>The gain of these weights, scaled to unit norm, on ideal elements.</summary>
    public double ModelGainDb(ArrayModel array, double directionDeg) =>
        array.GainDb(Weights!, RotationsDeg, directionDeg) - Units.Db(Weights!.Sum(Units.Power));
}

/// <summary>
/// The array as a run identified it at its rotations, for an outside algorithm. Weights w given back as a design have
/// the gain |w^H h|^2 over the sum of cost_n |w_n|^2.
/// </summary>
/// <param name="WeightCosts">More than 1 for a channel with more loss than the others. Their mean is 1.</param>
/// <param name="Directions">The responses h in each direction.</param>
internal sealed record MeasuredResponses(
    IReadOnlyList<double> WeightCosts,
    IReadOnlyList<DirectionResponses> Directions
);

/// <param name="AngleDeg">The probe's direction.</param>
/// <param name="Responses">Each element's. Their common phase means nothing.</param>
/// <param name="RelativeUncertainty">The rms uncertainty of one, as a share of the rms response.</param>
internal sealed record DirectionResponses(
    double AngleDeg,
    IReadOnlyList<Complex> Responses,
    double RelativeUncertainty
);
