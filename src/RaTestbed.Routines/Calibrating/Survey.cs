using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Takes a calibration's readings, stage by stage, and holds them.</summary>
internal sealed class Survey
{
    /// <summary>
    /// Phases that scatter by more than this, 20 degrees, come from a receiver that is not locked to the source.
    /// </summary>
    private const double MostPhaseNoise = 0.35;

    /// <summary>
    /// Until it is measured, the floor is taken as no deeper than this share of the strongest reading.
    /// </summary>
    private const double DeepestFirstFloor = 1e-8;

    /// <summary>Nor is it ever taken as deeper than this, which no receiver reaches.</summary>
    private const double DeepestFloor = 1e-12;

    /// <summary>
    /// A pose is read until its responses are this well known, or twice the tables' error if that is more.
    /// </summary>
    private const double WantedUncertainty = 0.04;
    private const int BitPairs = 8;

    /// <summary>
    /// A reference state that reads half of what it first did, beyond noise, was chosen by an outlier.
    /// </summary>
    private const double StrayDb = 3;

    private readonly Experiment experiment;
    private readonly PosePlan plan;
    private int reserve;
    private int toCome;

    /// <summary>Takes the first readings, which show the receiver's noise.</summary>
    public Survey(Sampler sampler, PosePlan plan, bool withChannels)
    {
        Sampler = sampler;
        experiment = sampler.Experiment;
        this.plan = plan;
        Budget = new SurveyBudget(experiment.Layout.Count, plan.Others.Count, WithPhase: false, withChannels);
        experiment.Begin(new("receiver", "receiver"), Budget.Total);
        AtHome = [sampler.ReadRandom(plan.Home)];
        ReadFirst();
        do
        {
            Strongest = AtHome.MaxBy(sample => sample.Power)!.Setting;
            Drift = new DriftTrack(sampler, Strongest);
            Drift.Visit(SurveyBudget.FirstVisit);
        } while (ReplaceStrongestIfStray());

        if (sampler.UsesPhase && Drift.PhaseNoise > MostPhaseNoise)
        {
            sampler.PhaseSign = 0;
            ReadFirst();
        }

        // The scatter of a weak reading, beyond that of a strong one, is a first measure of the floor.
        sampler.Noise = Noise(0);
        RawSample[] weak = sampler.Repeat(AtHome.MinBy(sample => sample.Power)!.Setting, SurveyBudget.WeakRepeats);
        double[] amplitudes = [.. weak.Select(reading => reading.Amplitude)];
        double excess = amplitudes.Variance() - Math.Pow(sampler.Noise.LevelNoise * amplitudes.Average(), 2);
        WeakDbm = weak.Average(reading => Units.Db(reading.Power));
        FloorPower = Math.Max(2 * excess, DeepestFirstFloor * Units.PowerOfDb(Drift.LevelDbm));
        sampler.Noise = Noise(0);
        sampler.Repeats = Sampler.RepeatsFor(sampler.Noise, AtHome.Average(sample => sample.Power));

        // A noisy receiver's drift is followed from a visit that is averaged like the later ones.
        if (sampler.Repeats > 1)
            Drift.Visit(Budget.LaterVisit);
        reserve = Budget.Reserve;
        toCome = Budget.Total - experiment.Readings;

        void ReadFirst()
        {
            Budget = Budget with { WithPhase = sampler.UsesPhase };
            while (AtHome.Count < Budget.First)
                AtHome.Add(sampler.ReadRandom(plan.Home, AtHome.Count));
        }
    }

    public Sampler Sampler { get; }

    public SurveyBudget Budget { get; private set; }

    public DriftTrack Drift { get; }

    /// <summary>The strongest of the first settings.</summary>
    public Setting Strongest { get; }

    /// <summary>What the weakest of the first settings reads when it is repeated.</summary>
    public double WeakDbm { get; }

    /// <summary>As the receiver shows it.</summary>
    public double FloorPower { get; private set; }

    public double LeakPower { get; set; }

    /// <summary>The samples at the home pose that fits may use.</summary>
    public List<RawSample> AtHome { get; }

