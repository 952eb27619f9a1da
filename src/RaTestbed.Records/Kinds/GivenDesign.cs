using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>A user's design as it was read.</summary>
/// <param name="Design">What is set.</param>
/// <param name="Warning">Names what else was given, and is not set. Its runs keep it.</param>
internal sealed record GivenDesign(UserDesign Design, string? Warning);
