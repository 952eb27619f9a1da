using System.Numerics;

namespace RaTestbed.Core;

/// <summary>A state that has an error of its own: a shifter's, or, with an attenuation, both parts'.</summary>
internal readonly record struct ChannelState(int Element, int Phase, int? Attenuation)
{
    /// <summary>
    /// Reflections between the two parts make this share of the error depend on the attenuator too. So a step of
    /// attenuation alone is far better known than a step of phase. `JudgedRuns` tunes nulls on rigs that have both.
    /// </summary>
    private const double PairShare = 0.2;

    public double Share => Attenuation is null ? Math.Sqrt(1 - (PairShare * PairShare)) : PairShare;

    public static ChannelState[] Both(int element, int phase, int attenuation) =>
        [new(element, phase, null), new(element, phase, attenuation)];
}

/// <summary>
/// A source's posterior during one stay at a pose. A reading there has the field
/// <code>
///   leak + wander + sum over n of  transfer_n x (response_n + the errors of channel n's state)
/// </code>
/// </summary>
internal sealed class VisitPosterior(
    FieldPosterior posterior,
    FrontEnd channels,
    LinearField[] responses,
    LinearField leak
)
{
    /// <summary>So many pairs of draws give an uncertainty to a tenth, with several elements.</summary>
    private const int DrawnPairs = 12;

    private readonly Dictionary<ChannelState, LinearField> stateErrors = [];

    public FieldPosterior Whole => posterior;

    public FrontEnd Channels => channels;

    public LinearField Leak => leak;

    /// <summary>The errors of the states that have been read.</summary>
    public IReadOnlyDictionary<ChannelState, LinearField> StateErrors => stateErrors;

    /// <summary>The likeliest, in root milliwatts.</summary>
    public Complex[] Responses => ResponsesIn(posterior.Mean);

    /// <summary>
    /// For a source that has no model: responses with unrelated errors, as a share of their rms size.
    /// </summary>
    public static VisitPosterior Around(Complex[] expected, double share, FieldPosterior posterior, FrontEnd channels)
    {
        double size = share * Math.Sqrt(expected.Average(Units.Power));
        LinearField Unsure(Complex response) =>
            posterior.AddUnknown(ResponseTerm.Known, size) with
            {
                Offset = response,
            };
        return new(posterior, channels, [.. expected.Select(Unsure)], posterior.AddLeak());
    }

    public Complex[] ResponsesIn(Complex[] unknowns) => [.. responses.Select(response => response.At(unknowns))];

    /// <summary>The rms uncertainty of a response, as a share of the rms response.</summary>
    public double RelativeUncertainty(Rng rng)
    {
        Complex[] likeliest = Responses;
        return Math.Sqrt(Draws(DrawnPairs, rng).Average(drawn => Math.Pow(Fields.Apart(drawn, likeliest), 2)));
    }

    /// <summary>
    /// Responses that the readings allow, at random. No reading shows their common phase, and a linear draw of that
    /// would change their size too, so it is taken out.
    /// </summary>
    public Complex[][] Draws(int pairs, Rng rng)
    {
        Complex[] turned = [.. Responses.Select(Kernels.TimesJ)];
        return [.. posterior.Draws(pairs, rng).Select(ResponsesIn).Select(WithoutTurn)];

        Complex[] WithoutTurn(Complex[] drawn)
        {
            double radians = drawn.Zip(turned, Kernels.Dot).Sum() / turned.Sum(Units.Power);
            return [.. drawn.Zip(turned, (response, turn) => response - (radians * turn))];
        }
    }

    /// <summary>The responses as these codes meet them: with their states' errors, and the leak shared out.</summary>
    public Complex[] ResponsesThrough(Codes codes)
    {
        Complex[] transfers = channels.Transfers(codes);
        Complex leaked = leak.At(posterior.Mean) / transfers.Sum(Units.Power);
        Complex[] met =
        [
            .. Responses.Zip(transfers, (response, transfer) => response + (leaked * Complex.Conjugate(transfer))),
        ];
        foreach (ChannelState state in StatesOf(codes).Where(stateErrors.ContainsKey))
            met[state.Element] += stateErrors[state].At(posterior.Mean);
        return met;
    }

    /// <inheritdoc cref="FieldPosterior.Add"/>
    public int Add(Sample sample)
    {
        Complex[] likeliest = Responses;
        Complex[] transfers = channels.Transfers(sample.Codes);
        ChannelState[] states = [.. StatesOf(sample.Codes)];
        foreach (ChannelState state in states.Where(state => !stateErrors.ContainsKey(state)))
            stateErrors[state] = posterior.AddUnknown(ResponseTerm.States, state.Share * likeliest[state.Element]);
        return posterior.Add(
            LinearField.Sum([
                leak,
                posterior.AddUnknown(ResponseTerm.Wander, Math.Sqrt(Fields.Incoherent(likeliest, transfers))),
                .. responses.Zip(transfers, (response, transfer) => response.Times(transfer)),
                .. states.Select(state => stateErrors[state].Times(transfers[state.Element])),
            ]),
            sample
        );
    }

    private static IEnumerable<ChannelState> StatesOf(Codes codes) =>
        codes.Phases.SelectMany((phase, n) => ChannelState.Both(n, phase, codes.Attenuations[n]));
}
