namespace RaTestbed.Core;

/// <summary>Two sets of windows that together cover a cell's.</summary>
internal sealed record WindowCut(Window?[] Below, Window?[] Above);

/// <summary>
/// A box of beam phases, and a proven limit on the log of the weakest field of any design whose phases lie in it.
/// </summary>
/// <param name="Centre">The first signal's phase is zero, since a common phase changes no gain.</param>
/// <param name="Half">Half the box's width along each phase. Pi is the whole circle.</param>
/// <param name="Level">The limit.</param>
/// <param name="Multipliers">The multipliers that prove it, where the search for a smaller box's begins.</param>
internal sealed record PhaseCell(double[] Centre, double[] Half, double Level, double[]? Multipliers)
{
    /// <summary>Where some rotators are confined too, each one's window on the fine grid.</summary>
    public Window?[]? Windows { get; init; }

    /// <summary>
    /// Set where it pays more to divide a rotator's window than the phases: the windows of the two parts.
    /// </summary>
    public WindowCut? Cut { get; init; }

    public static PhaseCell Whole(int signals, double level)
    {
        double[] half = new double[signals];
        Array.Fill(half, Math.PI, 1, signals - 1);
        return new(new double[signals], half, level, null);
    }

    /// <summary>
    /// The least of sum lambda_k cos(phase error_k) in the box, over the signals whose phase is confined.
    /// </summary>
    public double Alignment(ReadOnlySpan<double> lambdas)
    {
        // A design may first be given the common phase that suits it best. That turns the sum into |sum lambda_k e^(j
        // error_k)|, provided that no two errors are over a right angle apart, which holds because confined boxes are
        // at most pi / 4 each way.
        double plain = 0;
        double square = 0;
        for (int k = 0; k < Half.Length; k++)
        {
            if (!Confines(k))
                continue;
            plain += lambdas[k] * Math.Cos(Half[k]);
            for (int i = 0; i <= k; i++)
                square += !Confines(i) ? 0 : lambdas[i] * lambdas[k] * (i == k ? 1 : 2 * Math.Cos(Half[i] + Half[k]));
        }

        return Math.Max(plain, Math.Sqrt(square));
    }

    public bool Confines(int signal) => Half[signal] < Math.PI;

    /// <summary>
    /// The part of the level that smaller boxes would remove. Infinite while a phase is not confined.
    /// </summary>
    public double Slack(ReadOnlySpan<double> lambdas)
    {
        double sum = 0;
        for (int k = 0; k < Half.Length; k++)
            sum += Confines(k) ? lambdas[k] : double.PositiveInfinity;
        return Math.Log(sum / Alignment(lambdas));
    }

    /// <summary>Makes the cut; or else quarters a whole circle; or else halves the side that costs most.</summary>
    public IEnumerable<PhaseCell> Split() => Cut is null ? SplitPhases() : [Within(Cut.Below), Within(Cut.Above)];

    private PhaseCell Within(Window?[] windows) => this with { Windows = windows };

    private IEnumerable<PhaseCell> SplitPhases()
    {
        double Cost(int k) =>
            Confines(k) ? (Multipliers![k] + (0.1 * Multipliers[0])) * Half[k] * Half[k] : double.PositiveInfinity;
        int side = 1;
        for (int k = 2; k < Half.Length; k++)
            side = Cost(k) > Cost(side) ? k : side;
        int parts = Confines(side) ? 2 : 4;
        for (int part = 0; part < parts; part++)
        {
            double[] centre = [.. Centre];
            double[] half = [.. Half];
            half[side] /= parts;
            centre[side] += ((2 * part) + 1 - parts) * half[side];
            yield return this with
            {
                Centre = centre,
                Half = half,
            };
        }
    }
}
