using System.Runtime.Versioning;

namespace RaTestbed.Cli.Tests;

/// <summary>
/// The real scripts in a checkout of two areas, where `dotnet` is a stand-in that reports what each case tells it to.
/// </summary>
[UnsupportedOSPlatform("windows")]
public sealed class TestScriptTests
{
    [Theory]
    [InlineData("", "report 3 0 0 0", "6 passed, 0 failed", 0)]
    [InlineData("", "report 3 1 0 0; exit 1", "6 passed, 2 failed", 1)]
    [InlineData("", "report 3 0 1 0", "6 passed, 2 failed", 1)]
    [InlineData("", "report 3 0 0 1; exit 1", "6 passed, 2 failed", 1)]
    [InlineData("", "exit 134", "0 passed, 2 failed", 1)]
    [InlineData("", "report 0 0 0 0", "0 passed, 2 failed", 1)]
    [InlineData("build", "report 3 0 0 0", "0 passed, 1 failed", 1)]
    [InlineData("lint", "report 3 0 0 0", "6 passed, 1 failed", 1)]
    public void The_last_line_and_the_status_hide_no_failure(
        string broken,
        string testProgram,
        string lastLine,
        int status
    )
    {
        string bash = Outside.Require("bash", "bash");
        using var scratch = new Scratch();
        void Script(string name, string text) =>
            File.SetUnixFileMode(
                scratch.Write(name, text),
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        Script(".ci/run", File.ReadAllText(Checkout.PathOf(".ci/run")));
        Script("tests/run", File.ReadAllText(Checkout.PathOf("tests/run")));
        Script(".ci/lint", $"#!/bin/sh\n[ '{broken}' != lint ]");
        Script("tests/install-packages", "#!/bin/sh\n");
        scratch.Write("tests/RaTestbed.One.Tests/One.csproj", "");
        scratch.Write("tests/RaTestbed.Two.Tests/Two.csproj", "");
        Script(
            "bin/dotnet",
            $$"""
            #!/bin/sh
            if [ "$1" = build ]; then [ '{{broken}}' != build ]; exit; fi
            while [ "$1" != -xml ]; do shift; done
            file=$2
            report() {
                echo "<assembly errors=\"$4\" failed=\"$2\" not-run=\"9\" passed=\"$1\" skipped=\"$3\">" > "$file"
            }
            {{testProgram}}
            """
        );

        Finished finished = Tool.Finish(Tool.Start(bash, scratch.Folder, "-c", "PATH=$PWD/bin:$PATH bash .ci/run"));
        string[] lines = finished.Output.TrimEnd().Split('\n');
        Assert.Equal((lastLine, status), (lines[^1], finished.Status));
        Assert.Single(lines, line => line.Contains(" passed, ", StringComparison.Ordinal));
    }
}