    /// <summary>
    /// Those that serve to identify responses. Any that lean on the attenuators' tables are left out if they can be.
    /// </summary>
    public RawSample[] PlainAtHome =>
        [
            .. AtHome.Where(sample =>
                Sampler.IsTiny || sample.Setting.Codes.Attenuations.SequenceEqual(Sampler.Picker.Open)
            ),
        ];

    public NoiseModel Noise(double tableError) =>
        new(Drift.NoiseDb.Value, FloorPower > 0 ? Sampler.Linear(FloorPower) : 0, tableError)
        {
            LeakPower = LeakPower,
            PhaseNoise = Drift.PhaseNoise,
        };

    /// <summary>The samples as a linear receiver would have read them without drift.</summary>
    public Sample[] Steady(IEnumerable<RawSample> samples) => [.. WithoutDrift(samples).Select(Sampler.Corrected)];

    /// <summary>The samples without drift, and with the receiver's law still in them.</summary>
    public Sample[] Shown(IEnumerable<RawSample> samples) => [.. WithoutDrift(samples).Select(Sampler.Uncorrected)];

    /// <summary>
    /// Two in three are weak, and pin the channels down. The rest reach up to the array's peak, so that the receiver's
    /// law is measured wherever a beam will be read.
    /// </summary>
    public void ReadChannels(FrontEnd channels, Complex[] responses, int count, bool planned)
    {
        toCome += planned ? 0 : count;
        Begin(new("channels", "channels"), count + (planned ? SurveyBudget.VisitsInStage * Budget.LaterVisit : 0));
        for (int i = 1; i <= count; i++)
        {
            int[] attenuations = Mixed(i);
            int[] phases =
                i % 3 == 0
                    ? Sampler.Picker.StrongPhases(channels, responses)
                    : Sampler.Picker.QuietPhases(channels, responses, attenuations);
            AtHome.Add(Sampler.Read(plan.Home.With(new(phases, attenuations))));
            if (i % (planned ? count / SurveyBudget.VisitsInStage : count) == 0)
                Drift.Visit(Budget.LaterVisit);
        }
    }

    public void ReadFloor(FrontEnd channels, Complex[] responses)
    {
        Begin(new("floor", "floor"), FloorSurvey.Readings);
        double found = FloorSurvey.Read(Sampler, plan.Home, channels, responses, Noise(0));
        FloorPower = Math.Max(found, DeepestFloor * Units.PowerOfDb(Drift.LevelDbm));
        Sampler.Noise = Noise(0);
    }

    /// <summary>Identifies every response at each pose of the plan after home.</summary>
    public List<PoseResponses> ReadPoses(FrontEnd channels, NoiseModel noise, Func<Geometry, ResponsePrior> priorAt)
    {
        const int PosesBetweenVisits = 4;
        Begin(
            new("poses", "poses"),
            (plan.Others.Count * Budget.AtPose) + (SurveyBudget.VisitsInStage * Budget.LaterVisit)
        );
        List<PoseResponses> poses = [];
        foreach (Geometry pose in plan.Others)
        {
            var identification = new Identification(Sampler, pose, priorAt(pose), channels, noise);

            // On a rough rig few readings can fit wrong responses, and every later check is held against this pose.
            int least = (pose == plan.Turned && noise.IsRough ? 2 : 1) * Budget.AtPose;
            identification.Complete(
                least,
                least + Math.Clamp(reserve, 0, Budget.AtPose),
                Math.Max(WantedUncertainty, 2 * noise.TableError)
            );
            reserve -= identification.Samples.Count - least;
            poses.Add(new PoseResponses(pose, identification.Samples, identification.Fit));
            bool visitIsDue =
                poses.Count % PosesBetweenVisits == 0 && poses.Count <= PosesBetweenVisits * SurveyBudget.VisitsInStage;
            if (visitIsDue && pose.Source == plan.Home.Source)
                Drift.Visit(Budget.LaterVisit);
        }

        return poses;
    }

