using System.Security.Cryptography;
using System.Text;

namespace RaTestbed.Lab;

/// <summary>A name that one process on this computer holds until it ends, and at which others reach it.</summary>
internal abstract class Claim : IDisposable
{
    /// <summary>Whether a call waits to be accepted.</summary>
    public abstract bool HasCaller { get; }

    /// <summary>Null where it is held already.</summary>
    public static Claim? TryTake(string name) =>
        OperatingSystem.IsWindows() ? PipeClaim.TryCreate(Digest(name)) : SocketClaim.TryCreate(Digest(name));

    /// <summary>
    /// A connection to the holder, or null where there is none. It is made even while the holder is frozen.
    /// </summary>
    public static CallLine? Call(string name) =>
        OperatingSystem.IsWindows() ? PipeClaim.Connect(Digest(name)) : SocketClaim.Connect(Digest(name));

    /// <summary>Waits for a call. False once the name has been given up.</summary>
    public abstract bool AwaitCaller();

    /// <summary>Takes the call that waits.</summary>
    public abstract CallLine Accept();

    public abstract void Dispose();

    private static string Digest(string name) =>
        $"ratestbed-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)))[..32]}";
}
