using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>The readings that a search asks for next, at one pose.</summary>
/// <param name="Visit">Where the rotators are to be.</param>
/// <param name="Stage">What the readings are for.</param>
/// <param name="Samples">How many the visit is to have in each direction. Spread codes make up the number.</param>
/// <param name="Settles">Whether it reads on until the readings fit. See <see cref="SourceVisit.Complete"/>.</param>
internal sealed record Trial(Visit Visit, Stage Stage, int Samples, bool Settles)
{
    /// <summary>Two, at right angles to each other, give the phase of the field that is left in a null.</summary>
    public const int Dithers = 2;

    /// <summary>
    /// A dither changes one element's field by this share: twice a rough rig's error in a whole null.
    /// </summary>
    private const double DitherShare = 0.25;

    /// <summary>
    /// Codes to read in every direction that is checked. The first is also dithered toward interferers.
    /// </summary>
    public IReadOnlyList<Codes> Designs { get; init; } = [];

    /// <summary>
    /// How many more samples in each direction the searches are likely to ask for, for a progress bar.
    /// </summary>
    public int SamplesAfter { get; init; }

    /// <summary>The probe visits the directions in rising order, so that its backlash repeats.</summary>
    public void Read(RunSetup setup, int readingsAfter)
    {
        ProbeDirections directions = setup.Directions;
        int samples = Designs.Count > 0 ? Designs.Count + Dithers : Samples - Visit.Samples;
        setup.Experiment.Begin(Stage, setup.InEachDirection(samples + SamplesAfter) + readingsAfter);
        foreach (Source direction in Designs.Count > 0 ? directions.Checked : directions.Identified)
        {
            SourceVisit source = Visit.Toward(direction);
            bool dithered = Designs.Count > 0 && directions.Guarded.Contains(direction);
            foreach (Codes codes in Designs.Concat(dithered ? Dithered(setup, Designs[0], source.Known.Responses) : []))
                source.Read(codes);
            source.Complete(Samples, Settles);
        }
    }

    /// <summary>
    /// A step of attenuation is taken where there is one, since it keeps the shifter's state and its error.
    /// </summary>
    private static Codes[] Dithered(RunSetup setup, Codes codes, Complex[] responses)
    {
        Complex[] transfers = setup.Array.Channels.Transfers(codes);
        (Codes Codes, Complex Change)[] steps = [.. setup.Array.Channels.Select(Step)];
        (Codes first, Complex change) = steps.MaxBy(step => step.Change.Magnitude * setup.Experiment.Rng.Uniform());
        return [first, steps.MaxBy(step => Math.Abs((step.Change * Complex.Conjugate(change)).Imaginary)).Codes];

        (Codes, Complex) Step(Channel channel, int n)
        {
            var book = new CodeBook(channel);
            Code now = book.Of(codes.Phases[n], codes.Attenuations[n]);
            Code next = now with { Level = book.Nearest((1 - DitherShare) * transfers[n]).Level };
            if (next == now)
                next = book.Turned(now, (int)Math.Ceiling(DitherShare * book.Phases / Math.Tau));
            int[] phases = [.. codes.Phases];
            int[] attenuations = [.. codes.Attenuations];
            (phases[n], attenuations[n]) = (book.PhaseState(next), book.AttenuatorState(next));
            return (
                new(phases, attenuations),
                setup.Array.Layout.Array.Elements[n].Failed ? 0 : responses[n] * (book.Transfer(next) - transfers[n])
            );
        }
    }
}
