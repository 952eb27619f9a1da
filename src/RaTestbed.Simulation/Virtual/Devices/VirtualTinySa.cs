using System.Globalization;
using System.Text;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>The shell of a tinySA Ultra. Above 900 MHz it sees only noise until its ultra mode is on.</summary>
internal sealed class VirtualTinySa(VirtualLink link) : VirtualDevice
{
    private const int LongestLine = 47;

    private readonly StringBuilder line = new();
    private string attenuation = "0";
    private bool ultra;

    public string Version { get; set; } = "tinySA4_v1.4-virtual";

    /// <summary>On at power-up, and ended only by a change of attenuation.</summary>
    public bool AutomaticAttenuation { get; private set; } = true;

    /// <summary>A scan stops the sweep on its screen.</summary>
    public bool Paused { get; private set; }

    /// <summary>Given a level as it would be printed, gives what is printed instead.</summary>
    public Func<string, string> Spoil { get; set; } = level => level;

    public override void Reset()
    {
        ultra = false;
        Paused = false;
        AutomaticAttenuation = true;
        attenuation = "0";
    }

    public override void Receive(byte next)
    {
        if (next >= ' ' && line.Length < LongestLine)
            line.Append((char)next);
        if (next != '\r')
            return;
        string command = line.ToString();
        line.Clear();
        Send(
            string.Concat(
                Obey(command.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                    .Prepend(command)
                    .Select(text => $"{text}\r\n")
            ) + "ch> "
        );
    }

    private string[] Obey(string[] words)
    {
        switch (words)
        {
            case [] or ["mode", "low", "input"] or ["trace", "dBm"] or ["lna" or "spur", _]:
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
        return
        [
            .. Enumerable
                .Range(0, points)
                .Select(_ => tuned ? array.ReadDbm() : -100)
                .Select(dbm => $"{hertz} {Spoil(Print(dbm))} 0.000000000 "),
        ];
    }

    /// <summary>With the slip of firmware from 2022 to 2026, which misprints exact powers of ten.</summary>
    private static string Print(double dbm) =>
        dbm == -100 ? "-:.000000e+01" : dbm.ToString("0.000000e+00", CultureInfo.InvariantCulture);
}
