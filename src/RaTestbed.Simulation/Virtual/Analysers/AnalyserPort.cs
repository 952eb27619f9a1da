using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>What a virtual analyser or radio hears of the simulated array.</summary>
internal sealed class AnalyserPort(SimulatedArray array)
{
    /// <summary>What it reads before its first sweep, and at any frequency but the rig's: -100 dB.</summary>
    public const double Leakage = 1e-5;

    /// <summary>The last point that it measured. A real one goes on measuring, and keeps such points.</summary>
    public Complex Latest { get; private set; } = Leakage;

    /// <summary>Takes the time of one reading, and gives S21 at each point.</summary>
    public Complex[] Sweep(double frequencyHz, int points)
    {
        array.Time.Sleep(TimeSpan.FromMilliseconds(array.Settings.ReadingTimeMs), CancellationToken.None);
        bool tuned = Math.Abs(frequencyHz - array.Layout.FrequencyHz) < 1;
        return [.. Enumerable.Range(0, points).Select(_ => Latest = tuned ? Hear() : Leakage)];
    }

    private Complex Hear()
    {
        ReceivedSignal signal = array.Read();
        return Units.Phasor(signal.LevelDbm, signal.PhaseDeg!.Value);
    }
}
