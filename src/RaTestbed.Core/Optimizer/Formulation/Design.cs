using System.Numerics;

namespace RaTestbed.Core;

/// <summary>Rotations and weights that meet a scene's cap, and what they achieve.</summary>
public sealed record Design
{
    // What is left when a search has converged.
    private const double RoundingDb = 0.01;

    // A design stays this far under the cap, so that arithmetic in another order finds it under too.
    private const double CapMarginDb = 1e-9;

    internal Design(ArrayModel array, IReadOnlyList<double> rotationsDeg, IReadOnlyList<Complex> weights)
    {
        Array = array;
        RotationsDeg = rotationsDeg;
        Weights = weights;
    }

    /// <summary>Each element's rotation.</summary>
    public IReadOnlyList<double> RotationsDeg { get; }

    /// <summary>w, not its conjugate. Its norm is at most 1.</summary>
    public IReadOnlyList<Complex> Weights { get; }

    /// <summary>The weakest signal's gain.</summary>
    public double MinGainDb { get; internal init; }

    /// <summary>The highest gain toward any interferer, or anywhere in a sector. Null where there is none.</summary>
    public double? MaxInterfererDb { get; internal init; }

    /// <summary>
    /// How far the whole array had to be turned down to meet the cap. The weights and gains include it.
    /// </summary>
    public double TurnDownDb { get; internal init; }

    /// <summary>No design can give the weakest signal more. Null unless a certificate was asked for.</summary>
    public double? UpperBoundDb { get; internal init; }

    /// <summary>What the user should know about the scene or the design.</summary>
    public IReadOnlyList<Notice> Notices { get; internal init; } = [];

    /// <summary>The text of each of the <see cref="Notices"/>.</summary>
    public IReadOnlyList<string> Warnings => [.. Notices.Select(notice => notice.Text)];

    /// <summary>
    /// The time limit or a cancellation ended the work. The design still meets the cap, and a bound still holds.
    /// </summary>
    public bool StoppedEarly { get; internal init; }

    /// <summary>The array as the scheme has it.</summary>
    internal ArrayModel Array { get; }

    /// <summary>Set where the design is for shifters and attenuators with discrete states.</summary>
    internal Codes? Codes { get; init; }

    /// <summary>The array gain toward a direction.</summary>
    public double GainDb(double directionDeg) => Array.GainDb(Weights, RotationsDeg, directionDeg);

    /// <summary>
    /// The design with its gains, turned down as far as the cap demands. Weights behind lossy hardware never had a unit
    /// norm.
    /// </summary>
    internal static Design Meeting(
        Scene scene,
        ArrayModel array,
        double[] rotationsDeg,
        Complex[] weights,
        bool unitNorm = true
    )
    {
        var design = new Design(array, rotationsDeg, weights);
        double? leakDb = null;
        foreach (Sector sector in scene.Interferers)
        {
            foreach (double peakDeg in SectorPeaks.Within(sector, design))
                leakDb = Math.Max(leakDb ?? Units.NoPowerDb, design.GainDb(peakDeg));
        }

        double downDb = leakDb > scene.CapDb - CapMarginDb ? leakDb.Value - scene.CapDb + CapMarginDb : 0;
        double scale = Units.AmplitudeOfDb(-downDb);
        for (int n = 0; n < weights.Length; n++)
            weights[n] = array.Elements[n].Failed ? 0 : weights[n] * scale;
        double minGainDb = double.PositiveInfinity;
        foreach (double signalDeg in scene.SignalsDeg)
            minGainDb = Math.Min(minGainDb, design.GainDb(signalDeg));
        double turnDownDb = unitNorm ? -Units.Db(Kernels.Dot(Kernels.Reals(weights), Kernels.Reals(weights))) : downDb;
        return design with
        {
            MinGainDb = minGainDb,
            MaxInterfererDb = leakDb - downDb,
            TurnDownDb = unitNorm && turnDownDb < RoundingDb ? 0 : turnDownDb,
        };
    }
}
