using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// The codes a few steps from one design. They share most of its states, and so most of its errors: whatever field that
/// design really gives, the model says well how they differ from it.
/// </summary>
internal sealed class NearbyCodes(RunSetup setup, CodeDesign centre)
{
    /// <summary>
    /// The model knows the effect of one step to about this share: the responses' error, and the step's own.
    /// </summary>
    private const double StepError = 0.15;

    /// <summary>Proposals for each element. Further ones no longer improve the result on the simulator.</summary>
    private const int ProposalsPerElement = 250;

    /// <summary>Standard deviations of a change's own error that are kept as margin.</summary>
    private const double Caution = 1.2;

    /// <summary>An interferer a tenth over its aim costs as much as 0.2 dB of gain.</summary>
    private const double PenaltyDb = 2;

    private readonly IReadOnlyList<Channel> channels = setup.Array.Channels;
    private readonly Complex[] centreTransfers = setup.Transfers(centre);
    private readonly int[][] byPhase =
    [
        .. setup.Array.Channels.Select(channel =>
            InOrder(channel.Shifter.Count, state => channel.Shifter[state].Phase)
        ),
    ];
    private readonly int[][] byLevel =
    [
        .. setup.Array.Channels.Select(channel =>
            InOrder(channel.Attenuator.Count, state => channel.NominalPowers[state])
        ),
    ];

    /// <summary>What other codes add to the centre's field, and the mean square of the model's error in that.</summary>
    public FieldChange Change(CodeDesign codes, Complex[] responses)
    {
        Complex field = 0;
        double variance = 0;
        for (int n = 0; n < responses.Length; n++)
        {
            Complex step =
                responses[n]
                * (channels[n].Transfer(codes.PhaseCodes[n], codes.AttenuatorCodes[n]) - centreTransfers[n]);
            field += step;
            variance += StepError * StepError * Units.Power(step);

            // Another shifter state drops one state's own error and brings another's.
            if (codes.PhaseCodes[n] != centre.PhaseCodes[n])
            {
                variance +=
                    2 * Math.Pow(setup.Array.Noise.TableError, 2) * Units.Power(responses[n] * centreTransfers[n]);
            }
        }

        return new FieldChange(field, variance);
    }

    /// <summary>
    /// Stochastic hill climbing, by one or two steps at a time, on the weakest signal less a penalty.
    /// </summary>
    public CodeDesign Best(IReadOnlyList<Complex[]> signals, IReadOnlyList<NullAim> nulls)
    {
        Rng rng = setup.Experiment.Rng;
        int[] free = [.. Enumerable.Range(0, channels.Count).Where(n => !setup.Array.Model.Elements[n].Failed)];
        CodeDesign best = centre;
        double bestMerit = Merit(best);
        for (int proposal = 0; proposal < ProposalsPerElement * free.Length; proposal++)
        {
            setup.Experiment.Cancellation.ThrowIfCancellationRequested();
            CodeDesign trial = best with
            {
                PhaseCodes = [.. best.PhaseCodes],
                AttenuatorCodes = [.. best.AttenuatorCodes],
            };
            for (int steps = 1 + rng.Below(3); steps > 0; steps--)
                Step(trial, free[rng.Below(free.Length)], rng);
            double merit = Merit(trial);
            if (merit > bestMerit)
            {
                best = trial;
                bestMerit = merit;
            }
        }

        return best;

        double Merit(CodeDesign codes)
        {
            Complex[] transfers = setup.Transfers(codes);
            double unit = setup.Array.UnitGainPower(codes.AttenuatorCodes);
            double over = nulls.Sum(aim =>
            {
                FieldChange change = Change(codes, aim.Responses);
                double amplitude = (aim.CentreField + change.Field).Magnitude + (Caution * Math.Sqrt(change.Variance));
                return Math.Max((amplitude / Math.Sqrt(unit * aim.GainPower)) - 1, 0);
            });
            return Units.Db(signals.Min(responses => Units.Power(Fields.Sum(responses, transfers))) / unit)
                - (PenaltyDb * over);
        }
    }

    private static int[] InOrder(int count, Func<int, double> key) => [.. Enumerable.Range(0, count).OrderBy(key)];

    private void Step(CodeDesign codes, int n, Rng rng)
    {
        int way = rng.Below(2) == 0 ? -1 : 1;
        if (byLevel[n].Length > 1 && rng.Below(3) > 0)
        {
            int place = Array.IndexOf(byLevel[n], codes.AttenuatorCodes[n]) + way;
            codes.AttenuatorCodes[n] = byLevel[n][Math.Clamp(place, 0, byLevel[n].Length - 1)];
        }
        else
        {
            int place = Array.IndexOf(byPhase[n], codes.PhaseCodes[n]) + way + byPhase[n].Length;
            codes.PhaseCodes[n] = byPhase[n][place % byPhase[n].Length];
        }
    }
}

internal readonly record struct FieldChange(Complex Field, double Variance);

/// <param name="Responses">Toward one interferer.</param>
/// <param name="CentreField">The field that the centre design is taken to give there.</param>
/// <param name="GainPower">The gain to stay under.</param>
internal sealed record NullAim(Complex[] Responses, Complex CentreField, double GainPower);
