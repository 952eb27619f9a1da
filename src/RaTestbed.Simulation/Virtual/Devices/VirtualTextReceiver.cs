using System.Globalization;
using System.Text.RegularExpressions;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>
/// The receiver on a text board. It has as many old readings in its buffers as its rig file says to discard. Unless it
/// is an analyser it conjugates the phase, as a radio's mixer may.
/// </summary>
internal sealed partial class VirtualTextReceiver(ISettings settings, SimulatedArray array)
{
    private readonly Queue<ReceivedSignal> buffered = [];
    private readonly string reply = settings.Text("reply")?.Trim() ?? "{dbm}";

    /// <summary>How many readings behind the present its answers are.</summary>
    public int Lag { get; set; } = settings.Whole("discard") ?? 0;

    public void Reset() => array.SourceOn &= settings.Text("rf_off") is null;

    /// <summary>Null for a command that is not its own, and empty for one that has no answer.</summary>
    public string? Answer(string command)
    {
        if (Is("read"))
            return Print(Measure());
        if (Is("rf_on") || Is("rf_off"))
            array.SourceOn = Is("rf_on");
        else if (!Is("setup"))
            return null;
        return (settings.Text("ok") ?? "").Trim().TrimEnd('*');

        bool Is(string key) =>
            (settings.Texts(key) ?? []).Any(template =>
                Regex.IsMatch(
                    command,
                    $"^{string.Join("[0-9.]+", Place().Split(template.Trim()).Select(Regex.Escape))}$"
                )
            );
    }

    [GeneratedRegex(@"\{[^{}]*\}")]
    private static partial Regex Place();

    private ReceivedSignal Measure()
    {
        array.Time.Sleep(TimeSpan.FromMilliseconds(array.Settings.ReadingTimeMs), CancellationToken.None);
        ReceivedSignal now = Place().Count(reply) > 1 ? array.Read() : new(array.ReadDbm());
        while (buffered.Count <= Lag)
            buffered.Enqueue(now);
        return buffered.Dequeue();
    }

    private string Print(ReceivedSignal signal)
    {
        double phaseDeg = (settings.Flag("analyser") == true ? 1 : -1) * (signal.PhaseDeg ?? 0);
        return Place()
            .Replace(reply, place => (
                    place.Value.Trim('{', '}', ' ').ToLowerInvariant() switch
                    {
                        "dbm" => signal.LevelDbm,
                        "watts" => Units.PowerOfDb(signal.LevelDbm) / 1000,
                        "deg" => phaseDeg,
                        "re" => Units.Phasor(signal.LevelDbm, phaseDeg).Real,
                        _ => Units.Phasor(signal.LevelDbm, phaseDeg).Imaginary,
                    }
                ).ToString("G7", CultureInfo.InvariantCulture));
    }
}
