using PuppeteerSharp;

namespace RaTestbed.Web.Tests;

/// <summary>Starts the installed Chromium, for the browser tests and the console's benchmark.</summary>
internal static class Chromium
{
    /// <summary>
    /// Watching the network has every request reported to this process, which costs time that a user's browser does not
    /// spend.
    /// </summary>
    public static Task<IBrowser> Launch(string program, bool watchNetwork = true) =>
        Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = program,
                NetworkEnabled = watchNetwork,
                Timeout = 120_000,
                DefaultViewport = new() { Width = 1440, Height = 800 },
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--no-proxy-server",
                    // Chromium does not start as root with its sandbox on.
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        );
}
