using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// The field that any codes would give from one source, on the likeliest unknowns and on many draws of them. A state
/// that has been read has the error that the readings allow, and any other gets one at random. So codes near a design
/// that was read are known far better than the tables could tell.
/// </summary>
internal sealed class FieldDraws
{
    /// <summary>The likeliest comes first.</summary>
    public const int Count = (2 * Pairs) + 1;

    /// <summary>So many pairs give a field's uncertainty to a sixth.</summary>
    private const int Pairs = 16;

    private readonly VisitPosterior visit;
    private readonly Rng rng;
    private readonly Complex[][] unknowns;
    private readonly Complex[][] responses;
    private readonly Dictionary<(int Element, int Phase, int Attenuation), Complex[]> parts = [];
    private readonly Dictionary<ChannelState, Complex[]> errors = [];

    public FieldDraws(VisitPosterior visit, Rng rng)
    {
        this.visit = visit;
        this.rng = rng;
        unknowns = [visit.Whole.Mean, .. visit.Whole.Draws(Pairs, rng)];
        responses = [.. unknowns.Select(visit.ResponsesIn)];
    }

    public Complex[] Of(Codes codes)
    {
        Complex[] fields = [.. unknowns.Select(drawn => visit.Leak.At(drawn))];
        for (int n = 0; n < codes.Phases.Count; n++)
            Add(fields, 1, n, codes.Phases[n], codes.Attenuations[n]);
        return fields;
    }

    /// <summary>The rms error of the likeliest field.</summary>
    public double Error(Codes codes)
    {
        Complex[] fields = Of(codes);
        return Math.Sqrt(fields.Skip(1).Average(field => Units.Power(field - fields[0])));
    }

    /// <summary>Adds one channel's part to the fields, or with a sign of -1 takes it out.</summary>
    public void Add(Complex[] fields, int sign, int n, int phase, int attenuation)
    {
        if (!parts.TryGetValue((n, phase, attenuation), out Complex[]? part))
            parts[(n, phase, attenuation)] = part = Part(n, phase, attenuation);
        Kernels.AddScaled(Kernels.Reals(fields), sign, Kernels.Reals(part));
    }

    private Complex[] Part(int n, int phase, int attenuation)
    {
        Complex[] met = [.. responses.Select(drawn => drawn[n])];
        foreach (ChannelState state in ChannelState.Both(n, phase, attenuation))
        {
            if (!errors.TryGetValue(state, out Complex[]? error))
                errors[state] = error = Errors(state);
            Kernels.AddScaled(Kernels.Reals(met), 1, Kernels.Reals(error));
        }

        Complex transfer = visit.Channels[n].Transfer(phase, attenuation);
        return Array.ConvertAll(met, response => response * transfer);
    }

    private Complex[] Errors(ChannelState state)
    {
        if (visit.StateErrors.TryGetValue(state, out LinearField? known))
            return [.. unknowns.Select(drawn => known.At(drawn))];
        double size = state.Share * visit.Whole.SizeOf(ResponseTerm.States) * responses[0][state.Element].Magnitude;
        return
        [
            0,
            .. Enumerable
                .Range(0, Pairs)
                .Select(_ => size * rng.ComplexNormal())
                .SelectMany(one => new[] { one, -one }),
        ];
    }
}
