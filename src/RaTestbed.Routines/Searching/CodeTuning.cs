using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Chooses codes by Bayesian optimization under a constraint. Each round designs afresh at several depths of null, and
/// climbs from those designs and from the best that was read. The most promising are read, until none promises enough.
/// The long check `JudgedRuns` measures what these constants lose and cost.
/// </summary>
internal sealed class CodeTuning(RunSetup setup, Visit visit, double effort)
{
    /// <summary>
    /// A rough rig's null needs about this many rounds, and one more for each element's unknown errors.
    /// </summary>
    private const int LeastRounds = 8;

    private const int DesignsInRound = 2;

    /// <summary>Codes that are expected to improve the gain by less than this are not read.</summary>
    private const double WorthDb = 0.04;

    /// <summary>
    /// While the cap is missed, the search goes on for less: what a tenth of a decibel of depth is worth.
    /// </summary>
    private const double WorthWhileMissedDb = 0.01;

    /// <summary>
    /// Codes of 6 bits cost about 0.1 dB against ideal weights. Where they cost this, depth is too dear.
    /// </summary>
    private const double CostlyDb = 0.25;

    /// <summary>With the floor this near the cap, it takes a tenth or more of the amplitude that can pass.</summary>
    private const double NearCapDb = 15;

    private static readonly Stage Tuning = new("tuning", "tuning the codes");

    private readonly int mostRounds = (int)(effort * (LeastRounds + setup.Array.Layout.Count));
    private readonly List<Codes> tried = [];
    private readonly double ceilingDb = new Designer(setup, visit.Responses()).IdealGainDb() + CostlyDb;

    /// <summary>The best codes under the bare cap, on the responses as identified.</summary>
    public CodeDesign First { get; } = new Designer(setup, visit.Responses()).Codes(_ => setup.CapPower);

    /// <summary>The best of those that were read.</summary>
    public Codes? Best { get; private set; }

    public int Tries => tried.Count;

    /// <summary>The cap that a design must truly be under to pass, as a gain, in each guarded direction.</summary>
    public Func<Source, double> HeldUnder { get; private set; } = _ => setup.CapPower;

    public IEnumerable<Trial> Trials()
    {
        for (int round = 0; ; round++)
        {
            var outlook = new CodeOutlook(setup, visit, ceilingDb);
            Best = tried.MaxBy(outlook.WorthDb);
            NullLimit[] limits = outlook.Limits(Best ?? First.Codes);
            HeldUnder = Caps([.. limits.Select(limit => Math.Max(limit.Aim, limit.Error / 2))]);
            if (round == mostRounds)
                yield break;
            Codes[] designs = [.. Proposals(outlook, round).Except(tried).Take(round == 0 ? 1 : DesignsInRound)];
            if (designs.Length == 0)
                yield break;
            tried.AddRange(designs);
            yield return new(visit, Tuning, Samples: 0, Settles: true) { Designs = designs };
        }
    }

    /// <summary>The codes that are worth reading, in the order to read them.</summary>
    private Codes[] Proposals(CodeOutlook outlook, int round)
    {
        double worthDb = Best is null
            ? Math.Min(First.MinGainDb, ceilingDb) - CodeForecast.PassDb
            : outlook.WorthDb(Best);
        bool missed = worthDb < ceilingDb;
        Codes[] starts = [.. Fresh(outlook, round), .. Best is null ? [] : new[] { Best }];
        Codes[] promising =
        [
            .. starts
                .Select(start => outlook.Climb(start, worthDb))
                .Where(proposal => Best is null || proposal.ImprovementDb >= (missed ? WorthWhileMissedDb : WorthDb))
                .OrderByDescending(proposal => proposal.ImprovementDb)
                .Select(proposal => proposal.Codes),
        ];

        // Far from a pass, the best chance of one is a gamble on states that were never read. Only steady steps from
        // the best codes get there in the end, so one of those comes first.
        return missed && Best is not null && promising.Length > 0 ? [outlook.Deepened(Best), .. promising] : promising;
    }

    private Func<Source, double> Caps(double[] amplitudes) =>
        direction => Math.Pow(amplitudes[Array.IndexOf(setup.Directions.Guarded, direction)], 2);

    /// <summary>
    /// Designs for a null that is under its limit by twice its error, and by once. Few codes make very deep nulls, and
    /// those may have little gain, so the null is then let rise by 3 dB at a time while its depth costs much.
    /// </summary>
    private IEnumerable<Codes> Fresh(CodeOutlook outlook, int round)
    {
        var designer = new Designer(setup, visit.Responses());
        NullLimit[] limits = outlook.Limits(First.Codes);

        // Attenuation that is common to all elements changes no gain, but lifts the floor toward the cap.
        double floorPower = setup.Array.Noise.FloorPower / setup.Array.UnitGainPower(First.Codes);
        int? unattenuated =
            Units.Db(floorPower / setup.CapPower) > -NearCapDb
                ? setup
                    .Array.Channels.Index()
                    .MaxBy(one => one.Item.NominalPowers[First.Codes.Attenuations[one.Index]])
                    .Index
                : null;

        // A null that is deeper than half its own error is no deeper in truth.
        double[] Under(double errors) =>
            [.. limits.Select(limit => Math.Max(limit.Aim - (errors * limit.Error), limit.Error / 2))];
        CodeDesign Designed(double[] aims, int? seed) => designer.Codes(Caps(aims), seed, unattenuated);

        yield return Designed(Under(2), round).Codes;
        for (double[] aims = Under(1); ; aims = [.. aims.Select(aim => aim * Math.Sqrt(2))])
        {
            CodeDesign codes = Designed(aims, round == 0 ? null : mostRounds + round);
            yield return codes.Codes;
            if ((codes.CapsMet && codes.MinGainDb > ceilingDb - (2 * CostlyDb)) || aims.All(aim => aim > 1))
                yield break;
        }
    }
}
