namespace RaTestbed.Core;

// The kinds of notice about jobs and their inputs. A kind's key and the keys of its values never change.
public sealed partial class Notice
{
    /// <summary>What a file's reader, a driver or a user's routine has put into words itself.</summary>
    internal static Notice General(string text) => Warning("general", "{text}", ("text", text));
}
