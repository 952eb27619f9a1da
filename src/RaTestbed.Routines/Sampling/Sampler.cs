using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Takes readings, averages as many as the receiver needs, sets outliers aside, and takes out its law.
/// </summary>
internal sealed class Sampler(Experiment experiment)
{
    /// <summary>A reading this many standard deviations from a model is read again. One good one in 2,000 is.</summary>
    public const double Surprising = 3.5;

    /// <summary>
    /// If so many surprises prove to be true readings, the model is at fault, and no more are read again.
    /// </summary>
    public const int MostConfirmed = 2;

    // The fits cope with this much noise in a typical reading. Readings with more are averaged down to the second.
    private const double BearableNoiseDb = 0.3;
    private const double WantedNoiseDb = 0.2;
    private const int MostRepeats = 16;

    /// <summary>Readings that disagree get up to this many more, to find a majority.</summary>
    private const int MostTieBreaks = 4;

    /// <summary>
    /// Bursts add power and come in trains, so it takes this large a lead to overrule a weaker reading.
    /// </summary>
    private const int LeadOverWeaker = 4;

    /// <summary>
    /// Two readings that differ by this many deviations of one, as two good ones do once in 200, get two more.
    /// </summary>
    private const double DoubtfulPair = 4;

    /// <summary>This many answers show a receiver's step.</summary>
    private const int MostSeen = 300;

    /// <summary>Until the receiver is known, differences under six times this are not held against a reading.</summary>
    private const double AssumedNoiseDb = 0.05;

    /// <summary>The attenuation over which a tiny array is varied: more than its elements differ by.</summary>
    private const double TinyRangeDb = 12;

    private readonly SortedSet<double> seenDbm = [];
    private readonly SortedSet<int> outliers = [];
    private readonly PhaseGroups groups = new(experiment.Layout.Count);

    public Experiment Experiment => experiment;

    public CodePicker Picker { get; } = new(experiment.Layout, experiment.Rng);

    public int Repeats { get; set; } = 1;

    /// <summary>Where there are outliers, a sample that no fit will check is read at least twice.</summary>
    public int RepeatsAlone => Math.Max(Repeats, ExpectsOutliers || outliers.Count > 0 ? 2 : 1);

    /// <summary>What is known of the receiver, by which outliers are told.</summary>
    public NoiseModel? Noise { get; set; }

    /// <summary>Null takes the receiver as linear.</summary>
    public DetectorLaw? Law { get; set; }

    /// <summary>
    /// What phases are multiplied by: -1 for a receiver that conjugates them, and 0 to leave them unused.
    /// </summary>
    public int PhaseSign { get; set; } = 1;

    /// <summary>Known from the calibration, or else from the first reading on.</summary>
    public bool ReceiverHasPhase { get; set; }

    public bool UsesPhase => ReceiverHasPhase && PhaseSign != 0;

    /// <summary>Whether calibration met outliers.</summary>
    public bool ExpectsOutliers { get; init; }

    /// <summary>The places in the job of the readings that were set aside.</summary>
    public IReadOnlyList<int> Outliers => [.. outliers];

    /// <summary>
    /// The step that the receiver rounds to, or a little more: the least difference between two answers.
    /// </summary>
    public double ResolutionDb =>
        seenDbm.Zip(seenDbm.Skip(1), (lower, higher) => higher - lower).DefaultIfEmpty().Min();

    /// <summary>
    /// Power at varied phases cannot tell which of two elements is the stronger. So an array that is two, or one dead
    /// channel away from it, has its attenuators varied too.
    /// </summary>
    public bool IsTiny => !UsesPhase && experiment.Layout.Array.Elements.Count(element => !element.Failed) <= 3;

    /// <summary>The averaging for readings of about this power.</summary>
    public static int RepeatsFor(NoiseModel noise, double typicalPower)
    {
        double varianceDb =
            Units.DbPerNeper * Units.DbPerNeper * noise.OfReceiver(typicalPower, 1).Along / typicalPower;
        return varianceDb <= BearableNoiseDb * BearableNoiseDb
            ? 1
            : (int)Math.Min(Math.Ceiling(varianceDb / (WantedNoiseDb * WantedNoiseDb)), MostRepeats);
    }

    /// <summary>The attenuations for the nth reading that identifies responses.</summary>
    public int[] Identifying(int nth) =>
        IsTiny && nth % 3 == 2 ? Picker.RandomAttenuations(0, TinyRangeDb) : Picker.Open;

    public RawSample ReadRandom(Geometry geometry, int nth = 0) =>
        Read(geometry.With(new(Picker.RandomPhases(), Identifying(nth))));

    public RawSample Read(Setting setting) => Mean(Repeat(setting, Repeats));

    /// <summary>For a sample that no fit will check.</summary>
    public RawSample ReadAlone(Setting setting) => Mean(RepeatAlone(setting));

    /// <summary>The single readings of such a sample.</summary>
    public RawSample[] RepeatAlone(Setting setting)
    {
        RawSample[] readings = Repeat(setting, RepeatsAlone);
        return
            readings is [var one, var other]
            && Noise is not null
            && Math.Abs(one.Amplitude - other.Amplitude)
                > DoubtfulPair * Math.Sqrt(Noise.OfReceiver(one.Power, 1).Along)
            ? Screened([one, other, Take(setting), Take(setting)], 0)
            : readings;
    }

