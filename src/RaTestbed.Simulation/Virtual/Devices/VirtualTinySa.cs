using System.Globalization;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>The shell of a tinySA Ultra. Above 900 MHz it sees only noise until its ultra mode is on.</summary>
internal sealed class VirtualTinySa(VirtualLink link) : VirtualShell(LongestLine)
{
    private const int LongestLine = 47;
    private const double NoiseDbm = -100;

    private string attenuation = "0";
    private double[] trace = [];
    private bool ultra;

    public string Version { get; set; } = "tinySA4_v1.4-virtual";

    /// <summary>On at power-up, and ended only by a change of attenuation.</summary>
    public bool AutomaticAttenuation { get; private set; } = true;

    /// <summary>A scan stops the sweep on its screen.</summary>
    public bool Paused { get; private set; }

    /// <summary>Its first trace is frozen, so each scan prints what that held. `mode` does not thaw it.</summary>
    public bool Frozen { get; set; }

    /// <summary>Its first trace keeps the highest level of each point.</summary>
    public bool HoldsMaximum { get; set; }

    /// <summary>The gain of an amplifier that it believes to be before it, and takes off each level.</summary>
    public double ExternalGainDb { get; set; }

    /// <summary>Given a level as it would be printed, gives what is printed instead.</summary>
    public Func<string, string> Spoil { get; set; } = level => level;

    public override void Reset()
    {
        ultra = false;
        Paused = false;
        AutomaticAttenuation = true;
        attenuation = "0";
    }

    protected override string[] Obey(string[] words)
    {
        switch (words)
        {
            case [] or ["mode", "low", "input"] or ["trace", "dBm"] or ["lna" or "spur", _]:
                return [];
            case ["trigger", "auto"] or ["repeat", _]:
                return [];
            case ["trace", "1", "freeze", "on" or "off"]:
                Frozen = words[3] == "on";
                return [];
            case ["calc", "off" or "maxh"]:
                HoldsMaximum = words[1] == "maxh";
                return [];
            case ["ext_gain", string text] when double.TryParse(text, CultureInfo.InvariantCulture, out double gain):
                ExternalGainDb = gain;
                return [];
            case ["attenuate", string level]:
                AutomaticAttenuation = AutomaticAttenuation && level == attenuation;
                attenuation = level;
                return [];
            case ["mode", "high", "input"] when !Version.StartsWith("tinySA4", StringComparison.Ordinal):
            case ["ultra", "on" or "off"]:
                ultra = words[1] != "off";
                return [];
            case ["rbw", string text]:
                return
                    double.TryParse(text, CultureInfo.InvariantCulture, out double kilohertz)
                    && kilohertz is >= 0.2 and <= 850
                    ? []
                    : ["usage: rbw 0.2..850|auto"];
            case ["resume" or "pause"]:
                Paused = words[0] == "pause";
                return [];
            case ["version"]:
                return [Version, "HW Version:V0.4.5.1"];
            case ["scan", string start, string stop, string count, "3"]
                when start == stop && long.TryParse(start, out long hertz) && int.TryParse(count, out int points):
                return points is >= 2 and <= 450 ? Scan(hertz, points) : ["sweep points exceeds range 450"];
            default:
                return [$"{words[0]}?"];
        }
    }

    private string[] Scan(long hertz, int points)
    {
        SimulatedArray array = link.Array;
        Paused = true;
        array.Time.Sleep(TimeSpan.FromMilliseconds(array.Settings.ReadingTimeMs), CancellationToken.None);
        bool tuned = Math.Abs(hertz - array.Layout.FrequencyHz) < 1 && (ultra || hertz <= 900e6);
        trace = [.. Enumerable.Range(0, points).Select(point => Level(point < trace.Length ? trace[point] : NoiseDbm))];
        return [.. trace.Select(dbm => $"{hertz} {Spoil(Print(dbm))} 0.000000000 ")];

        double Level(double held)
        {
            double fresh = (tuned ? array.ReadDbm() : NoiseDbm) - ExternalGainDb;
            return Frozen ? held
                : HoldsMaximum ? Math.Max(held, fresh)
                : fresh;
        }
    }

    /// <summary>With the slip of firmware from 2022 to 2026, which misprints exact powers of ten.</summary>
    private static string Print(double dbm) =>
        dbm == -100 ? "-:.000000e+01" : dbm.ToString("0.000000e+00", CultureInfo.InvariantCulture);
}
