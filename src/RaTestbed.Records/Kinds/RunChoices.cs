using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>The words with which users choose how a beam is designed on a rig.</summary>
internal static class RunChoices
{
    public const string BestMethod = "best";
    public const string PaperMethod = "paper";

    /// <summary>Stands for the method where the design is the user's own.</summary>
    public const string GivenMethod = "given";

    public static Scheme SchemeOf(string word) =>
        word switch
        {
            "ra" => Scheme.Rotatable,
            "foa" => Scheme.Fixed,
            "ia" => throw new InputException("A rig's antennas cannot be made isotropic. Give the scheme ra or foa."),
            _ => throw new InputException($"There is no scheme '{word}'. The scheme is ra or foa."),
        };

    public static bool IsPaper(string method) =>
        method is BestMethod or PaperMethod
            ? method == PaperMethod
            : throw new InputException($"There is no method '{method}'. The method is best or paper.");
}