    /// <summary>Single readings of one setting, less any outliers.</summary>
    public RawSample[] Repeat(Setting setting, int count) =>
        Screened([.. Enumerable.Range(0, count).Select(_ => Take(setting))], 0);

    /// <summary>Reads a surprising sample again, and returns the mean of the readings that agree.</summary>
    /// <param name="doubted">A single reading. A mean has been screened already, and is returned as it is.</param>
    /// <param name="modelDeviation">The scatter of its amplitude about the model, some of which may be drift.</param>
    public RawSample Confirm(RawSample doubted, double modelDeviation) =>
        doubted.Repeats > 1
            ? doubted
            : Mean(Screened([doubted, Take(doubted.Setting)], Surprising / 2 * modelDeviation));

    /// <summary>
    /// Confirms the few samples that miss an expectation by far more than the others do. Where all miss it, the
    /// expectation is wrong, and none is read again.
    /// </summary>
    public RawSample[] ConfirmStrays(
        IReadOnlyList<RawSample> samples,
        Complex[] responses,
        FrontEnd channels,
        NoiseModel noise
    )
    {
        double[] deviations = new double[samples.Count];
        double[] misses = new double[samples.Count];
        for (int i = 0; i < samples.Count; i++)
        {
            Sample sample = Corrected(samples[i]);
            Complex[] transfers = channels.Transfers(sample.Codes);
            double expected = Fields.Sum(responses, transfers).Magnitude;
            deviations[i] = Math.Sqrt(noise.Of(sample, Fields.Incoherent(responses, transfers)).Along);
            misses[i] = Math.Abs(sample.Amplitude - expected) / deviations[i];
        }

        double limit = Surprising * Math.Max(1, Robust.Deviation(misses));
        return [.. samples.Select((sample, i) => misses[i] > limit ? Confirm(sample, deviations[i]) : sample)];
    }

    /// <summary>The sample as a linear receiver would have read it.</summary>
    public Sample Corrected(RawSample raw) => Uncorrected(raw) with { Power = Linear(raw.Power) };

    /// <summary>The sample with the receiver's law still in it.</summary>
    public Sample Uncorrected(RawSample raw) =>
        new(raw.Setting.Codes, raw.Power, raw.Repeats)
        {
            Phase =
                PhaseSign != 0 && raw.Phase is { } phase ? phase with { Radians = PhaseSign * phase.Radians } : null,
        };

    public double Linear(double shownPower) =>
        Law is null ? shownPower : Units.PowerOfDb(Law.LinearDbm(Units.Db(shownPower)));

    /// <summary>
    /// Noise that is normal in decibels lifts the mean of powers, by the log-normal's factor. This takes that out.
    /// </summary>
    public double MeanPower(IReadOnlyList<RawSample> readings) =>
        readings.Average(reading => reading.Power)
        * Math.Exp(-2 * Math.Pow(Noise?.LevelNoise ?? 0, 2) * (1 - (1.0 / readings.Count)));

    private RawSample Take(Setting setting)
    {
        Reading reading = experiment.Read(setting);
        if (seenDbm.Count < MostSeen)
            seenDbm.Add(reading.Signal.LevelDbm);
        ReceiverHasPhase = reading.Signal.PhaseDeg is not null;
        int group = groups.Of(reading, Repeats);
        RelativePhase? phase = reading.Signal.PhaseDeg is { } degrees
            ? new(double.DegreesToRadians(degrees), group)
            : null;
        return new RawSample(setting, Units.PowerOfDb(reading.Signal.LevelDbm), 1, reading.Index, phase);
    }

    /// <summary>Those readings of one setting that agree. More are taken where there is no majority.</summary>
    public RawSample[] Screened(List<RawSample> readings, double allowance)
    {
        NoiseModel noise = Noise ?? new NoiseModel(Math.Max(AssumedNoiseDb, ResolutionDb), 0, 0);
        for (int extra = 0; extra <= MostTieBreaks; extra++)
        {
            if (extra > 0)
                readings.Add(Take(readings[0].Setting));
            RawSample[] agreeing = OutlierScreen.Agreeing(readings, noise, allowance, readings.Count - extra);

            int lead = agreeing.Contains(readings.MinBy(reading => reading.Power)) ? 1 : LeadOverWeaker;
            if (2 * agreeing.Length >= readings.Count + lead || (extra == MostTieBreaks && agreeing.Length > 1))
            {
                outliers.UnionWith(readings.Except(agreeing).Select(reading => reading.Index));
                return agreeing;
            }
        }

        // Where no two agree, nothing tells the good from the bad. All count, and their scatter shows.
        return [.. readings];
    }

    public RawSample Mean(RawSample[] readings)
    {
        RawSample last = readings[^1];
        RawSample mean = last with { Power = MeanPower(readings), Repeats = readings.Length };
        if (last.Phase is not { } phase)
            return mean;
        Complex sum = readings
            .Where(reading => reading.Phase?.Group == phase.Group)
            .Aggregate(Complex.Zero, (total, reading) =>
                total + Complex.FromPolarCoordinates(reading.Amplitude, reading.Phase!.Value.Radians)
            );
        return mean with { Phase = phase with { Radians = sum.Phase } };
    }
}
