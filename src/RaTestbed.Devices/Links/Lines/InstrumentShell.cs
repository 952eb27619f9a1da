using System.Text;

namespace RaTestbed.Devices;

/// <summary>
/// The shell of a tinySA or NanoVNA. It echoes a command, prints its output and then a prompt. Callers hold the link.
/// </summary>
internal sealed class InstrumentShell(Link link)
{
    private const string Prompt = "ch> ";

    private bool inStep;

    /// <summary>One try, which throws <see cref="ReplyException"/>. Gives the lines of output.</summary>
    public string[] Run(string command, CancellationToken cancellation)
    {
        if (!inStep || link.HasInput(TimeSpan.Zero, cancellation))
            BringInStep(cancellation);
        inStep = false;
        link.Write(Encoding.ASCII.GetBytes($"{command}\r"), cancellation);
        string[] lines = link.Await(command, ReadToPrompt, cancellation);
        if (lines.FirstOrDefault() != command || !lines.All(line => line.All(LineReader.IsPrintable)))
        {
            throw new ReplyException(
                $"the reply to {command} was garbled: {LineReader.Quote(string.Join(" / ", lines))}"
            );
        }
        inStep = true;
        return lines[1..];
    }

    /// <summary>
    /// The shell echoes an unknown word, whatever it says of it. No earlier reply can hold a new one.
    /// </summary>
    private void BringInStep(CancellationToken cancellation)
    {
        inStep = false;
        string word = $"sync{Guid.NewGuid():N}"[..12];
        link.Write(Encoding.ASCII.GetBytes($"\r{word}\r"), cancellation);
        link.Await(
            "its shell's test word",
            timed =>
            {
                while (!ReadToPrompt(timed).Any(line => line.StartsWith(word, StringComparison.Ordinal)))
                {
                    // This belongs to an earlier command.
                }

                return true;
            },
            cancellation,
            link.Timeout
        );
    }

    private string[] ReadToPrompt(CancellationToken cancellation)
    {
        var text = new StringBuilder();
        while (
            text.Length < Prompt.Length
            || text[^1] != ' '
            || text.ToString(text.Length - Prompt.Length, Prompt.Length) != Prompt
        )
        {
            text.Append((char)link.ReadByte(cancellation));
        }
        return
        [
            .. text.ToString(0, text.Length - Prompt.Length)
                .Split('\r', '\n')
                .Select(LineReader.Unpadded)
                .Where(line => line.Length > 0),
        ];
    }
}
