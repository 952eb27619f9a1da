using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// The optimizer, for a run's scene on responses that are taken as exact. Caps are gains, by direction.
/// </summary>
internal sealed class Designer(RunSetup setup, ResponsesToward responses)
{
    private readonly CalibratedArray array = setup.Array;
    private readonly ProbeDirections directions = setup.Directions;

    /// <summary>The best codes under these caps; or, with a seed, one of the many that are nearly as good.</summary>
    /// <param name="capPowerAt">The caps.</param>
    /// <param name="seed">Null for the best.</param>
    /// <param name="unattenuated">An element whose attenuator must be at its loudest.</param>
    public CodeDesign Codes(Func<Source, double> capPowerAt, int? seed = null, int? unattenuated = null)
    {
        Complex[][] signals = Toward(directions.Signals);
        Complex[][] interferers = Toward(directions.Guarded);
        double[] caps = [.. directions.Guarded.Select(capPowerAt)];
        Channel[] channels =
        [
            .. array.Channels.Select((channel, n) => HeldState(n) is { } state ? Held(channel, state) : channel),
        ];
        CancellationToken cancellation = setup.Experiment.Cancellation;
        CodeDesign found = seed is null
            ? CodeSearch.Solve(signals, interferers, caps, channels, cancellation)
            : CodeSearch.Draw(signals, interferers, caps, channels, seed.Value, cancellation);
        return found with
        {
            Codes = found.Codes with
            {
                Attenuations = [.. found.Codes.Attenuations.Select((code, n) => HeldState(n) ?? code)],
            },
        };

        Complex[][] Toward(Source[] sources) => [.. sources.Select(source => array.AsGains(responses(source)))];

        // An element that the rig file marks as failed has one attenuator state to choose from: the quietest.
        int? HeldState(int n) =>
            array.Layout.Array.Elements[n].Failed ? array.Channels[n].Quietest
            : n == unattenuated ? array.Channels[n].Loudest
            : null;

        static Channel Held(Channel channel, int state) =>
            new(channel.Shifter, new StateTable([channel.Attenuator[state]]), [channel.NominalPowers[state]]);
    }

    /// <summary>The best weights if they had no steps, and the weakest signal's gain with them.</summary>
    public WeightDesign Ideal(Func<Source, double> capPowerAt)
    {
        double[] toGain = ToGain(array);
        Complex[][] Toward(Source[] sources) =>
            [
                .. sources.Select(source =>
                    responses(source).Zip(toGain, (response, scale) => response * scale).ToArray()
                ),
            ];
        return WeightSolver.Solve(
            Toward(directions.Signals),
            Toward(directions.Interferers),
            [.. directions.Interferers.Select(capPowerAt)],
            setup.Experiment.Cancellation
        );
    }

    /// <summary>The same gain under the cap that poses are rated by.</summary>
    public double IdealGainDb() => Ideal(setup.RatingCap).MinGainDb;

    /// <summary>What turns each element's response into the root of a gain, through its shifter's mean loss.</summary>
    public static double[] ToGain(CalibratedArray array) =>
        [
            .. array.Channels.Zip(array.Layout.Array.Elements, (channel, element) =>
                element.Failed
                    ? 0
                    : channel.Shifter.Transfers.Average(transfer => transfer.Magnitude)
                        / Units.AmplitudeOfDb(array.IsotropicDbm)
            ),
        ];
}
