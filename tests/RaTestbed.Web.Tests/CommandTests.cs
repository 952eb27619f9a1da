using System.Diagnostics;
using System.Globalization;

namespace RaTestbed.Web.Tests;

/// <summary>`ratestbed serve` and the examples, each as a process of its own.</summary>
public sealed class CommandTests
{
    [Fact]
    public async Task The_python_example_runs_against_serve_and_a_signal_ends_it_safely()
    {
        string python = Outside.Require("python3", "python3");
        string shell = Outside.Require("sh", "dash");
        using Scratch scratch = new();
        Process server = Tool.Start(Tool.Ratestbed, scratch.Folder, "serve", "--port", "0", "--pace", "1e6");
        Finished example;
        Finished second;
        Finished ended;
        try
        {
            string line = await server.StandardOutput.ReadLineAsync(Served.Cancellation) ?? "";
            Assert.StartsWith("The console is at http://127.0.0.1:", line);
            Uri link = new(line.Split(' ')[^1]);
            example = Tool.Finish(
                Tool.Start(python, scratch.Folder, Checkout.PathOf("docs/examples/run_beam.py"), link.ToString())
            );
            second = Tool.Run(scratch.Folder, "serve", "--port", link.Port.ToString(CultureInfo.InvariantCulture));
        }
        finally
        {
            Tool.Finish(Tool.Start(shell, scratch.Folder, "-c", Invariant($"kill -TERM {server.Id}")));
            ended = Tool.Finish(server);
        }

        Assert.True(example.Status == 0, example.Errors);
        Assert.Matches(
            @"^Design: 18\.69 dB.*\nrun-2: pass\n( +\d+ deg .*\n){4}sweep-3: peak of [12]\d\.\d\d dB at 5[68] deg",
            example.Output
        );
        Assert.Equal(2, second.Status);
        Assert.Contains("Choose another --port", second.Errors);
        Assert.Equal((0, "The rig is safe."), (ended.Status, ended.Errors.Trim()));
    }

    [Fact]
    public void The_csharp_example_runs()
    {
        using Scratch scratch = new();
        string rig = scratch.Write("rig.toml", Rigs.Small());
        string program = Path.Combine(AppContext.BaseDirectory, "RunBeam" + Path.GetExtension(Tool.Ratestbed));
        Finished example = Tool.Finish(Tool.Start(program, scratch.Folder, rig));
        Assert.True(example.Status == 0, example.Output + example.Errors);
        Assert.Matches(@"^Design: 18[.,]69 dB\s+run-2: pass\s+55 deg predicted", example.Output);
    }

    [Theory]
    [InlineData("--listen", "lab-pc", "--listen takes an IP address")]
    [InlineData("--port", "70000", "--port must be")]
    [InlineData("--pace", "0", "pace must be above zero")]
    public void A_bad_option_is_refused_before_anything_listens(string option, string value, string words)
    {
        using Scratch scratch = new();
        Finished refused = Tool.Run(scratch.Folder, "serve", option, value);
        Assert.Equal((2, ""), (refused.Status, refused.Output));
        Assert.Contains(words, refused.Errors);
    }
}
