using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Finds codes whose interferers stay under the cap by a margin that fits the uncertainty. Readings at and around a
/// design lie near its nulls, where a receiver's relative noise is least, so a few of them shrink the margin more than
/// many random ones. Where the uncertainty is as large as the cap, no margin covers it, and <see cref="NullTuning"/>
/// must.
/// </summary>
internal sealed class Refinement(RunSetup setup, Candidate candidate)
{
    private const int MostRounds = 3;

    /// <summary>In rms errors of the complex field: 3.5 standard deviations of its magnitude.</summary>
    private const double Coverage = 2.5;

    // The margins depend a little on the codes, so a design gets a tenth more than it needs, and a second try more
    // still.
    private const double FirstSlack = 1.1;
    private const double SecondSlack = 1.3;

    /// <summary>
    /// Another round is taken while the margin costs more gain than this, a quarter of a run's tolerance.
    /// </summary>
    private const double CheapDb = 0.12;

    /// <summary>
    /// Codes of 6 bits cost about 0.1 dB against ideal weights. This much more is the price of the margin.
    /// </summary>
    private const double DearDb = 0.25;

    /// <summary>A signal whose prediction moves by this much was not identified well, and gets another round.</summary>
    private const double SurpriseDb = 0.3;

    /// <summary>A dither turns two elements by about this, which moves a null's field by half an element's.</summary>
    private const double DitherRadians = 0.25;

    // A design aims at no less than these shares of the passing amplitude: the first where that depth is free.
    private const double DeepShare = 0.3;
    private const double ShallowShare = 0.65;

    /// <summary>Under the floor no amplitude passes. The design then aims at this share of the cap's.</summary>
    private const double BlindShare = 0.1;

    /// <summary>
    /// Between the samples of a sector the responses are interpolated, which this share of their misfit allows for.
    /// </summary>
    private const double InterpolationShare = 0.1;

    /// <summary>A floor within this of the cap takes a tenth or more of the amplitude that can pass.</summary>
    private const double NearCapDb = 15;

    private readonly CalibratedArray array = setup.Array;
    private readonly ProbeDirections directions = setup.Directions;
    private double leastShare = ShallowShare;
    private int? unattenuated;

    /// <summary>The samples of one round in each interferer's direction.</summary>
    public static int RoundSamples(RunSetup setup) =>
        (setup.Array.Calibration.Receiver.Phase is null ? 3 : 2) + (setup.Array.Layout.Count / 4);

    public CodeDesign Design(CodeDesign codes, int readingsAfter)
    {
        // Attenuation that is common to all elements changes no gain, but lifts the floor toward the cap.
        if (Units.Db(AsGain(Math.Sqrt(array.Noise.FloorPower), codes) / setup.CapPower) > -NearCapDb)
        {
            unattenuated = Enumerable
                .Range(0, array.Layout.Count)
                .MaxBy(n => array.Channels[n].NominalPowers[codes.AttenuatorCodes[n]]);
            codes = Codes(_ => setup.CapPower);
        }

        double shallowDb = MarginCostDb(codes);
        leastShare = DeepShare;
        if (MarginCostDb(codes) > shallowDb + CandidateDesign.NothingDb)
            leastShare = ShallowShare;
        codes = Redesign(codes);
        for (int round = 0; round < MostRounds; round++)
        {
            setup.Experiment.Begin(
                new("refinement", "refining"),
                setup.InEachDirection(RoundSamples(setup)) + readingsAfter
            );
            ResponsesToward before = candidate.Responses();
            ReadAround(codes);
            bool surprised =
                directions.Signals.Any(signal =>
                    Math.Abs(GainDb(before(signal), codes) - GainDb(candidate.At(signal).Responses, codes)) > SurpriseDb
                ) || directions.Identified.Any(direction => !candidate.At(direction).Fit.Fits);
            CodeDesign fresh = Redesign(codes);
            if (!IsSafe(codes) || fresh.MinGainDb > MinGainDb(codes) + CandidateDesign.NothingDb)
                codes = fresh;
            if (!surprised && IsSafe(codes) && MarginCostDb(codes) <= CheapDb)
                break;
        }

        return codes;
    }

    /// <summary>The rms error of the field that the identified responses give for these codes.</summary>
    public double FieldError(CodeDesign codes, double direction)
    {
        Complex[] transfers = setup.Transfers(codes);
        Identification nearest = Nearest(direction);
        double incoherent = Fields.Incoherent(nearest.Responses, transfers);
        double interpolation = nearest.Pose.ProbeDeg == direction ? 0 : InterpolationShare * array.Calibration.Misfit;
        return Math.Sqrt(
            Math.Pow(nearest.Fit.FieldUncertainty(transfers), 2)
                + array.Noise.Unmodelled(incoherent)
                + (interpolation * interpolation * incoherent)
        );
    }

    /// <summary>Other codes that are as good by the model, but have other errors.</summary>
    public CodeDesign Another(CodeDesign like, int seed) => Affordable(Codes(Caps(like, FirstSlack), seed), like, seed);

