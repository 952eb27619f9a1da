using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// The parts behind one antenna. The array's output is the sum of each response times its channel's transfer.
/// </summary>
/// <param name="Shifter">The phase shifter, nominal or calibrated.</param>
/// <param name="Attenuator">The attenuator, nominal or calibrated.</param>
/// <param name="NominalPowers">
/// 10^(-nominal attenuation / 10) for each attenuator state. Array gain is divided by their sum over the elements.
/// </param>
internal sealed record Channel(StateTable Shifter, StateTable Attenuator, IReadOnlyList<double> NominalPowers)
{
    /// <summary>The attenuator state that passes the least.</summary>
    public int Quietest => Enumerable.Range(0, NominalPowers.Count).MinBy(state => NominalPowers[state]);

    /// <summary>The attenuator state that passes the most.</summary>
    public int Loudest => Enumerable.Range(0, NominalPowers.Count).MaxBy(state => NominalPowers[state]);

    /// <summary>
    /// A channel as the rig file describes it. Attenuation counts from the state that passes the most.
    /// </summary>
    public static Channel Nominal(StateTable shifter, StateTable attenuator)
    {
        double most = attenuator.Transfers.Max(Units.Power);
        return new(shifter, attenuator, [.. attenuator.Transfers.Select(transfer => Units.Power(transfer) / most)]);
    }

    public Complex Transfer(int phaseCode, int attenuatorCode) => Shifter[phaseCode] * Attenuator[attenuatorCode];
}
