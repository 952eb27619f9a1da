using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Keeps a refusal's own words apart from the general advice that may follow them.</summary>
internal static class Refusals
{
    private const string OwnWords = nameof(OwnWords);

    /// <summary>It ends with the option that mends it, or no option can. So it gets no advice.</summary>
    public static InputException Complete(this InputException problem) => problem.WithAdvice("");

    public static bool IsComplete(this InputException problem) => problem.Data.Contains(OwnWords);

    public static InputException WithAdvice(this InputException problem, string advice) =>
        new($"{problem.Message} {advice}".TrimEnd(), problem) { Data = { [OwnWords] = problem.Message } };

    public static string WithoutAdvice(this InputException problem) =>
        problem.Data[OwnWords] as string ?? problem.Message;
}
