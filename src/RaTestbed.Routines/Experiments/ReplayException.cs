namespace RaTestbed.Routines;

/// <summary>A routine does not ask for the readings that a job has stored, so it cannot continue that job.</summary>
internal sealed class ReplayException(string message) : Exception(message);
