using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Takes the readings of one source during one stay at a pose, and puts each into its posterior.</summary>
internal sealed class SourceVisit(RunSetup setup, Geometry geometry, VisitPosterior known)
{
    /// <summary>With 6% of error in the responses a matched beam loses under 0.02 dB.</summary>
    private const double WantedUncertainty = 0.06;

    private readonly Sampler sampler = setup.Sampler;
    private readonly FrontEnd channels = setup.Array.Channels;
    private readonly FieldPosterior posterior = known.Whole;
    private readonly List<(RawSample Raw, int Place)> taken = [];
    private bool restarted;

    public int Samples => taken.Count;

    public VisitPosterior Known => known;

    public double RelativeUncertainty => known.RelativeUncertainty(setup.Experiment.Rng);

    /// <summary>The last that these codes gave.</summary>
    public double PowerRead(Codes codes) => sampler.Linear(taken.Last(one => one.Raw.Setting.Codes == codes).Raw.Power);

    public void Read(Codes codes)
    {
        RawSample raw = sampler.Read(geometry.With(codes));
        taken.Add((raw, known.Add(sampler.Corrected(raw))));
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
            Read(
                new(quiet ? sampler.Picker.QuietPhases(channels, known.Responses, attenuations) : phases, attenuations)
            );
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
        Complex[] likeliest = known.Responses;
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
        if (Fields.Apart(other, likeliest) > WantedUncertainty)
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
            double incoherent = channels.IncoherentPower(known.Responses, raw.Setting.Codes);
            taken[worst] = (sampler.Confirm(raw, Math.Sqrt(setup.Array.Noise.Unmodelled(incoherent) / 2)), place);
            posterior.Replace(place, sampler.Corrected(taken[worst].Raw));
            posterior.Update();
            confirmed += sampler.Outliers.Count == outliers ? 1 : 0;
        }
    }
}
