using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Looks for the simplest change since calibration that explains fresh readings at the reference poses.
/// </summary>
internal sealed class ChangeSearch(
    CalibratedArray array,
    IReadOnlyList<IReadOnlyList<Sample>> samples,
    CancellationToken cancellation
)
{
    /// <summary>The error beyond noise that counts as a change: about 3 degrees or 0.5 dB in every channel.</summary>
    public const double MostExcess = 0.04;

    private const int MostSuspects = 3;

    /// <summary>Readings that a suspect's unknowns must leave over, or anything would fit.</summary>
    private const int LeastSpare = 4;

    /// <summary>A suspect must leave less than this share of the error that the next best one leaves.</summary>
    private const double Lead = 0.7;

    /// <summary>A turned element changes its neighbours a little too, so this share of the error may be left.</summary>
    private const double LeftShare = 0.35;

    /// <summary>Through coupling, a change shows in the neighbours too, at less than this share of its size.</summary>
    private const double EchoShare = 0.4;

    /// <summary>The error of a fitted factor, as the simulator's coupled rigs show it.</summary>
    private const double FactorError = 0.2;

    // Warming moves a channel's phase by some degrees, in radians here. Much more is a cable that has been moved.
    private const double DriftSpread = 0.15;
    private const double MostDrift = 0.4;

    private int Count => samples.Sum(atPose => atPose.Count);

    /// <summary>With no change but that of the common level.</summary>
    public ChangeFit Levelled => field ??= new ChangeFit(array, samples, [], cancellation);

    /// <summary>The rms drift of the channels' phases in radians, where that explains the readings.</summary>
    public static double DriftOf(ChangeFit fit) => fit.Elements.Select(n => fit.Factors(n)[0].Phase).RootMeanSquare();

    /// <summary>The suspects that stand out in a fit.</summary>
    public static IEnumerable<int> Culprits(ChangeFit fit)
    {
        return fit.Elements.Where(n => Size(n) >= EchoShare * fit.Elements.Max(Size));

        double Size(int element) => fit.Factors(element).Max(factor => (factor - 1).Magnitude);
    }

    /// <summary>
    /// A small change of every channel's phase, the same at each pose. Null where that does not explain it.
    /// </summary>
    public ChangeFit? Drift()
    {
        int spare = Count - array.Layout.Count;
        if (spare < LeastSpare)
            return null;
        ChangeTerm[] terms =
        [
            .. Enumerable
                .Range(0, array.Layout.Count)
                .Select(n => new ChangeTerm(n, null, new Complex(0, DriftSpread))),
        ];
        var fit = new ChangeFit(array, samples, terms, cancellation);

        // A fit hides its own share of the error.
        Agreement fair = fit.Agreement with { Error = fit.Agreement.Error * Math.Sqrt((double)Count / spare) };
        return fair.Excess <= MostExcess / 2 && fit.Elements.All(n => Math.Abs(fit.Factors(n)[0].Phase) <= MostDrift)
            ? fit
            : null;
    }

    /// <summary>
    /// Forward selection: adds the best suspect until the readings are explained. Null where none stands out.
    /// </summary>
    public ChangeFit? FewElements()
    {
        double mayBeLeft = Math.Clamp(LeftShare * Levelled.Agreement.Excess, MostExcess / 2, 1.5 * MostExcess);
        int[] suspects = [];
        while (
            suspects.Length < Math.Min(MostSuspects, array.Layout.Count)
            && Count >= (2 * samples.Count * (suspects.Length + 1)) + LeastSpare
        )
        {
            int[] known = suspects;
            ChangeFit[] fits =
            [
                .. Enumerable
                    .Range(0, array.Layout.Count)
                    .Except(known)
                    .Select(n => Blaming([.. known, n]))
                    .OrderBy(fit => fit.Agreement.Error),
            ];
            bool leads = fits.Length == 1 || fits[0].Agreement.Error < Lead * fits[1].Agreement.Error;
            if (leads && fits[0].Agreement.Excess <= mayBeLeft && IsPossible(fits[0]))
                return fits[0];
            suspects = [.. fits[0].Elements];
        }

        return null;
    }

    private ChangeFit Blaming(int[] suspects)
    {
        Complex[] steps = [Complex.One, Complex.ImaginaryOne];
        ChangeTerm[] terms =
        [
            .. from n in suspects
            from pose in Enumerable.Range(0, samples.Count)
            from step in steps
            select new ChangeTerm(n, pose, step),
        ];
        return new ChangeFit(array, samples, terms, cancellation);
    }

    /// <summary>
    /// A few readings can be fitted by anything. But a changed channel keeps an element's ratio between the poses, and
    /// a stuck rotator makes it one, so a much higher ratio is a change of many elements in disguise.
    /// </summary>
    private bool IsPossible(ChangeFit fit) =>
        fit.Elements.All(n =>
        {
            IReadOnlyList<ReferencePose> references = array.Calibration.References;
            double ratio = Units.AmplitudeOfDb(references[^1].LevelsDbm[n] - references[0].LevelsDbm[n]);
            Complex[] factors = fit.Factors(n);
            return factors[^1].Magnitude * ratio
                <= FactorError + ((1 + FactorError) * factors[0].Magnitude * Math.Max(1, ratio));
        });
}
