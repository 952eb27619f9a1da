using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>A sample, and how many readings into the job it was taken.</summary>
internal readonly record struct Timed(PowerSample Sample, int When);

/// <summary>The responses at one pose.</summary>
internal sealed record PoseReading(Pose Pose, IReadOnlyList<Timed> Samples, ResponseFit Fit);

/// <summary>Takes a calibration's readings, stage by stage, and holds them.</summary>
internal sealed class Survey
{
    private const int BudgetPerElement = 150;
    private const int ReservePerElement = 8;
    private const int FirstVisit = 10;
    private const int LaterVisit = 4;
    private const int Nulls = 12;
    private const int WeakRepeats = 6;
    private const int Returns = 7;
    private const int BitPairs = 8;

    private readonly Experiment experiment;
    private readonly PosePlan plan;
    private readonly int count;
    private readonly int poseReadings;
    private int reserve;
    private int toCome;

    public Survey(Experiment experiment, PosePlan plan, bool withChannels)
    {
        this.experiment = experiment;
        this.plan = plan;
        Sampler = new Sampler(experiment);
        count = experiment.Layout.Count;
        poseReadings = (3 * count) + 4;
        reserve = ReservePerElement * count;
        int others =
            ((1 + plan.Others.Count) * poseReadings)
            + FirstVisit
            + WeakRepeats
            + Nulls
            + (Returns * LaterVisit)
            + HeldOutAtHome
            + HeldOutTurned;
        ChannelReadings = withChannels
            ? Math.Clamp((BudgetPerElement * count) - others - reserve, 28 * count, 56 * count)
            : 0;
        toCome = others + ChannelReadings;

        Begin(new("receiver", "receiver"), poseReadings + FirstVisit + WeakRepeats);
        AtHome = [.. Enumerable.Range(0, poseReadings).Select(nth => Stamp(Sampler.ReadRandom(plan.Home, nth)))];
        PowerSample strongest = AtHome.MaxBy(timed => timed.Sample.Power).Sample;
        PowerSample weakest = AtHome.MinBy(timed => timed.Sample.Power).Sample;
        Drift = new DriftTrack(Sampler, new Setting(plan.Home, strongest.PhaseCodes, strongest.AttenuatorCodes));
        Drift.Visit(FirstVisit);

        // The scatter of a weak reading, beyond that of a strong one, is a first measure of the floor.
        double[] weak =
        [
            .. Sampler
                .Powers(new Setting(plan.Home, weakest.PhaseCodes, weakest.AttenuatorCodes), WeakRepeats)
                .Select(Math.Sqrt),
        ];
        double excess = weak.Variance() - Math.Pow(PowerNoise.NepersPerDb * Drift.NoiseDb.Value * weak.Average(), 2);
        FloorPower = Math.Max(2 * excess, 1e-8 * strongest.Power);
        Sampler.AverageFor(Noise(0), AtHome.Average(timed => timed.Sample.Power));
    }

    public Sampler Sampler { get; }

    public DriftTrack Drift { get; }

    public double FloorPower { get; private set; }

    /// <summary>The standard uncertainty of the floor, from the number of readings that measure it.</summary>
    public static double FloorUncertaintyDb => 0.5 / PowerNoise.NepersPerDb / Math.Sqrt(Nulls);

    /// <summary>The samples at the home pose that fits may use.</summary>
    public List<Timed> AtHome { get; }

    private int ChannelReadings { get; }

    private int HeldOutAtHome => count + 8;

    private int HeldOutTurned => (count / 2) + 4;

    public PowerNoise Noise(double tableError) => new(Drift.NoiseDb.Value, FloorPower, tableError);

    /// <summary>The samples as they would have read without drift.</summary>
    public PowerSample[] Steady(IEnumerable<Timed> samples)
    {
        Func<int, double> driftDb = Drift.Curve();
        return
        [
            .. samples.Select(timed =>
                timed.Sample with
                {
                    Power = timed.Sample.Power / Units.PowerOfDb(driftDb(timed.When)),
                }
            ),
        ];
    }

    /// <summary>
    /// Whether a sample serves to identify responses. Those that lean on the attenuators' tables are left out where
    /// they can be.
    /// </summary>
    public bool IsPlain(Timed timed) => Sampler.IsTiny || timed.Sample.AttenuatorCodes.SequenceEqual(Sampler.Open);

    /// <summary>Why nothing can be learnt from the first readings, or null where something can.</summary>
    public string? WhyDeaf()
    {
        double[] levels =
        [
            .. AtHome
                .Where(timed => timed.Sample.AttenuatorCodes.SequenceEqual(Sampler.Open))
                .Select(timed => Units.Db(timed.Sample.Power)),
        ];
        if (Drift.NoiseDb.Value > 2.5)
        {
            return Invariant(
                $"The receiver reads only noise, about {levels.Median():0} dBm. "
                    + $"Check that the source is on, the cables, and the receiver's frequency."
            );
        }
        return count > 1 && levels.Max() - levels.Min() < 1 + (5 * Drift.NoiseDb.Value)
            ? Invariant(
                $"The power stays at about {levels.Median():0} dBm whatever the phase codes. "
                    + $"Check the shifters' supply and control lines, "
                    + $"and that the receiver is on the array's output and within its range."
            )
            : null;
    }

