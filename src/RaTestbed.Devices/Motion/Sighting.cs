namespace RaTestbed.Devices;

/// <summary>
/// One report of a motor. It was true at some moment between its two times, which count from the start.
/// </summary>
/// <param name="AngleDeg">The load's angle.</param>
/// <param name="Moving">The device says that it still moves.</param>
/// <param name="Asked">When the poll began.</param>
/// <param name="Answered">When it ended.</param>
internal readonly record struct Sighting(double AngleDeg, bool Moving, TimeSpan Asked, TimeSpan Answered);
