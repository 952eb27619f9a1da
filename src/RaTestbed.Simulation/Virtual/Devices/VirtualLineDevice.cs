using System.Globalization;
using System.Text;

namespace RaTestbed.Simulation;

/// <summary>A device that says nothing until a command's terminator has come.</summary>
internal abstract class VirtualLineDevice : VirtualDevice
{
    private const int LongestLine = 1024;

    private readonly StringBuilder line = new();

    protected VirtualLineDevice(VirtualLink link) =>
        Terminator = link.Settings.Text("terminator")?.ToUpperInvariant() is "CR" or "\r" or @"\R" ? '\r' : '\n';

    public char Terminator { get; set; }

    public override void Receive(byte next)
    {
        if (next != Terminator)
        {
            line.Append((char)next, line.Length < LongestLine ? 1 : 0);
            return;
        }

        string command = line.ToString().Trim();
        line.Clear();
        if (command.Length > 0)
            Obey(command);
    }

    public override void ForgetInput() => line.Clear();

    protected static double? NumberOf(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    protected abstract void Obey(string command);
}
