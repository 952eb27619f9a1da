using System.Numerics;

namespace RaTestbed.Core.Tests;

/// <summary>
/// Closed forms and plain searches that share no numerics with the optimizer, and random inputs for them.
/// </summary>
internal static class Oracle
{
    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static Scene Scene(double[] signalsDeg, double[] interferersDeg, double capDb = -10) =>
        new(signalsDeg, [.. interferersDeg.Select(Sector.At)], capDb);

    public static Scene RandomScene(Rng rng, int signals, int interferers, double capDb = -10) =>
        Scene(Times(signals, () => rng.Uniform(0, 180)), Times(interferers, () => rng.Uniform(0, 180)), capDb);

    public static T[] Times<T>(int count, Func<T> make) => [.. Enumerable.Range(0, count).Select(_ => make())];

    public static ArrayModel Uniform(int count, Func<Element, int, Element> change) =>
        new(ArrayModel.Uniform(count).Elements.Select(change));

    /// <summary>A lopsided pattern with phase, ripple and uneven samples.</summary>
    public static ElementPattern RandomPattern(Rng rng)
    {
        double tilt = rng.Uniform(-30, 30);
        double twist = rng.Uniform(-1, 1);
        double width = rng.Uniform(30, 70);
        double[] anglesDeg = [.. Enumerable.Range(0, 60).Select(i => (6 * i) - 180 + rng.Uniform(0, 4))];
        return ElementPattern.Tabulated(
            anglesDeg,
            [
                .. anglesDeg.Select(deg =>
                    Complex.FromPolarCoordinates(2 * Math.Exp(-Math.Pow((deg - tilt) / width, 2)), twist * deg / 60)
                    + (0.04 * rng.ComplexNormal())
                ),
            ]
        );
    }

    public static Complex Inner(IEnumerable<Complex> a, IEnumerable<Complex> b) =>
        a.Zip(b).Aggregate(Complex.Zero, (sum, pair) => sum + (Complex.Conjugate(pair.First) * pair.Second));

    public static double Gain(IEnumerable<Complex> weights, IEnumerable<Complex> responses) =>
        Math.Pow(Inner(weights, responses).Magnitude, 2);

    /// <summary>
    /// The most gain toward one signal with one interferer capped: split the signal into its parts along and across the
    /// interferer.
    /// </summary>
    public static double OneAgainstOne(Complex[] signal, Complex[] interferer, double cap)
    {
        double size = Math.Sqrt(Inner(signal, signal).Real);
        double reach = Math.Sqrt(Inner(interferer, interferer).Real);
        double along = Inner(interferer, signal).Magnitude / reach;
        double across = Math.Sqrt(Math.Max(0, (size * size) - (along * along)));
        double share = Math.Min(along / size, Math.Sqrt(cap) / reach);
        return Math.Pow((share * along) + (Math.Sqrt(Math.Max(0, 1 - (share * share))) * across), 2);
    }

    /// <summary>The best over every listed choice of rotations, for a scene of one signal and one interferer.</summary>
    public static double BestDb(ArrayModel array, Scene scene, IEnumerable<double[]> rotations) =>
        10
        * Math.Log10(
            rotations.Max(rotationsDeg =>
                OneAgainstOne(
                    array.Responses(rotationsDeg, scene.SignalsDeg[0]),
                    array.Responses(rotationsDeg, scene.Interferers[0].FromDeg),
                    Math.Pow(10, scene.CapDb / 10)
                )
            )
        );

    /// <summary>Every way to give each of so many places one of the values.</summary>
    public static IEnumerable<T[]> Every<T>(int places, IReadOnlyList<T> values) =>
        places == 0
            ?
            [
                [],
            ]
            : Every(places - 1, values).SelectMany(rest => values.Select(value => (T[])[value, .. rest]));

    public static double[] Steps(double from, double to, double step) =>
        [.. Enumerable.Range(0, (int)Math.Round((to - from) / step) + 1).Select(i => from + (i * step))];

    /// <summary>Holds a design to every constraint and to its own figures, element by element.</summary>
    public static void AssertTrueAndFeasible(ArrayModel array, Scene scene, Design design)
    {
        double GainDb(double deg) =>
            10
            * Math.Log10(
                1e-30
                    + Gain(
                        design.Weights,
                        array.Elements.Select((element, n) => element.Response(deg, design.RotationsDeg[n]))
                    )
            );
        Assert.InRange(Inner(design.Weights, design.Weights).Real, 0, 1 + 1e-9);
        Assert.Equal(scene.SignalsDeg.Min(GainDb), design.MinGainDb, design.MinGainDb > -150 ? 1e-6 : 150);
        foreach (Sector sector in scene.Interferers)
        {
            double[] directionsDeg =
                sector.FromDeg < sector.ToDeg
                    ? Steps(sector.FromDeg, sector.ToDeg, (sector.ToDeg - sector.FromDeg) / 1500)
                    : [sector.FromDeg];
            Assert.InRange(directionsDeg.Max(GainDb), -301, scene.CapDb + 1e-6);
        }

        foreach ((int n, Element element) in array.Elements.Index())
        {
            Assert.InRange(design.RotationsDeg[n], element.MinDeg, element.MaxDeg);
            Assert.True(
                element.StepDeg == 0
                    || element.MinDeg == element.MaxDeg
                    || Math.Abs(Math.IEEERemainder(design.RotationsDeg[n], element.StepDeg)) < 1e-6
            );
            Assert.True(!element.Failed || design.Weights[n] == 0);
            int leader = element.SharedRotator is null
                ? n
                : array.Elements.Index().First(other => other.Item.SharedRotator == element.SharedRotator).Index;
            Assert.Equal(design.RotationsDeg[leader], design.RotationsDeg[n]);
        }
    }

    public static Design Solve(ArrayModel array, Scene scene, SolveOptions? options = null)
    {
        Design design = Solver.Solve(array, scene, options, Token);
        AssertTrueAndFeasible(array, scene, design);
        return design;
    }
}
