using System.Numerics;

namespace RaTestbed.Core.Tests;

public class WeightSolverTests
{
    [Fact]
    public void One_signal_against_one_interferer_reaches_the_closed_form()
    {
        var rng = new Rng(1);
        for (int trial = 0; trial < 300; trial++)
        {
            double scale = Math.Pow(10, rng.Uniform(-6, 3));
            double cap = scale * scale * Math.Pow(10, rng.Uniform(-6, 1));
            double apart = Math.Pow(10, rng.Uniform(-3, 1));
            Complex[] signal = Oracle.Times(1 + rng.Below(20), () => scale * rng.ComplexNormal());
            Complex[] interferer = [.. signal.Select(response => response + (apart * scale * rng.ComplexNormal()))];
            WeightDesign design = WeightSolver.Solve([signal], [interferer], [cap], Oracle.Token);
            Assert.Equal(10 * Math.Log10(Oracle.OneAgainstOne(signal, interferer, cap)), design.MinGainDb, 1e-3);
            Assert.Equal(design.MinGainDb, 10 * Math.Log10(Oracle.Gain(design.Weights, signal)), 1e-9);
            Assert.InRange(Oracle.Gain(design.Weights, interferer), 0, cap * (1 + 1e-9));
        }
    }

    [Fact]
    public void Orthogonal_signals_share_the_power_harmonically()
    {
        WeightDesign design = WeightSolver.Solve(
            [
                [1, 0, 0],
                [0, new Complex(0, 2), 0],
                [0, 0, -3],
            ],
            [],
            [],
            Oracle.Token
        );
        Assert.Equal(-10 * Math.Log10(1 + (1 / 4.0) + (1 / 9.0)), design.MinGainDb, 1e-4);
    }

    [Fact]
    public void No_weights_of_two_elements_do_better_whatever_the_beams_phases()
    {
        var rng = new Rng(2);
        for (int trial = 0; trial < 40; trial++)
        {
            Complex[] Row() => Oracle.Times(2, rng.ComplexNormal);
            Complex[][] signals = Oracle.Times(2 + rng.Below(3), Row);
            Complex[][] interferers = Oracle.Times(rng.Below(3), Row);
            double best = UnitWeights(80)
                .Max(w =>
                    signals.Min(h => Oracle.Gain(w, h))
                    / interferers.Select(h => Oracle.Gain(w, h) / 0.3).Append(1).Max()
                );
            Assert.InRange(
                WeightSolver.Solve(signals, interferers, [.. interferers.Select(_ => 0.3)], Oracle.Token).MinGainDb
                    - (10 * Math.Log10(best)),
                -1e-4,
                0.5
            );
        }
    }

    [Fact]
    public void The_papers_convex_step_reaches_the_optimum_of_its_surrogate()
    {
        var rng = new Rng(3);
        for (int trial = 0; trial < 20; trial++)
        {
            Complex[][] rows = Oracle.Times(3, () => Oracle.Times(2, rng.ComplexNormal));
            Complex[] start = Oracle.Times(2, () => rng.UnitPhasor() / Math.Sqrt(2));
            double Surrogate(Complex[] w) =>
                rows[..2]
                    .Min(h =>
                        (2 * (Complex.Conjugate(Oracle.Inner(start, h)) * Oracle.Inner(w, h)).Real)
                        - Oracle.Gain(start, h)
                    );
            Complex[] Feasible(Complex[] w) =>
                [
                    .. w.Select(x =>
                        x / Math.Sqrt(Math.Max(1, Math.Max(Oracle.Inner(w, w).Real, Oracle.Gain(w, rows[2]) / 0.2)))
                    ),
                ];

            // The problem is convex, so weights that no nearby feasible ones improve on are the optimum.
            Complex[] found = PaperMethod.ConvexStep(FixedDual.For(rows[..2], rows[2..], [0.2]), start);
            Assert.InRange(Oracle.Gain(found, rows[2]), 0, 0.2);
            double nearby = Oracle
                .Times(2000, () => Surrogate(Feasible([.. found.Select(x => x + (0.03 * rng.ComplexNormal()))])))
                .Max();
            Assert.InRange(nearby - Surrogate(found), -0.05, 1e-5);
        }
    }

    [Fact]
    public void A_signal_that_no_element_hears_gets_no_gain_and_finite_weights()
    {
        WeightDesign design = WeightSolver.Solve(
            [
                [1, 1],
                [0, 0],
            ],
            [
                [1, -1],
            ],
            [0.1],
            Oracle.Token
        );
        Assert.Equal(Units.NoPowerDb, design.MinGainDb);
        Assert.All(design.Weights, weight => Assert.True(Complex.IsFinite(weight)));
    }

    [Fact]
    public void Cancellation_throws() =>
        Assert.Throws<OperationCanceledException>(() =>
            WeightSolver.Solve(
                [
                    [1, 1],
                ],
                [],
                [],
                new CancellationToken(canceled: true)
            )
        );

    private static IEnumerable<Complex[]> UnitWeights(int steps) =>
        from split in Oracle.Steps(0, Math.PI / 2, Math.PI / 2 / steps)
        from phase in Oracle.Steps(0, 2 * Math.PI, Math.PI / steps)
        select (Complex[])[Math.Cos(split), Complex.FromPolarCoordinates(Math.Sin(split), phase)];
}
