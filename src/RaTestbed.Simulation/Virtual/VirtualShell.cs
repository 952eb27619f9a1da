using System.Text;

namespace RaTestbed.Simulation;

/// <summary>The ChibiOS shell of a NanoVNA or a tinySA: it echoes a command, prints its output, and prompts.</summary>
/// <param name="longestLine">The characters that its firmware keeps of a command. The rest are dropped.</param>
internal abstract class VirtualShell(int longestLine) : VirtualDevice
{
    private readonly StringBuilder line = new();

    public override void Receive(byte next)
    {
        if (next >= ' ' && line.Length < longestLine)
            line.Append((char)next);
        if (next != '\r')
            return;
        string command = line.ToString();
        line.Clear();
        string[] output = Obey(command.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Send(string.Concat(output.Prepend(command).Select(text => $"{text}\r\n")) + "ch> ");
    }

    /// <summary>Carries a command out, and gives the lines that it prints.</summary>
    protected abstract string[] Obey(string[] words);
}
