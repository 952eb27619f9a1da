using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Chooses codes, and reads them with as much averaging as the receiver needs.</summary>
internal sealed class Sampler(Experiment experiment)
{
    /// <summary>Readings are averaged until a typical one scatters no more than this.</summary>
    private const double WantedNoiseDb = 0.2;
    private const int MostRepeats = 16;
    private const int QuietDraws = 8;
    private const int MostSeen = 300;

    private readonly SortedSet<double> seenDbm = [];

    public Experiment Experiment => experiment;

    public int Repeats { get; private set; } = 1;

    /// <summary>Every attenuator at its least, but for elements that the rig file marks as failed.</summary>
    public int[] Open { get; } =
    [
        .. experiment.Layout.Channels.Select(
            (channel, n) => experiment.Layout.Array.Elements[n].Failed ? channel.Quietest : channel.Loudest
        ),
    ];

    /// <summary>
    /// The step that the receiver rounds to, or a little more: the least difference between any two of its answers.
    /// </summary>
    public double ResolutionDb =>
        seenDbm.Zip(seenDbm.Skip(1), (lower, higher) => higher - lower).DefaultIfEmpty().Min();

    public bool IsTiny => experiment.Layout.Array.Elements.Count(element => !element.Failed) <= 3;

    /// <summary>Sets the averaging for readings of about this power.</summary>
    public void AverageFor(PowerNoise noise, double typicalPower)
    {
        double varianceDb =
            Math.Pow(noise.NoiseDb, 2) + (noise.FloorPower / (2 * typicalPower) / Math.Pow(PowerNoise.NepersPerDb, 2));
        Repeats = (int)Math.Clamp(Math.Ceiling(varianceDb / (WantedNoiseDb * WantedNoiseDb)), 1, MostRepeats);
    }

    public int[] RandomPhases() =>
        [.. experiment.Layout.Channels.Select(channel => experiment.Rng.Below(channel.Shifter.Count))];

    /// <summary>
    /// Of a few random sets of phases, the one expected to give the weakest output. A receiver's noise is a share of
    /// what it reads, so a weak reading pins the responses down several times better. Only strong ones show their
    /// common scale.
    /// </summary>
    public int[] QuietPhases(Complex[] expected, IReadOnlyList<Channel> channels, IReadOnlyList<int> attenuations) =>
        Enumerable
            .Range(0, QuietDraws)
            .Select(_ => RandomPhases())
            .MinBy(phases => Units.Power(Fields.Sum(expected, Fields.Transfers(channels, phases, attenuations))))!;

    /// <summary>
    /// For each element, any attenuator state whose nominal power lies in this range, or else the nearest to it.
    /// </summary>
    public int[] RandomAttenuations(double fromDb, double toDb) =>
        [
            .. experiment.Layout.Channels.Select(
                (channel, n) =>
                {
                    double[] misses =
                    [
                        .. channel.NominalPowers.Select(power =>
                            Math.Abs(-Units.Db(power) - Math.Clamp(-Units.Db(power), fromDb, toDb))
                        ),
                    ];
                    double least = misses.Min();
                    int[] allowed = [.. Enumerable.Range(0, misses.Length).Where(state => misses[state] == least)];
                    return experiment.Layout.Array.Elements[n].Failed
                        ? channel.Quietest
                        : allowed[experiment.Rng.Below(allowed.Length)];
                }
            ),
        ];

    /// <summary>
    /// The attenuations for the nth reading that identifies responses. Phases alone cannot tell which of two elements
    /// is the stronger, so an array that is two, or one dead channel away from it, has its attenuators varied too.
    /// </summary>
    public int[] Identifying(int nth) => IsTiny && nth % 3 == 2 ? RandomAttenuations(0, 12) : Open;

    public PowerSample ReadRandom(Pose pose, int nth = 0) => Read(pose, RandomPhases(), Identifying(nth));

    public PowerSample Read(Pose pose, IReadOnlyList<int> phases, IReadOnlyList<int> attenuations) =>
        new(phases, attenuations, Powers(new Setting(pose, phases, attenuations), Repeats).Average(), Repeats);

    /// <summary>Single readings of one setting, in milliwatts.</summary>
    public double[] Powers(Setting setting, int count)
    {
        double[] levelsDbm = [.. Enumerable.Range(0, count).Select(_ => experiment.ReadDbm(setting))];
        seenDbm.UnionWith(levelsDbm.Take(MostSeen - seenDbm.Count));
        return [.. levelsDbm.Select(Units.PowerOfDb)];
    }
}
