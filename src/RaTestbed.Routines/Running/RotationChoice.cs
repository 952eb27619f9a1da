using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>A candidate, and the best codes for it.</summary>
internal sealed record CandidateDesign(Candidate Candidate, CodeDesign Codes)
{
    /// <summary>Turning must gain more than identification can be wrong by.</summary>
    public const double NothingDb = 0.05;

    /// <summary>
    /// The highest gain that meets the cap, or else the least excess. The first, unrotated, wins a tie.
    /// </summary>
    public static CandidateDesign Best(IEnumerable<CandidateDesign> designs) =>
        designs
            .Index()
            .OrderByDescending(pair => pair.Item.Codes.CapsMet)
            .ThenByDescending(pair => pair.Item.Merit + (pair.Index == 0 ? NothingDb : 0))
            .First()
            .Item;

    private double Merit => Codes.CapsMet ? Codes.MinGainDb : -Codes.ExcessDb;
}

/// <summary>The rotations that a run will use.</summary>
/// <param name="Best">Those chosen.</param>
/// <param name="Unrotated">What they are compared with. Null where the user gave the rotations.</param>
/// <param name="Compared">All that were considered.</param>
internal sealed record RotationChoice(
    CandidateDesign Best,
    CandidateDesign? Unrotated,
    IReadOnlyList<CandidateResult> Compared
)
{
    /// <summary>The difference of the two designs as they stand.</summary>
    public double? GainDb => Best.Codes.MinGainDb - Unrotated?.Codes.MinGainDb;

    /// <summary>A choice among designs that all rest on the same kind of knowledge.</summary>
    public static RotationChoice Among(IReadOnlyList<CandidateDesign> designs, bool firstIsUnrotated, bool measured)
    {
        var best = CandidateDesign.Best(designs);
        return new(
            best,
            firstIsUnrotated ? designs[0] : null,
            [
                .. designs.Select(design => new CandidateResult(
                    design.Candidate.Name,
                    design.Candidate.RotationsDeg,
                    design.Codes.MinGainDb,
                    measured,
                    design == best
                )),
            ]
        );
    }
}
