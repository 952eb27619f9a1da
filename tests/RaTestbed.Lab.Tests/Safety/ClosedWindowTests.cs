using System.Runtime.InteropServices;
using RaTestbed.Cli;

namespace RaTestbed.Lab.Tests;

public sealed class ClosedWindowTests
{
    /// <summary>Windows ends the process when the handler of a closed window or a shutdown returns.</summary>
    [Theory]
    [InlineData(PosixSignal.SIGHUP, true, true)]
    [InlineData(PosixSignal.SIGTERM, true, true)]
    [InlineData(PosixSignal.SIGINT, true, false)]
    [InlineData(PosixSignal.SIGHUP, false, false)]
    public void The_handler_waits_for_the_safe_state_where_its_return_would_end_the_process(
        PosixSignal signal,
        bool onWindows,
        bool waits
    )
    {
        var patience = TimeSpan.FromSeconds(30);
        Thread handler;
        using (Interruption command = new())
        {
            (handler = new(() => command.Handle(new(signal), onWindows))).Start();
            Assert.True(command.Token.WaitHandle.WaitOne(patience));
            Assert.Equal(!waits, handler.Join(waits ? TimeSpan.FromMilliseconds(200) : patience));
        }

        Assert.True(handler.Join(patience));
    }
}
