using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What every step of one run works with.</summary>
/// <param name="Array">The calibrated rig.</param>
/// <param name="Sampler">Takes the readings.</param>
/// <param name="Directions">Where the probe goes.</param>
/// <param name="CapPower">The cap, as a gain.</param>
/// <param name="Changes">What has changed since calibration, so is not to be expected as calibrated.</param>
/// <param name="Uncertainty">How well a gain can be measured.</param>
internal sealed record RunSetup(
    CalibratedArray Array,
    Sampler Sampler,
    ProbeDirections Directions,
    double CapPower,
    RigChanges Changes,
    GainUncertainty Uncertainty
)
{
    public Experiment Experiment => Sampler.Experiment;

    /// <summary>The readings that so many samples in each identified direction take.</summary>
    public int InEachDirection(int samples) => samples * Directions.Identified.Length * Sampler.Repeats;

    /// <summary>
    /// The cap under which poses are rated. The true responses across a sector are nearly dependent, so nulling them
    /// takes few degrees of freedom. Their errors are not, and a cap beneath those would spend the rest on noise.
    /// </summary>
    public double RatingCap(Source source) =>
        CapPower + (Directions.InSectors.Contains(source) ? ModelPrior.LeftOver(Array) : 0);

    public FieldPosterior NewPosterior() => new(Array.Noise, ModelPrior.Terms(Array), Experiment.Cancellation);

    /// <summary>
    /// The largest amplitude toward an interferer, in root milliwatts, that the check will pass with these codes.
    /// </summary>
    public double PassingAmplitude(Codes codes, Complex[] responses) =>
        Uncertainty.PassingAmplitude(
            CapPower * Array.UnitGainPower(codes),
            Array.Channels.IncoherentPower(responses, codes),
            GainUncertainty.UsualReadings * Sampler.Repeats
        );
}
