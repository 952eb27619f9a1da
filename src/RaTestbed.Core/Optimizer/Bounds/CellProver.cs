using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// Bounds one box of phases. For any lambda >= 0 and any mu, every design in the box has t Alignment(lambda) &lt;= |z|
/// + sum |mu_l| with |z|^2 at most the sum of each rotator's ceiling. The proof is that one evaluation: the smoothed
/// search on a coarse grid only chooses multipliers that make it tight.
/// </summary>
internal sealed class CellProver(Problem problem, AngleGrid coarse, AngleGrid fine, Deadline deadline)
{
    private const int MostRotatorsToCut = 16;
    private const double LeastGapToCut = 0.02 / Units.DbPerNeper;

    private readonly RelaxedDual rough = new(problem, coarse) { Deadline = deadline };
    private readonly RelaxedDual sharp = new(problem, fine) { Deadline = deadline };
    private readonly EnergyCeiling ceiling = new(problem, fine);
    private readonly Complex[] coefficients = new Complex[problem.Directions];
    private readonly double fullField = Math.Sqrt(problem.Array.FullGain);

    /// <summary>
    /// The cell with a level and multipliers of its own. It works less hard once the level is surely under the floor.
    /// </summary>
    public PhaseCell Prove(PhaseCell cell, double floor)
    {
        RelaxedDual dual = Begin(cell.Windows is null ? rough : sharp, cell, cell.Multipliers, 6, 1e-3);
        double[] start = [.. dual.Multipliers];
        double slack = cell.Slack(start);
        if (slack < 0.03 && Estimate() > floor)
        {
            dual.Sharpness = 8;
            dual.Minimize();
            dual.Sharpen(2e-4);
        }

        if (slack < 0.001 && Estimate() > floor)
        {
            dual = Begin(sharp, cell, dual.Multipliers, 9, 1e-4);
            dual.Sharpness = 11;
            dual.Minimize();
            dual.Sharpen(2e-5);
        }

        dual.Coefficients(dual.Multipliers, coefficients);
        for (int k = 0; k < problem.Signals; k++)
            coefficients[k] = cell.Confines(k) ? coefficients[k] : 0;
        double level = Level(ceiling.Of(coefficients, cell.Windows)) + 1e-9;
        level = level < cell.Level ? level : cell.Level;
        bool cuts =
            problem.Rotators.Length <= MostRotatorsToCut
            && level - floor > Math.Max(LeastGapToCut, 6 * slack)
            && slack < 0.03;
        return cell with { Level = level, Multipliers = start, Cut = cuts ? CutFor(cell, dual) : null };

        double Level(double energy) => Math.Log((Math.Sqrt(energy) + dual.CapCost) / cell.Alignment(dual.Multipliers));
        double Estimate() => Level(dual.PeakEnergy) + 1e-3;
    }

    // The dual lets a rotator divide itself between angles, which no design can. Cutting its window between them
    // forbids that.
    private WindowCut? CutFor(PhaseCell cell, RelaxedDual dual)
    {
        if (dual.MostMixed() is not (int r, double meanDeg))
            return null;
        double[] anglesDeg = fine.AnglesDeg[r];
        Window window = cell.Windows?[r] ?? new Window(0, anglesDeg.Length - 1);

        // The parts share a point, so that they cover the angles between points too. A coarse rotator has none of
        // those.
        int shared = problem.Rotators[r].Glides ? 1 : 0;
        if (window.Last - window.First <= shared)
            return null;
        int last = Math.Clamp(
            Array.FindLastIndex(anglesDeg, angleDeg => angleDeg <= meanDeg),
            window.First + shared,
            window.Last - 1
        );
        Window?[] below = [.. cell.Windows ?? new Window?[problem.Rotators.Length]];
        Window?[] above = [.. below];
        below[r] = window with { Last = last };
        above[r] = window with { First = last + 1 - shared };
        return new WindowCut(below, above);
    }

    private RelaxedDual Begin(RelaxedDual dual, PhaseCell cell, double[]? multipliers, int sharpness, double smoothing)
    {
        // An offset beyond any field switches a signal off.
        for (int k = 0; k < problem.Signals; k++)
        {
            (dual.Shares[k], dual.Offsets[k]) = cell.Confines(k)
                ? (Math.Cos(0.7 * cell.Half[k]), problem.LeastOffset)
                : (0, 2 * fullField);
        }
        dual.Sharpness = sharpness;
        dual.Windows = cell.Windows;
        if (multipliers is null)
        {
            cell.Centre.CopyTo(dual.Phases, 0);
            dual.Solve(smoothing);
        }
        else
        {
            new Candidate(0, [], cell.Centre, multipliers).LoadInto(dual, smoothing);
            dual.Minimize();
        }

        return dual;
    }
}
