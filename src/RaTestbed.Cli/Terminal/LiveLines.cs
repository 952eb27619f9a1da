using System.Threading.Channels;

namespace RaTestbed.Cli;

/// <summary>
/// Writes an endless stream of lines from a thread of its own. A reader that is slow or gone loses the oldest, and
/// never holds up the rig or fills the memory.
/// </summary>
internal sealed class LiveLines : IDisposable
{
    private const int MostWaiting = 1000;

    private static readonly TimeSpan LastWait = TimeSpan.FromSeconds(2);

    private readonly Channel<string> lines = Channel.CreateBounded<string>(
        new BoundedChannelOptions(MostWaiting) { FullMode = BoundedChannelFullMode.DropOldest }
    );
    private readonly Task writing;

    public LiveLines(TextWriter output) =>
        writing = Task.Factory.StartNew(
            () => Write(output),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    public void Say(string line) => lines.Writer.TryWrite(Shell.Printable(line));

    public void Dispose()
    {
        lines.Writer.TryComplete();
        writing.Wait(LastWait);
    }

    private void Write(TextWriter output)
    {
        try
        {
            foreach (string line in lines.Reader.ReadAllAsync().ToBlockingEnumerable())
                output.WriteLine(line);
        }
        catch (IOException)
        {
            // There is nobody left to tell.
        }
    }
}
