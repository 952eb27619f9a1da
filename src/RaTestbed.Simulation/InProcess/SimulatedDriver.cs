using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>The `sim` driver: every job of a rig, done directly on a simulated array.</summary>
internal static class SimulatedDriver
{
    public const string Name = "sim";

    /// <summary>
    /// The array is asked for at first use, because it needs the layout that is read beside the drivers.
    /// </summary>
    /// <param name="array">Gives the same array each time.</param>
    public static Driver For(Func<SimulatedArray> array) =>
        new(Name)
        {
            Rotators = context =>
                context.IsProbe
                    ? new Motors(() => [array().Probe])
                    : new Motors(() => [.. context.Elements.Select(element => array().Rotators[element - 1])]),
            PhaseShifters = context => new Codes(() => array().PhaseCodes, context.Elements),
            Attenuators = context => new Codes(() => array().AttenuatorCodes, context.Elements),
            Receiver = _ => new Instruments(array),
            Source = _ => new Instruments(array),
        };

    internal abstract class Device : IDevice
    {
        string? IDevice.Fingerprint => "";

        public string Connect(CancellationToken cancellation) => "simulated";
    }

    internal sealed class Motors(Func<SimulatedAxis[]> axes) : Device, IRotators
    {
        public bool HasFeedback => true;

        bool IRotators.TellsMotion => true;

        public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach ((SimulatedAxis axis, double? target) in axes().Zip(targetsDeg))
            {
                if (target is { } angle)
                    axis.MoveTo(angle);
            }
        }

        public IReadOnlyList<AxisState> Poll(CancellationToken cancellation) =>
            [.. axes().Select(axis => new AxisState(axis.MotorDeg, axis.Moving))];

        public void Stop(CancellationToken cancellation)
        {
            foreach (SimulatedAxis axis in axes())
                axis.Stop();
        }
    }

    internal sealed class Codes(Func<int[]> held, IReadOnlyList<int> elements) : Device, IPhaseShifters, IAttenuators
    {
        public void SetCodes(IReadOnlyList<int?> codes, CancellationToken cancellation)
        {
            int[] all = held();

            // One lock for the check and the change, so that a cancelled job's codes cannot land on top of the safe
            // ones.
            lock (all)
            {
                cancellation.ThrowIfCancellationRequested();
                foreach ((int element, int? code) in elements.Zip(codes))
                    all[element - 1] = code ?? all[element - 1];
            }
        }
    }

    internal sealed class Instruments(Func<SimulatedArray> array) : Device, IReceiver, ISource
    {
        public ReceiverPhase Phase =>
            array().Settings.Receiver switch
            {
                ReceiverKind.Power => ReceiverPhase.None,
                ReceiverKind.Analyser => ReceiverPhase.KnownSign,
                _ => ReceiverPhase.UnknownSign,
            };

        public ReceivedSignal Read(CancellationToken cancellation)
        {
            array().Time.Sleep(TimeSpan.FromMilliseconds(array().Settings.ReadingTimeMs), cancellation);
            if (Phase == ReceiverPhase.None)
                return new(array().ReadDbm());
            ReceivedSignal signal = array().Read();
            return array().Settings.Receiver == ReceiverKind.ConjugatingRadio
                ? signal with
                {
                    PhaseDeg = -signal.PhaseDeg,
                }
                : signal;
        }

        public void SetOutput(bool enabled, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            array().SourceOn = enabled;
        }
    }
}
