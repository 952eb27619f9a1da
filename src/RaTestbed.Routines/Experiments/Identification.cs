using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>The readings taken at one pose, and the responses that they give.</summary>
internal sealed class Identification(
    Sampler sampler,
    Pose pose,
    ResponsePrior prior,
    IReadOnlyList<Channel> channels,
    PowerNoise noise
)
{
    private readonly List<PowerSample> samples = [];
    private ResponseFit? fit;
    private int fitted;

    public Pose Pose => pose;

    public IReadOnlyList<PowerSample> Samples => samples;

    /// <summary>The fit to every reading so far.</summary>
    public ResponseFit Fit
    {
        get
        {
            if (fit is null || fitted != samples.Count)
            {
                fit = ResponseFit.Solve(
                    prior,
                    channels,
                    samples,
                    noise,
                    fit?.Responses,
                    sampler.Experiment.Cancellation
                );
                fitted = samples.Count;
            }

            return fit;
        }
    }

    public Complex[] Responses => Fit.Responses;

    public void Read(IReadOnlyList<int> phases, IReadOnlyList<int> attenuations) =>
        samples.Add(sampler.Read(pose, phases, attenuations));

    /// <summary>
    /// Reads random codes up to <paramref name="least"/> samples, and then on until the fit is good or there are
    /// <paramref name="most"/>.
    /// </summary>
    public void Complete(int least, int most, double wantedUncertainty)
    {
        int target = Math.Max(least, samples.Count);
        while (true)
        {
            while (samples.Count < target)
            {
                int[] attenuations = sampler.Identifying(samples.Count);
                Read(
                    samples.Count % 2 == 0
                        ? sampler.RandomPhases()
                        : sampler.QuietPhases(fit?.Responses ?? [.. prior.Mean], channels, attenuations),
                    attenuations
                );
            }

            if (target >= most || (Fit.Fits && Fit.RelativeUncertainty <= wantedUncertainty))
                return;
            target = Math.Min(most, target + 2 + (channels.Count / 2));
        }
    }
}
