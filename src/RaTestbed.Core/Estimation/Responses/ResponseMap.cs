using System.Numerics;

namespace RaTestbed.Core;

/// <summary>The elements' responses toward any direction, in root milliwatts.</summary>
internal delegate Complex[] ResponsesToward(Source source);

/// <summary>Joins responses that were read in a few directions to a model of all.</summary>
internal static class ResponseMap
{
    /// <summary>
    /// What was read in one direction fades over this many degrees, as coupling does. `KernelChecks` measures the
    /// error.
    /// </summary>
    private const double MemoryDeg = 25;

    /// <summary>
    /// Kriging of the model's errors with an exponential kernel, after each element's steering is taken off.
    /// </summary>
    public static ResponsesToward Through(
        ResponsesToward model,
        IReadOnlyDictionary<Source, Complex[]> known,
        ArrayModel array
    )
    {
        Source[] sources = [.. known.Keys];
        Complex[][] errors = [.. sources.Select(ErrorsAt)];
        var closeness = Cholesky.Of(sources.Length, (i, j) => Fade(sources[i].ApartDeg(sources[j])));
        return direction =>
        {
            double[] shares = closeness.Solve([.. sources.Select(source => Fade(source.ApartDeg(direction)))]);
            Complex[] responses = [.. model(direction)];
            for (int n = 0; n < responses.Length; n++)
            {
                Complex error = 0;
                for (int i = 0; i < sources.Length; i++)
                    error += shares[i] * errors[i][n];
                responses[n] += array.Elements[n].Steering(direction) * error;
            }

            return responses;
        };

        Complex[] ErrorsAt(Source source)
        {
            Complex[] expected = model(source);
            return
            [
                .. Fields
                    .Aligned(known[source], expected)
                    .Select((found, n) => (found - expected[n]) / array.Elements[n].Steering(source)),
            ];
        }
    }

    private static double Fade(double degrees) => Math.Exp(-degrees / MemoryDeg);
}
