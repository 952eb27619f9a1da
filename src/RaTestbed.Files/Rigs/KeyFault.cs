namespace RaTestbed.Files;

/// <summary>A fault in one table of a rig file, which a stop reads past.</summary>
/// <param name="Key">The key that it concerns, or that a misspelt one is close to. Null where none is known.</param>
/// <param name="Message">It names the file and the line.</param>
internal sealed record KeyFault(string? Key, string Message);
