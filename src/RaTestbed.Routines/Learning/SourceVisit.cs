using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// One stay at a pose, toward one source: it takes readings there, and puts each into the source's posterior as
/// <code>
///   field = leak + wander + sum over n of  transfer_n x (response_n + shifter state's error + channel state's error)
/// </code>
/// </summary>
internal sealed class SourceVisit(
    RunSetup setup,
    Geometry geometry,
    FieldPosterior posterior,
    LinearField[] responses,
    LinearField leak
)
{
    /// <summary>
    /// The share of a state's error that also depends on the attenuator, as reflections between the two parts do. The
    /// rest is the shifter's own, so a step of attenuation alone is far better known than a step of phase.
    /// </summary>
    private const double ChannelShare = 0.3;

    /// <summary>
    /// With 6% of error in the responses a matched beam loses under 0.02 dB. Tuning sees to the nulls.
    /// </summary>
    private const double WantedUncertainty = 0.06;

    /// <summary>So many pairs of draws give an uncertainty to a tenth, with several elements.</summary>
    private const int DrawnPairs = 12;

    private readonly Sampler sampler = setup.Sampler;
    private readonly FrontEnd channels = setup.Array.Channels;
    private readonly List<(RawSample Raw, int Place)> taken = [];
    private readonly Dictionary<(int Element, int Phase, int? Attenuation), LinearField> stateErrors = [];
    private bool restarted;

    public int Samples => taken.Count;

    public FieldPosterior Posterior => posterior;

    public LinearField Leak => leak;

    /// <summary>The likeliest, in root milliwatts.</summary>
    public Complex[] Responses => ResponsesIn(posterior.Mean);

    /// <summary>
    /// The rms uncertainty of a response, as a share of the rms response. A common phase does not count.
    /// </summary>
    public double RelativeUncertainty
    {
        get
        {
            Complex[] likeliest = Responses;
            double Error(Complex[] drawn) => drawn.Zip(likeliest, Complex.Subtract).Sum(Units.Power);
            return Math.Sqrt(Draws(DrawnPairs).Average(Error) / likeliest.Sum(Units.Power));
        }
    }

    public Complex[] ResponsesIn(Complex[] unknowns) => [.. responses.Select(response => response.At(unknowns))];

    /// <summary>
    /// Responses that the readings allow, at random. No reading shows their common phase, and a linear draw of that
    /// would change their size too, so it is taken out.
    /// </summary>
    public Complex[][] Draws(int pairs)
    {
        Complex[] turned = [.. Responses.Select(Kernels.TimesJ)];
        return [.. posterior.Draws(pairs, setup.Experiment.Rng).Select(ResponsesIn).Select(WithoutTurn)];

        Complex[] WithoutTurn(Complex[] drawn)
        {
            double radians = drawn.Zip(turned, Kernels.Dot).Sum() / turned.Sum(Units.Power);
            return [.. drawn.Zip(turned, (response, turn) => response - (radians * turn))];
        }
    }

    /// <summary>
    /// The errors of one channel's states, each with its share. Null where no reading has had that state.
    /// </summary>
    public IEnumerable<(LinearField? Error, double Share, int? Attenuation)> StateErrors(
        int n,
        int phase,
        int attenuation
    )
    {
        yield return (
            stateErrors.GetValueOrDefault((n, phase, null)),
            Math.Sqrt(1 - (ChannelShare * ChannelShare)),
            null
        );
        yield return (stateErrors.GetValueOrDefault((n, phase, attenuation)), ChannelShare, attenuation);
    }

    /// <summary>The responses as these codes meet them: with their states' errors, and the leak shared out.</summary>
    public Complex[] ResponsesThrough(Codes codes)
    {
        Complex[] mean = posterior.Mean;
        Complex[] transfers = setup.Array.Channels.Transfers(codes);
        Complex leaked = leak.At(mean) / transfers.Sum(Units.Power);
        return
        [
            .. Responses.Select(
                (response, n) =>
                    StateErrors(n, codes.Phases[n], codes.Attenuations[n])
                        .Aggregate(response, (sum, state) => sum + (state.Error?.At(mean) ?? 0))
                    + (leaked * Complex.Conjugate(transfers[n]))
            ),
        ];
    }

    /// <summary>The last sample of these codes, if there is one.</summary>
    public Sample? Reading(Codes codes) =>
        taken.Select(one => one.Raw).Where(raw => raw.Setting.Codes == codes).Select(sampler.Corrected).LastOrDefault();

    public void Read(Codes codes)
    {
        RawSample raw = sampler.Read(geometry.With(codes));
        Complex[] likeliest = Responses;
        Complex[] transfers = channels.Transfers(codes);
        List<LinearField> parts =
        [
            leak,
            posterior.AddUnknown(ResponseTerm.Wander, Math.Sqrt(Fields.Incoherent(likeliest, transfers))),
        ];
        for (int n = 0; n < transfers.Length; n++)
        {
            parts.Add(responses[n].Times(transfers[n]));
            foreach (
                (LinearField? known, double share, int? attenuation) in StateErrors(
                    n,
                    codes.Phases[n],
                    codes.Attenuations[n]
                )
            )
            {
                LinearField error = known ?? posterior.AddUnknown(ResponseTerm.States, share * likeliest[n]);
                stateErrors[(n, codes.Phases[n], attenuation)] = error;
                parts.Add(error.Times(transfers[n]));
            }
        }

        taken.Add((raw, posterior.Add(LinearField.Sum(parts), sampler.Corrected(raw))));
    }

    /// <summary>
    /// Reads spread codes until there are so many samples, and updates the posterior. Where it must
    /// <paramref name="settle"/>, it reads on while the last readings were not foreseen or the responses stay unsure.
    /// </summary>
    public void Complete(int least, bool settle)
    {
        int most = Math.Max(2 * least, Samples + channels.Count);
        for (int target = least; ; target = Samples + 2 + (channels.Count / 2))
        {
            ReadSpread(target - Samples);
            bool foreseen = Update();
            if (!settle || Samples >= most || (foreseen && (least == 0 || RelativeUncertainty <= WantedUncertainty)))
                return;
        }
    }

    /// <summary>A weak output pins the responses best, but only once they are known well enough to find one.</summary>
    private void ReadSpread(int count)
    {
        if (count <= 0)
            return;
        IEnumerable<int[]> spread = sampler.UsesPhase
            ? sampler.Picker.OrthogonalPhases(channels, count)
            : Enumerable.Range(0, count).Select(_ => sampler.Picker.RandomPhases());
        foreach (int[] phases in spread)
        {
            int[] attenuations = sampler.Identifying(Samples);
            bool quiet = !sampler.UsesPhase && Samples > channels.Count && Samples % 2 == 1;
            Read(new(quiet ? sampler.Picker.QuietPhases(channels, Responses, attenuations) : phases, attenuations));
        }
    }

    /// <summary>False where the new readings lay beyond what the posterior foresaw, and were no outliers.</summary>
    private bool Update()
    {
        bool foreseen = posterior.Update();
        if (!sampler.UsesPhase && Samples > 2 * channels.Count && !(foreseen && restarted))
            Restart();
        int outliers = sampler.Outliers.Count;
        ConfirmSurprises();
        return foreseen || sampler.Outliers.Count > outliers;
    }

    /// <summary>Powers leave false minima, so this visit's readings are also fitted alone, from many starts.</summary>
    private void Restart()
    {
        restarted = true;
        Complex[] likeliest = Responses;
        Sample[] samples = [.. taken.Select(one => sampler.Corrected(one.Raw))];
        var fit = ResponseFit.Solve(
            ModelPrior.Loose(setup.Array, likeliest),
            channels,
            samples,
            setup.Array.Noise,
            likeliest,
            setup.Experiment.Cancellation
        );
        Complex[] other = Fields.Aligned(fit.Responses, likeliest);
        double apart = Math.Sqrt(other.Zip(likeliest, Complex.Subtract).Sum(Units.Power) / likeliest.Sum(Units.Power));
        if (apart > WantedUncertainty)
            posterior.TryFrom([.. samples.Select(sample => channels.Output(other, sample.Codes))]);
    }

    /// <summary>One bad reading makes its neighbours look bad too, so the posterior is updated after each.</summary>
    private void ConfirmSurprises()
    {
        for (int confirmed = 0; confirmed < Sampler.MostConfirmed; )
        {
            int[] single = [.. Enumerable.Range(0, Samples).Where(i => taken[i].Raw.Repeats == 1)];
            double[] surprises = posterior.Surprises(single.Select(i => taken[i].Place));
            if (!surprises.Any(surprise => surprise > Sampler.Surprising))
                return;
            int worst = single[Array.IndexOf(surprises, surprises.Max())];
            (RawSample raw, int place) = taken[worst];
            int outliers = sampler.Outliers.Count;
            double incoherent = channels.IncoherentPower(Responses, raw.Setting.Codes);
            taken[worst] = (sampler.Confirm(raw, Math.Sqrt(setup.Array.Noise.Unmodelled(incoherent) / 2)), place);
            posterior.Replace(place, sampler.Corrected(taken[worst].Raw));
            posterior.Update();
            confirmed += sampler.Outliers.Count == outliers ? 1 : 0;
        }
    }
}