    /// <summary>
    /// Switches one shifter bit alone, back and forth in nulls, which shows what it does several times better than
    /// random codes.
    /// </summary>
    public void ReadBit(FrontEnd channels, Complex[] responses, ShifterBit bit)
    {
        int[] open = Sampler.Picker.Open;
        for (int pair = 0; pair < BitPairs && reserve >= 2; pair++, reserve -= 2)
        {
            int[] phases = Sampler.Picker.NullPhases(channels, responses, open);
            int[] switched = [.. phases];
            switched[bit.Element] ^= 1 << bit.Number;
            AtHome.Add(Sampler.Read(plan.Home.With(new(phases, open))));
            AtHome.Add(Sampler.Read(plan.Home.With(new(switched, open))));
        }
    }

    /// <summary>
    /// Fresh readings at the reference poses, which no fit uses, with the sentinels at each return home.
    /// </summary>
    /// <param name="references">Home, and the turned pose if there is one.</param>
    /// <param name="channels">What the codes do.</param>
    /// <param name="noise">By which a stray reading is told.</param>
    /// <param name="sentinels">Null where the channels are not measured.</param>
    /// <returns>The samples at each reference pose.</returns>
    public RawSample[][] ReadHeldOut(
        IReadOnlyList<PoseResponses> references,
        FrontEnd channels,
        NoiseModel noise,
        Sentinels? sentinels
    )
    {
        Begin(new("validation", "validation"), toCome);
        List<RawSample> turned = [];
        int returns = sentinels is null ? 1 : Budget.Returns;
        for (int trip = 1; trip <= returns; trip++)
        {
            while (references.Count > 1 && turned.Count < Budget.HeldOutTurned * trip / returns)
                turned.Add(Sampler.ReadRandom(references[1].Geometry));
            if (trip == returns && references.Count > 1)
                turned = [.. Sampler.ConfirmStrays(turned, references[1].Fit.Responses, channels, noise)];
            sentinels?.Read();
        }

        RawSample[] home =
        [
            .. Enumerable
                .Range(0, Budget.HeldOutAtHome)
                .Select(i => Sampler.Read(plan.Home.With(new(Sampler.Picker.RandomPhases(), Mixed(i))))),
        ];
        home = Sampler.ConfirmStrays(home, references[0].Fit.Responses, channels, noise);
        Drift.Visit(Budget.LaterVisit);
        return references.Count > 1 ? [home, [.. turned]] : [home];
    }

    /// <summary>The strongest reading may be another transmitter's, and its setting too weak for a reference.</summary>
    private bool ReplaceStrongestIfStray()
    {
        RawSample strongest = AtHome.MaxBy(sample => sample.Power)!;
        double overDb = Units.Db(strongest.Power) - Drift.LevelDbm;
        if (strongest.Repeats > 1 || overDb < StrayDb + (Sampler.Surprising * Drift.NoiseDb.Value))
            return false;
        AtHome[AtHome.IndexOf(strongest)] = Sampler.Confirm(strongest, modelDeviation: 0);
        return true;
    }

    private IEnumerable<RawSample> WithoutDrift(IEnumerable<RawSample> samples)
    {
        Func<int, double> driftDb = Drift.Curve();
        return samples.Select(sample => sample with { Power = sample.Power / Units.PowerOfDb(driftDb(sample.Index)) });
    }

    /// <summary>
    /// Of ten readings, three have no attenuation and four have up to 9 dB, as beams do. Two use every state and one
    /// only deep ones, so that each bit is seen, and any leak.
    /// </summary>
    private int[] Mixed(int turn) =>
        (turn % 10) switch
        {
            0 or 3 or 6 => Sampler.Picker.Open,
            2 or 7 => Sampler.Picker.RandomAttenuations(fromDb: 0, toDb: 32),
            9 => Sampler.Picker.RandomAttenuations(fromDb: 12, toDb: 24),
            _ => Sampler.Picker.RandomAttenuations(fromDb: 0, toDb: 9),
        };

    private void Begin(Stage stage, int readings)
    {
        experiment.Begin(stage, toCome * Sampler.Repeats);
        toCome -= readings;
    }
}
