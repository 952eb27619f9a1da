using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>The readings taken at one pose, and the responses that they give.</summary>
internal sealed class Identification(
    Sampler sampler,
    Geometry geometry,
    ResponsePrior prior,
    FrontEnd channels,
    NoiseModel noise
)
{
    /// <summary>With fewer spare numbers than this, a fit shows that some reading is bad, but not which.</summary>
    private const int SpareToLocate = 5;

    private readonly List<RawSample> samples = [];
    private ResponseFit? fit;
    private bool stale = true;
    private bool surveyed;

    public IReadOnlyList<RawSample> Samples => samples;

    /// <summary>The fit to every reading so far.</summary>
    public ResponseFit Fit
    {
        get
        {
            if (stale)
            {
                fit = ResponseFit.Solve(
                    prior,
                    channels,
                    [.. samples.Select(sampler.Corrected)],
                    noise,
                    fit?.Responses,
                    sampler.Experiment.Cancellation
                );
            }
            stale = false;
            return fit!;
        }
    }

    public Complex[] Responses => Fit.Responses;

    /// <summary>With phases, one orthogonal set gives every response, and one reading more checks them.</summary>
    public static int OrthogonalReadings(int elements) => elements + 1;

    private void Read(Codes codes)
    {
        samples.Add(sampler.Read(geometry.With(codes)));
        stale = true;
    }

    /// <summary>
    /// Reads up to <paramref name="least"/> samples, and then on until the fit is good or there are
    /// <paramref name="most"/>.
    /// </summary>
    public void Complete(int least, int most, double wantedUncertainty)
    {
        if (sampler.UsesPhase && !surveyed)
        {
            foreach (int[] phases in sampler.Picker.OrthogonalPhases(channels, OrthogonalReadings(channels.Count)))
                Read(new(phases, sampler.Picker.Open));
        }

        surveyed = true;
        for (int target = Math.Max(least, samples.Count); ; target = Math.Min(most, target + 2 + (channels.Count / 2)))
        {
            while (samples.Count < target)
            {
                int[] attenuations = sampler.Identifying(samples.Count);
                Read(
                    new(
                        samples.Count % 2 == 0
                            ? sampler.Picker.RandomPhases()
                            : sampler.Picker.QuietPhases(channels, fit?.Responses ?? [.. prior.Mean], attenuations),
                        attenuations
                    )
                );
            }

            ConfirmSurprises();
            if (target >= most || (Fit.Fits && Fit.RelativeUncertainty <= wantedUncertainty))
                return;
        }
    }

    /// <summary>One bad reading makes its neighbours look bad too, so the fit is made again after each.</summary>
    private void ConfirmSurprises()
    {
        int confirmed = 0;
        while (confirmed < Sampler.MostConfirmed && Fit.Spare >= SpareToLocate)
        {
            double[] surprises = [.. Fit.Surprises().Select((surprise, i) => samples[i].Repeats == 1 ? surprise : 0)];
            int worst = Array.IndexOf(surprises, surprises.Max());
            if (!(surprises[worst] > Sampler.Surprising))
                return;
            int outliers = sampler.Outliers.Count;
            double incoherent = channels.IncoherentPower(Responses, samples[worst].Setting.Codes);
            samples[worst] = sampler.Confirm(samples[worst], Math.Sqrt(noise.Unmodelled(incoherent) / 2));
            stale = true;
            confirmed += sampler.Outliers.Count == outliers ? 1 : 0;
        }
    }
}
