using System.Diagnostics;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using Microsoft.Win32.SafeHandles;

namespace RaTestbed.Lab;

/// <summary>
/// On Windows the name is held by whoever created the mutex of that name, and calls come by a named pipe. Pipes are
/// watched by peeking, because a blocking wait would hide a call from <see cref="HasCaller"/>.
/// </summary>
[SupportedOSPlatform("windows")]
internal sealed class PipeClaim(string name, Mutex mutex, NamedPipeServerStream first) : Claim
{
    // ERROR_BROKEN_PIPE.
    private const int HungUp = 109;

    // With no buffer, writing to a frozen process would block.
    private const int BufferBytes = 4096;
    private const int BusyWaitMs = 1000;
    private static readonly TimeSpan PeekTime = TimeSpan.FromMilliseconds(15);

    private volatile NamedPipeServerStream waiting = first;

    public override bool HasCaller =>
        PeekNamedPipe(waiting.SafePipeHandle, 0, 0, 0, out _, 0) || Marshal.GetLastPInvokeError() == HungUp;

    public static PipeClaim? TryCreate(string name)
    {
        Mutex? mutex = null;
        try
        {
            mutex = new Mutex(initiallyOwned: false, MutexName(name), out bool created);
            if (created)
                return new(name, mutex, NewPipe(name));
        }
        catch (Exception held) when (held is UnauthorizedAccessException or IOException)
        {
            // Another user holds it.
        }

        mutex?.Dispose();
        return null;
    }

    public static CallLine? Connect(string name)
    {
        if (!IsHeld(name))
            return null;
        NamedPipeClientStream pipe = new(name);
        try
        {
            pipe.Connect(BusyWaitMs);
            return new PipeLine(pipe)
            {
                HolderId = GetNamedPipeServerProcessId(pipe.SafePipeHandle, out int id) ? id : null,
            };
        }
        catch (Exception refused) when (refused is TimeoutException or IOException or UnauthorizedAccessException)
        {
            pipe.Dispose();
            return null;
        }
    }

    public override bool AwaitCaller()
    {
        try
        {
            while (!HasCaller)
                Thread.Sleep(PeekTime);
            return true;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    /// <summary>WaitForConnection would refuse a caller that has given up, whose request must still be read.</summary>
    public override CallLine Accept()
    {
        SafePipeHandle called = waiting.SafePipeHandle;
        waiting = NewPipe(name);
        return new PipeLine(new NamedPipeServerStream(PipeDirection.InOut, isAsync: false, isConnected: true, called));
    }

    public override void Dispose()
    {
        waiting.Dispose();
        mutex.Dispose();
    }

    private static string MutexName(string name) => $@"Global\{name}";

    private static bool IsHeld(string name)
    {
        try
        {
            bool exists = Mutex.TryOpenExisting(MutexName(name), out Mutex? mutex);
            mutex?.Dispose();
            return exists;
        }
        catch (UnauthorizedAccessException)
        {
            return true;
        }
    }

    /// <summary>Any user of this computer may call, and nobody over the network.</summary>
    private static NamedPipeServerStream NewPipe(string name)
    {
        using var holder = WindowsIdentity.GetCurrent();
        PipeSecurity security = new();
        security.AddAccessRule(new(holder.User!, PipeAccessRights.FullControl, AccessControlType.Allow));
        security.AddAccessRule(
            new(
                new SecurityIdentifier(WellKnownSidType.AuthenticatedUserSid, null),
                PipeAccessRights.ReadWrite,
                AccessControlType.Allow
            )
        );
        security.AddAccessRule(
            new(
                new SecurityIdentifier(WellKnownSidType.NetworkSid, null),
                PipeAccessRights.FullControl,
                AccessControlType.Deny
            )
        );
        return NamedPipeServerStreamAcl.Create(
            name,
            PipeDirection.InOut,
            NamedPipeServerStream.MaxAllowedServerInstances,
            PipeTransmissionMode.Byte,
            PipeOptions.None,
            BufferBytes,
            BufferBytes,
            security
        );
    }

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool PeekNamedPipe(
        SafePipeHandle pipe,
        nint buffer,
        int size,
        nint read,
        out int available,
        nint left
    );

    [DllImport("kernel32")]
    private static extern bool GetNamedPipeServerProcessId(SafePipeHandle pipe, out int id);

    private sealed class PipeLine(PipeStream pipe) : CallLine(pipe)
    {
        private readonly SafePipeHandle handle = pipe.SafePipeHandle;

        public override bool AwaitInput(TimeSpan limit)
        {
            long start = Stopwatch.GetTimestamp();
            while (PeekNamedPipe(handle, 0, 0, 0, out int available, 0) && available == 0)
            {
                if (Stopwatch.GetElapsedTime(start) >= limit)
                    return false;
                Thread.Sleep(PeekTime);
            }

            return true;
        }
    }
}
