using System.Diagnostics;
using System.Text.Json;

namespace RaTestbed.Tests;

internal sealed record Finished(int Status, string Output, string Errors)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);
}

/// <summary>
/// Runs programs as a user does. `ratestbed` is there in test projects that reference the command line.
/// </summary>
internal static class Tool
{
    public static string Ratestbed { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "ratestbed.exe" : "ratestbed");

    public static Finished Run(string folder, params string[] arguments) => Finish(Start(Ratestbed, folder, arguments));

    public static Process Start(string program, string folder, params string[] arguments) =>
        Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;

    /// <summary>
    /// Closes the input, waits for the end and disposes the process. One that outlasts the limit is killed, and the
    /// test fails.
    /// </summary>
    public static Finished Finish(Process process, int limitSeconds = 240)
    {
        using (process)
        {
            process.StandardInput.Close();
            Task<string> output = ReadAll(process.StandardOutput);
            Task<string> errors = ReadAll(process.StandardError);
            if (!process.WaitForExit(TimeSpan.FromSeconds(limitSeconds)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} did not end in {limitSeconds} s.");
            }

            return new Finished(process.ExitCode, output.Result, errors.Result);
        }
    }

    private static Task<string> ReadAll(StreamReader reader) =>
        Task.Factory.StartNew(
            reader.ReadToEnd,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
}