    public void ReadChannels()
    {
        Begin(new("channels", "channels"), ChannelReadings + (3 * LaterVisit));
        IReadOnlyList<Channel> nominal = experiment.Layout.Channels;
        Complex[] rough = ShifterScan
            .Find(nominal, Steady(AtHome), Noise(0), experiment.Cancellation, mostPasses: 0)
            .Responses;
        for (int i = 1; i <= ChannelReadings; i++)
        {
            int[] attenuations = Mixed(i);
            AtHome.Add(
                Stamp(
                    Sampler.Read(
                        plan.Home,
                        i % 3 == 0 ? Sampler.RandomPhases() : Sampler.QuietPhases(rough, nominal, attenuations),
                        attenuations
                    )
                )
            );
            if (i % (ChannelReadings / 3) == 0)
                Drift.Visit(LaterVisit);
        }
    }

    /// <summary>
    /// Reads the deepest nulls that the array can make. What is left there is the floor, or at least hides it.
    /// </summary>
    public void ReadFloor(IReadOnlyList<Channel> channels, Complex[] responses)
    {
        Begin(new("floor", "floor"), Nulls);
        int[] quiet = [.. channels.Select(channel => channel.Quietest)];
        FloorPower =
            Enumerable
                .Range(0, Nulls)
                .Average(_ =>
                {
                    int[] phases = Null(channels, responses, quiet);
                    Complex field = Fields.Sum(responses, Fields.Transfers(channels, phases, quiet));

                    // All of the floor shows in a null, and only the half that lies along the field where some field is
                    // left.
                    double power = Sampler.Powers(new Setting(plan.Home, phases, quiet), 1)[0];
                    return Math.Pow(Math.Sqrt(power) - field.Magnitude, 2)
                        * (1 + Math.Min(Units.Power(field) / power, 1));
                }) + (1e-12 * responses.Sum(Units.Power));
    }

    /// <summary>Identifies every response at each pose of the plan after home.</summary>
    public List<PoseReading> ReadPoses(
        IReadOnlyList<Channel> channels,
        PowerNoise noise,
        Func<Pose, ResponsePrior> priorAt
    )
    {
        Begin(new("poses", "poses"), (plan.Others.Count * poseReadings) + (3 * LaterVisit));
        List<PoseReading> poses = [];
        foreach (Pose pose in plan.Others)
        {
            int first = experiment.Readings;
            var identification = new Identification(Sampler, pose, priorAt(pose), channels, noise);
            identification.Complete(poseReadings, poseReadings + Math.Min(reserve, 3 * count), 0.04);
            reserve -= identification.Samples.Count - poseReadings;
            poses.Add(
                new PoseReading(
                    pose,
                    [.. identification.Samples.Select((sample, i) => new Timed(sample, first + (i * Sampler.Repeats)))],
                    identification.Fit
                )
            );
            if (poses.Count % 4 == 0 && poses.Count <= 12 && pose.ProbeDeg == plan.Home.ProbeDeg)
                Drift.Visit(LaterVisit);
        }

        return poses;
    }

    /// <summary>
    /// Switches one shifter bit alone, back and forth in nulls, which shows what it does several times better than
    /// random codes.
    /// </summary>
    public void ReadBit(IReadOnlyList<Channel> channels, Complex[] responses, int element, int bit)
    {
        for (int pair = 0; pair < BitPairs && reserve >= 2; pair++, reserve -= 2)
        {
            int[] phases = Null(channels, responses, Sampler.Open);
            int[] switched = [.. phases];
            switched[element] ^= 1 << bit;
            AtHome.Add(Stamp(Sampler.Read(plan.Home, phases, Sampler.Open)));
            AtHome.Add(Stamp(Sampler.Read(plan.Home, switched, Sampler.Open)));
        }
    }

    /// <summary>Fresh readings at both reference poses, which no fit uses.</summary>
    public (Timed[] Home, Timed[] Turned) ReadHeldOut(bool turned)
    {
        Begin(new("validation", "validation"), toCome);
        Timed[] atTurned =
        [
            .. Enumerable.Range(0, turned ? HeldOutTurned : 0).Select(_ => Stamp(Sampler.ReadRandom(plan.Turned))),
        ];
        Timed[] atHome =
        [
            .. Enumerable
                .Range(0, HeldOutAtHome)
                .Select(i => Stamp(Sampler.Read(plan.Home, Sampler.RandomPhases(), Mixed(i)))),
        ];
        Drift.Visit(LaterVisit);
        return (atHome, atTurned);
    }

    /// <summary>
    /// Most readings have little attenuation, as beams do. Some use every state, and some only the deep ones, so each
    /// bit is seen.
    /// </summary>
    private int[] Mixed(int turn) =>
        (turn % 10) switch
        {
            0 or 3 or 6 => Sampler.Open,
            2 or 7 => Sampler.RandomAttenuations(0, 32),
            9 => Sampler.RandomAttenuations(12, 24),
            _ => Sampler.RandomAttenuations(0, 9),
        };

    /// <summary>From random phases, each element in turn takes the phase that weakens the output most.</summary>
    private int[] Null(IReadOnlyList<Channel> channels, Complex[] responses, int[] attenuations)
    {
        int[] phases = Sampler.RandomPhases();
        Complex field = Fields.Sum(responses, Fields.Transfers(channels, phases, attenuations));
        for (int step = 0; step < 4 * count; step++)
        {
            int n = step % count;
            Complex rest = field - (responses[n] * channels[n].Transfer(phases[n], attenuations[n]));
            phases[n] = Enumerable
                .Range(0, channels[n].Shifter.Count)
                .MinBy(code => Units.Power(rest + (responses[n] * channels[n].Transfer(code, attenuations[n]))));
            field = rest + (responses[n] * channels[n].Transfer(phases[n], attenuations[n]));
        }

        return phases;
    }

    private Timed Stamp(PowerSample sample) => new(sample, experiment.Readings);

    private void Begin(Stage stage, int readings)
    {
        experiment.Begin(stage, toCome * Sampler.Repeats);
        toCome -= readings;
    }
}
