using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// Bounds one box of phases. For any lambda >= 0 and any mu, every design in the box has t Alignment(lambda) &lt;= |z|
/// + sum |mu_l| with |z|^2 at most the sum of each rotator's ceiling. The proof is that one evaluation: the smoothed
/// search on a coarse grid only chooses multipliers that make it tight.
/// </summary>
internal sealed class CellBound(Problem problem, AngleGrid coarse, AngleGrid fine, Deadline deadline)
{
    private const int MostRotatorsToCut = 16;
    private const double LeastGapToCut = 0.02 / Units.DbPerNeper;

    // A cell's slack is what its width costs the bound, in nepers. Only a narrow cell repays a more exact solve.
    private const double NarrowSlack = 0.03;
    private const double TinySlack = 0.001;
    private const double SlacksToCut = 6;

    // The soft maximum's sharpness and the barrier's weight, from the first look at a cell to the last.
    private const int FirstSharpness = 6;
    private const double FirstSmoothing = 1e-3;
    private const int NarrowSharpness = 8;
    private const double NarrowSmoothing = 2e-4;
    private const int FineSharpness = 9;
    private const double FineSmoothing = 1e-4;
    private const int LastSharpness = 11;
    private const double LastSmoothing = 2e-5;

    // Margins in nepers: on the bound for rounding, and on its estimate for the grid.
    private const double Rounding = 1e-9;
    private const double GridMargin = 1e-3;

    // The multipliers are chosen for phases this far toward the cell's edge. Any choice gives a true bound.
    private const double TypicalOffsetShare = 0.7;

    private readonly RelaxedDual rough = new(problem, coarse) { Deadline = deadline };
    private readonly RelaxedDual sharp = new(problem, fine) { Deadline = deadline };
    private readonly EnergyCeiling ceiling = new(problem, fine);
    private readonly Complex[] coefficients = new Complex[problem.Directions];
    private readonly double fullField = Math.Sqrt(problem.Array.FullGain);

    /// <summary>
    /// The cell with a level and multipliers of its own. It works less hard once the level is surely under the floor.
    /// </summary>
    public PhaseCell Bound(PhaseCell cell, double floor)
    {
        RelaxedDual dual = Begin(
            cell.Windows is null ? rough : sharp,
            cell,
            cell.Multipliers,
            FirstSharpness,
            FirstSmoothing
        );
        double[] start = [.. dual.Multipliers];
        double slack = cell.Slack(start);
        if (slack < NarrowSlack && Estimate() > floor)
        {
            dual.Sharpness = NarrowSharpness;
            dual.Minimize();
            dual.Sharpen(NarrowSmoothing);
        }

        if (slack < TinySlack && Estimate() > floor)
        {
            dual = Begin(sharp, cell, dual.Multipliers, FineSharpness, FineSmoothing);
            dual.Sharpness = LastSharpness;
            dual.Minimize();
            dual.Sharpen(LastSmoothing);
        }

        dual.Coefficients(dual.Multipliers, coefficients);
        for (int k = 0; k < problem.Signals; k++)
            coefficients[k] = cell.Confines(k) ? coefficients[k] : 0;
        double level = Level(ceiling.Of(coefficients, cell.Windows)) + Rounding;
        level = level < cell.Level ? level : cell.Level;
        bool cuts =
            problem.Rotators.Length <= MostRotatorsToCut
            && level - floor > Math.Max(LeastGapToCut, SlacksToCut * slack)
            && slack < NarrowSlack;
        return cell with { Level = level, Multipliers = start, Cut = cuts ? CutFor(cell, dual) : null };

        double Level(double energy) => Math.Log((Math.Sqrt(energy) + dual.CapCost) / cell.Alignment(dual.Multipliers));
        double Estimate() => Level(dual.PeakEnergy) + GridMargin;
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
            dual.Shares[k] = cell.Confines(k) ? Math.Cos(TypicalOffsetShare * cell.Half[k]) : 0;
            dual.Offsets[k] = cell.Confines(k) ? problem.LeastOffset : 2 * fullField;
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
            new SearchPoint(0, [], cell.Centre, multipliers).LoadInto(dual, smoothing);
            dual.Minimize();
        }

        return dual;
    }
}
