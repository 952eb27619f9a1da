using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Chooses the codes at which to read.</summary>
internal sealed class CodePicker(RigLayout layout, Rng rng)
{
    /// <summary>The weakest of this many random outputs is about 9 dB under their mean.</summary>
    private const int QuietDraws = 8;

    /// <summary>Coordinate descent has reached the codes' own steps after this many passes.</summary>
    private const int NullPasses = 4;

    /// <summary>Every attenuator at its least, but for elements that the rig file marks as failed.</summary>
    public int[] Open { get; } =
    [.. layout.Channels.Select((channel, n) => layout.Array.Elements[n].Failed ? channel.Quietest : channel.Loudest)];

    /// <summary>The state whose phase is nearest to this many radians.</summary>
    public static int Nearest(StateTable shifter, double phase) =>
        Enumerable
            .Range(0, shifter.Count)
            .MinBy(state => Math.Abs(Math.IEEERemainder(shifter[state].Phase - phase, Math.Tau)));

    /// <summary>The phases that add these responses up, each then turned by its own number of radians.</summary>
    public static int[] Matched(FrontEnd channels, Complex[] responses, Func<int, double> turn) =>
        [.. responses.Select((response, n) => Nearest(channels[n].Shifter, turn(n) - response.Phase))];

    public int[] RandomPhases() => [.. layout.Channels.Select(channel => rng.Below(channel.Shifter.Count))];

    /// <summary>
    /// Of a few random sets of phases, the one expected to give the weakest output. A receiver's noise is a share of
    /// what it reads, so a weak reading pins the responses down several times better. Only strong ones show their
    /// common scale.
    /// </summary>
    public int[] QuietPhases(
        FrontEnd channels,
        Complex[] expected,
        IReadOnlyList<int> attenuations,
        int draws = QuietDraws
    ) =>
        Enumerable
            .Range(0, draws)
            .Select(_ => RandomPhases())
            .MinBy(phases => Units.Power(channels.Output(expected, new(phases, attenuations))))!;

    /// <summary>
    /// A beam that is spoilt by a random amount, from not at all to wholly. Such outputs cover the levels from the
    /// array's peak down to its mean, which random phases hardly reach.
    /// </summary>
    public int[] StrongPhases(FrontEnd channels, Complex[] expected)
    {
        double common = rng.Uniform(0, Math.Tau);
        double spoilt = rng.Uniform(0, Math.PI);
        return Matched(channels, expected, _ => common + rng.Uniform(-spoilt, spoilt));
    }

    /// <summary>
    /// The rows of a discrete Fourier transform, each element with a random offset. They are orthogonal, so with a
    /// receiver that reads phase each response gets the precision of all the readings together.
    /// </summary>
    public IEnumerable<int[]> OrthogonalPhases(FrontEnd channels, int rows)
    {
        double[] offsets = [.. channels.Select(_ => rng.Uniform(0, Math.Tau))];
        return Enumerable
            .Range(0, rows)
            .Select(row =>
                channels
                    .Select((channel, n) => Nearest(channel.Shifter, offsets[n] + (Math.Tau * row * n / rows)))
                    .ToArray()
            );
    }

    /// <summary>From random phases, each element in turn takes the phase that weakens the output most.</summary>
    public int[] NullPhases(FrontEnd channels, Complex[] responses, int[] attenuations)
    {
        int[] phases = RandomPhases();
        Complex field = channels.Output(responses, new(phases, attenuations));
        for (int step = 0; step < NullPasses * phases.Length; step++)
        {
            int n = step % phases.Length;
            Complex rest = field - Own(phases[n]);
            phases[n] = Enumerable.Range(0, channels[n].Shifter.Count).MinBy(code => Units.Power(rest + Own(code)));
            field = rest + Own(phases[n]);

            Complex Own(int code) => responses[n] * channels[n].Transfer(code, attenuations[n]);
        }

        return phases;
    }

    /// <summary>
    /// For each element, any state whose nominal attenuation lies in this range, or else the nearest to it.
    /// </summary>
    public int[] RandomAttenuations(double fromDb, double toDb)
    {
        return
        [
            .. layout.Channels.Select(
                (channel, n) => layout.Array.Elements[n].Failed ? channel.Quietest : Pick(channel)
            ),
        ];

        int Pick(Channel channel)
        {
            double[] misses =
            [
                .. channel
                    .NominalPowers.Select(power => -Units.Db(power))
                    .Select(db => Math.Abs(db - Math.Clamp(db, fromDb, toDb))),
            ];
            double least = misses.Min();
            int[] allowed = [.. Enumerable.Range(0, misses.Length).Where(state => misses[state] == least)];
            return allowed[rng.Below(allowed.Length)];
        }
    }
}
