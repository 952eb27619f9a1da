using RaTestbed.Devices;

namespace RaTestbed.Cli;

/// <summary>
/// Asks the person at the terminal, who answers with Enter. A script answers with a line on standard input.
/// </summary>
internal sealed class ConsoleOperator(Action<string> say) : IOperator
{
    public void Ask(string request, CancellationToken cancellation)
    {
        // An Enter pressed twice must not vouch for a move that nobody has made.
        while (!Console.IsInputRedirected && Console.KeyAvailable)
            Console.ReadKey(intercept: true);
        say($"{request} Then press Enter.");
        if (Console.IsInputRedirected)
        {
            Task<string?> line = Task.Factory.StartNew(
                Console.ReadLine,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            if (line.WaitAsync(cancellation).GetAwaiter().GetResult() is null)
            {
                throw new DeviceException(
                    "operator",
                    $"nobody can answer \"{request}\", because standard input is closed. Use a terminal."
                );
            }
            return;
        }

        while (!Console.KeyAvailable || Console.ReadKey(intercept: true).Key != ConsoleKey.Enter)
            TimeProvider.System.Sleep(TimeSpan.FromMilliseconds(20), cancellation);
    }
}
