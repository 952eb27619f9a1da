using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace RaTestbed.Cli.Tests;

/// <summary>What any copy of the program must do, however it was built and wherever it lies.</summary>
internal static class Installed
{
    public static void RunsTheMainJob(string program, string emptyFolder)
    {
        Finished run = Succeed(program, emptyFolder, "run", "--signals", "55,60", "--interferers", "20,160", "--json");
        Assert.Equal("pass", run.Json.GetProperty("verdict").GetString());
        string report = Path.Combine(emptyFolder, "ratestbed-data", "reports", run.Json.GetProperty("id").GetString()!);
        Assert.Contains("Verdict: pass", File.ReadAllText(Path.Combine(report, "report.html")));
        Assert.True(File.Exists(Path.Combine(report, "pattern.png")));
        foreach (JsonElement direction in run.Json.GetProperty("directions").EnumerateArray())
        {
            Say(
                $"  {direction.GetProperty("angle_deg")} degrees: "
                    + $"measured {direction.GetProperty("measured_db").GetDouble():F2} dB"
            );
        }
    }

    /// <summary>Starts the server, and fetches its page and every file that the page names.</summary>
    public static async Task ServesItsPage(string program, string folder, params string[] arguments)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(120));
        using Process server = Tool.Start(program, folder, [.. arguments, "--port", "0"]);
        try
        {
            Match address = Match.Empty;
            while (!address.Success)
            {
                string line = await server.StandardOutput.ReadLineAsync(limit.Token)
                    ?? throw new InvalidOperationException(
                        $"The server ended: {await server.StandardError.ReadToEndAsync(limit.Token)}"
                    );
                address = Regex.Match(line, @"http://(127\.0\.0\.1|localhost):\d+");
            }

            using var client = new HttpClient(new HttpClientHandler { UseProxy = false })
            {
                BaseAddress = new Uri(address.Value),
            };
            string page = await client.GetStringAsync("/", limit.Token);
            string[] files =
            [
                .. Regex.Matches(page, "(?:src|href)=\"([^\"#:]+)\"").Select(match => match.Groups[1].Value).Distinct(),
            ];
            Assert.Contains(files, file => file.EndsWith(".js", StringComparison.Ordinal));
            foreach (string file in files)
                Assert.NotEmpty(await client.GetByteArrayAsync(file, limit.Token));
            Say($"  served its page and {files.Length} files");
        }
        finally
        {
            server.Kill(entireProcessTree: true);
            await server.WaitForExitAsync(CancellationToken.None);
        }
    }

    public static Finished Succeed(string program, string folder, params string[] arguments)
    {
        Finished finished = Tool.Finish(Tool.Start(program, folder, arguments), limitSeconds: 1800);
        Assert.True(
            finished.Status == 0,
            $"{program} {string.Join(' ', arguments)} ended with {finished.Status}:\n{finished.Output}{finished.Errors}"
        );
        return finished;
    }

    public static void Say(string line) => TestContext.Current.TestOutputHelper?.WriteLine(line);
}
