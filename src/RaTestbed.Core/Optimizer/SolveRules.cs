namespace RaTestbed.Core;

/// <summary>The arrays and options that the solver accepts.</summary>
internal static class SolveRules
{
    public const int MaxElements = 4096;

    // Ranges wide enough for any real use, which catch a slip of the unit.
    private const double LeastStepDeg = 1e-6;
    private const int MaxThreads = 4096;
    private const double LeastEffort = 0.1;
    private const double MostEffort = 1000;

    private const double MaxPositionWavelengths = 1e5;
    private const double MaxRotationDeg = 720;

    public static void CheckCount(int elements)
    {
        if (elements is < 1 or > MaxElements)
            throw new InputException(Invariant($"An array has 1 to {MaxElements} elements, not {elements}."));
    }

    public static void Check(ArrayModel array)
    {
        CheckCount(array.Elements.Count);
        for (int n = 0; n < array.Elements.Count; n++)
        {
            Element element = array.Elements[n];
            if (!(Math.Abs(element.PositionWavelengths) <= MaxPositionWavelengths))
            {
                throw new InputException(
                    Invariant($"Element {n + 1} must lie within {MaxPositionWavelengths} wavelengths of the origin.")
                );
            }
            if (
                !(
                    -MaxRotationDeg <= element.MinDeg
                    && element.MinDeg <= element.MaxDeg
                    && element.MaxDeg <= MaxRotationDeg
                )
            )
            {
                throw new InputException(
                    Invariant(
                        $"Element {n + 1} has limits {element.MinDeg} and {element.MaxDeg}. "
                            + $"Give the lower first, and both within ±{MaxRotationDeg}."
                    )
                );
            }

            if (element.StepDeg is not (0 or (>= LeastStepDeg and <= 360)))
            {
                throw new InputException(
                    Invariant(
                        $"Element {n + 1} has a step of {element.StepDeg} degrees. "
                            + $"Give 0.000001 to 360, or 0 for any angle."
                    )
                );
            }
        }

        if (array.Elements.All(element => element.Failed))
            throw new InputException("Every element has failed, so there is no beam to design.");
    }

    public static void Check(SolveOptions options)
    {
        if (
            options.Scheme is < Scheme.Rotatable or > Scheme.Isotropic
            || options.Method is < SolveMethod.Best or > SolveMethod.Paper
        )
        {
            throw new InputException("The scheme or the method is not one of those defined.");
        }
        if (options.TimeLimit < TimeSpan.Zero)
            throw new InputException("The time limit cannot be negative.");
        if (options.Threads is < 1 or > MaxThreads)
        {
            throw new InputException(
                Invariant($"The number of threads must be from 1 to {MaxThreads}, not {options.Threads}.")
            );
        }
        if (options.Effort is not (>= LeastEffort and <= MostEffort))
        {
            throw new InputException(
                Invariant($"The effort must be from {LeastEffort} to {MostEffort}, not {options.Effort}.")
            );
        }
    }
}
