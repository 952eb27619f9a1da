using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace RaTestbed.Devices;

/// <summary>
/// The system calls of Linux's usbtmc driver. Kernels before 4.20 lack some of its requests, and then keep their own
/// timeout of 5 s, so a refused request is no fault.
/// </summary>
internal sealed class UsbtmcFile : IUsbtmcFile
{
    // From linux/usb/tmc.h: USBTMC_IOCTL_CLEAR, _SET_TIMEOUT, _MSG_IN_ATTR and _AUTO_ABORT.
    private const nuint ClearRequest = 0x5B02;
    private const nuint SetTimeoutRequest = 0x40045B0A;
    private const nuint AttributesRequest = 0x80015B18;
    private const nuint AutoAbortRequest = 0x40015B19;

    private const int EndOfMessage = 1;
    private const int ShortestTimeoutMs = 100;

    // ETIMEDOUT.
    private const int TimedOut = 110;

    private readonly SafeFileHandle handle;

    private UsbtmcFile(SafeFileHandle handle) => this.handle = handle;

    public static UsbtmcFile Open(string path, TimeSpan timeout)
    {
        if (!OperatingSystem.IsLinux())
            throw new IOException($"{path} is a device of Linux. Elsewhere, use a bridge that offers a TCP socket.");
        SafeFileHandle handle;
        try
        {
            handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        }
        catch (Exception missing) when (missing is FileNotFoundException or DirectoryNotFoundException)
        {
            string[] others = Directory.GetFiles("/dev", "usbtmc*");
            throw new IOException(
                $"there is no {path}. Check the instrument's cable and power, and close any VISA program, which takes "
                    + "it from the kernel. USB instruments here: "
                    + $"{(others is [] ? "none" : string.Join(", ", others))}.",
                missing
            );
        }
        catch (UnauthorizedAccessException forbidden)
        {
            throw new IOException(
                $"you may not open {path}. Add the udev rule KERNEL==\"usbtmc*\", GROUP=\"plugdev\", MODE=\"0660\", "
                    + "join that group, and plug the instrument in again.",
                forbidden
            );
        }

        _ = ioctl(
            handle,
            SetTimeoutRequest,
            BitConverter.GetBytes(Math.Max((int)timeout.TotalMilliseconds, ShortestTimeoutMs))
        );

        // Otherwise the answer to a read that timed out would come to the next read, under a wrong tag.
        _ = ioctl(handle, AutoAbortRequest, [1]);
        return new(handle);
    }

    public void Write(ReadOnlySpan<byte> message)
    {
        nint count = write(handle, message.ToArray(), message.Length);
        if (count < 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        if (count != message.Length)
            throw new IOException("the instrument took only part of a command");
    }

    public UsbtmcTransfer? Read()
    {
        byte[] buffer = new byte[4096];
        int count = (int)read(handle, buffer, buffer.Length);
        if (count < 0 && Marshal.GetLastPInvokeError() == TimedOut)
            return null;
        if (count < 0)
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());

        // The driver gives nothing, and no error, for a reply with a wrong header or tag. It logs which.
        if (count == 0)
            throw new IOException("the instrument's USB reply was empty or malformed; `dmesg` may say how");
        byte[] attributes = [0];
        bool isTold = ioctl(handle, AttributesRequest, attributes) == 0;
        return new(buffer[..count], isTold ? (attributes[0] & EndOfMessage) != 0 : buffer[count - 1] == '\n');
    }

    public void Clear() => _ = ioctl(handle, ClearRequest, []);

    public void Dispose() => handle.Dispose();

    [DllImport("libc", SetLastError = true)]
    private static extern nint read(SafeFileHandle file, [Out] byte[] buffer, nint count);

    [DllImport("libc", SetLastError = true)]
    private static extern nint write(SafeFileHandle file, [In] byte[] buffer, nint count);

    [DllImport("libc")]
    private static extern int ioctl(SafeFileHandle file, nuint request, [In, Out] byte[] argument);
}
