using System.Runtime.InteropServices;
using System.Text;

namespace RaTestbed.Records;

/// <summary>
/// Which file a path leads to, and when it was last written. The file is not opened, since closing it again would drop
/// the locks that SQLite holds on it.
/// </summary>
internal sealed record FileStamp(long Identity, DateTime Written, long Length)
{
    /// <summary>Null where there is no file.</summary>
    public static FileStamp? Of(string path) =>
        new FileInfo(path) is { Exists: true } file ? new(IdentityOf(file), file.LastWriteTimeUtc, file.Length) : null;

    /// <summary>Windows lets nobody delete, move or replace a file that SQLite has open, so it needs none.</summary>
    private static long IdentityOf(FileInfo file) =>
        OperatingSystem.IsLinux() ? Inode(file.FullName)
        : OperatingSystem.IsWindows() ? 0
        : file.CreationTimeUtc.Ticks;

    /// <summary>Unlike that of stat, the record of statx is the same on every processor: see statx(2).</summary>
    private static long Inode(string path)
    {
        const int WorkingFolder = -100;
        const uint InodeWanted = 0x100;
        const int InodeOffset = 32;
        long[] record = new long[256 / sizeof(long)];
        try
        {
            return statx(WorkingFolder, Encoding.UTF8.GetBytes($"{path}\0"), 0, InodeWanted, record) == 0
                ? record[InodeOffset / sizeof(long)]
                : 0;
        }
        catch (EntryPointNotFoundException)
        {
            // Before glibc 2.28, a replacement shows only by its time and length.
            return 0;
        }
    }

    [DllImport("libc")]
    private static extern int statx(int folder, [In] byte[] path, int flags, uint mask, [Out] long[] record);
}