    /// <summary>The gain that a design was held under: its margin's, or what it reaches if that was given up.</summary>
    public Func<double, double> HeldUnder(TunedDesign design)
    {
        Func<double, double> strict = Caps(design.Codes, FirstSlack);
        return direction =>
            Math.Min(
                Math.Max(strict(direction), Units.PowerOfDb(GainDb(design.Responses(direction), design.Codes))),
                setup.CapPower
            );
    }

    private CodeDesign Codes(Func<double, double> capPowerAt, int? seed = null) =>
        candidate.Codes(capPowerAt, seed, unattenuated);

    private CodeDesign Redesign(CodeDesign like) => Affordable(WithFullMargin(like), like, seed: null);

    /// <summary>
    /// Few codes make very deep nulls, and those may have little gain. The margin is then given up in steps, and
    /// <see cref="NullTuning"/> measures whether the null holds.
    /// </summary>
    private CodeDesign Affordable(CodeDesign codes, CodeDesign like, int? seed)
    {
        Func<double, double> strict = Caps(like, FirstSlack);
        Func<double, double> Eased(double factor) =>
            direction => Math.Max(strict(direction), Math.Min(factor * strict(direction), Loosest(direction)));

        double idealDb = candidate.IdealGainDb(candidate.Responses(), strict);
        for (
            double factor = 1;
            codes.MinGainDb < idealDb - DearDb
                && directions.Guarded.Any(direction => factor * strict(direction) < Loosest(direction));
            factor *= 2
        )
        {
            CodeDesign eased = Codes(Eased(2 * factor), seed);
            if (eased.CapsMet && eased.MinGainDb > codes.MinGainDb + CheapDb)
                codes = eased;
        }

        return codes;

        double Loosest(double direction) => AsGain(ShallowShare * Passing(like, direction), like);
    }

    private CodeDesign WithFullMargin(CodeDesign like)
    {
        CodeDesign codes = Codes(Caps(like, FirstSlack));
        return IsSafe(codes) || !codes.CapsMet
            ? codes
            : Codes(direction =>
                Math.Min(Caps(like, SecondSlack)(direction), Caps(codes, SecondSlack)(direction)) / FirstSlack
            );
    }

    private bool IsSafe(CodeDesign codes)
    {
        ResponsesToward responses = candidate.Responses();
        Func<double, double> caps = Caps(codes, 1);
        return directions.Guarded.All(direction => GainDb(responses(direction), codes) <= Units.Db(caps(direction)));
    }

    private double GainDb(Complex[] responses, CodeDesign codes) => array.GainDb(responses, candidate.Beam(codes));

    private double MinGainDb(CodeDesign codes) =>
        directions.Signals.Min(signal => GainDb(candidate.At(signal).Responses, codes));

    private double MarginCostDb(CodeDesign codes) =>
        candidate.IdealGainDb(candidate.Responses(), _ => setup.CapPower)
        - candidate.IdealGainDb(candidate.Responses(), Caps(codes, 1));

    private double Passing(CodeDesign codes, double direction) =>
        setup.PassingAmplitude(codes, Nearest(direction).Responses);

    private double AsGain(double amplitude, CodeDesign codes) =>
        amplitude * amplitude / array.UnitGainPower(codes.AttenuatorCodes);

    private Identification Nearest(double direction) =>
        candidate.At(directions.Interferers.MinBy(sample => Math.Abs(sample - direction)));

    /// <summary>
    /// The cap less what identification, the tables and the check's own uncertainty may add, for codes like these.
    /// </summary>
    private Func<double, double> Caps(CodeDesign like, double slack) =>
        direction =>
        {
            double passing = Passing(like, direction);
            double aim = Math.Max(
                passing - (slack * Coverage * FieldError(like, direction)),
                leastShare * passing / slack
            );
            return Math.Max(AsGain(aim, like), BlindShare * BlindShare * setup.CapPower);
        };

    private void ReadAround(CodeDesign codes)
    {
        foreach (double direction in directions.Identified)
        {
            Identification known = candidate.At(direction);
            known.Read(codes.PhaseCodes, codes.AttenuatorCodes);
            for (int i = 1; i < (directions.Interferers.Contains(direction) ? RoundSamples(setup) : 2); i++)
                known.Read(Dithered(codes.PhaseCodes), codes.AttenuatorCodes);

            // A fit that these readings have upset may be a false one, which only more random readings can settle.
            known.Complete(0, known.Samples.Count + array.Layout.Count, double.PositiveInfinity);
        }
    }

    private int[] Dithered(int[] codes)
    {
        Rng rng = setup.Experiment.Rng;
        int[] phases = [.. codes];
        foreach (int n in new[] { rng.Below(phases.Length), rng.Below(phases.Length) })
        {
            StateTable shifter = array.Channels[n].Shifter;
            double turn = Math.Max(DitherRadians, Math.Tau / shifter.Count) * (rng.Below(2) == 0 ? -1 : 1);
            phases[n] = CodePicker.Nearest(shifter, shifter[phases[n]].Phase + turn);
        }

        return phases;
    }
}
