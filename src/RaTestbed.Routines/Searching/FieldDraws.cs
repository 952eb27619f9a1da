using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// The field that any codes would give in one direction, on the likeliest unknowns and on many draws of them. A state
/// that has been read has the error that the readings allow, and any other gets one at random. So codes near a design
/// that was read are known far better than the tables could tell.
/// </summary>
internal sealed class FieldDraws
{
    /// <summary>So many pairs give a field's uncertainty to a sixth.</summary>
    private const int Pairs = 16;

    /// <summary>The likeliest comes first.</summary>
    public const int Count = (2 * Pairs) + 1;

    private readonly SourceVisit source;
    private readonly FrontEnd channels;
    private readonly Rng rng;
    private readonly Complex[][] unknowns;
    private readonly Complex[][] responses;
    private readonly Dictionary<(int Element, int Phase, int Attenuation), Complex[]> parts = [];
    private readonly Dictionary<(int Element, int Phase, int? Attenuation), Complex[]> unread = [];

    public FieldDraws(RunSetup setup, SourceVisit source)
    {
        this.source = source;
        channels = setup.Array.Channels;
        rng = setup.Experiment.Rng;
        unknowns = [source.Posterior.Mean, .. source.Posterior.Draws(Pairs, rng)];
        responses = [.. unknowns.Select(source.ResponsesIn)];
    }

    public Complex[] Of(Codes codes)
    {
        Complex[] fields = [.. unknowns.Select(drawn => source.Leak.At(drawn))];
        for (int n = 0; n < channels.Count; n++)
            Add(fields, 1, n, codes.Phases[n], codes.Attenuations[n]);
        return fields;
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
        Complex[] part = [.. responses.Select(drawn => drawn[n])];
        foreach ((LinearField? known, double share, int? level) in source.StateErrors(n, phase, attenuation))
        {
            Complex[] errors = known is null ? Unread(share, level) : [.. unknowns.Select(drawn => known.At(drawn))];
            Kernels.AddScaled(Kernels.Reals(part), 1, Kernels.Reals(errors));
        }

        Complex transfer = channels[n].Transfer(phase, attenuation);
        return Array.ConvertAll(part, field => field * transfer);

        Complex[] Unread(double share, int? level)
        {
            if (unread.TryGetValue((n, phase, level), out Complex[]? errors))
                return errors;
            double size = share * source.Posterior.Sizes[(int)ResponseTerm.States] * responses[0][n].Magnitude;
            errors = new Complex[Count];
            for (int k = 1; k < Count; k += 2)
            {
                errors[k] = size * rng.ComplexNormal();
                errors[k + 1] = -errors[k];
            }

            return unread[(n, phase, level)] = errors;
        }
    }
}
