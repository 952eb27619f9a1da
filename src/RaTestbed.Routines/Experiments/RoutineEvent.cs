namespace RaTestbed.Routines;

/// <summary>What a routine tells its listener, on the routine's own thread.</summary>
internal abstract record RoutineEvent;

/// <summary>A stage begins. <paramref name="ExpectedReadings"/> is the present estimate for the whole job.</summary>
internal sealed record StageStarted(Stage Stage, int ExpectedReadings) : RoutineEvent;

internal sealed record ReadingTaken(Reading Reading, bool Replayed) : RoutineEvent;

/// <summary>The beam and its predicted pattern are fixed. The checking readings follow.</summary>
internal sealed record PredictionFixed(Beam Beam, IReadOnlyList<PatternPoint> Pattern) : RoutineEvent;

/// <summary>A checking or sweep reading, as array gain.</summary>
internal sealed record GainMeasured(double AngleDeg, double PredictedDb, double MeasuredDb) : RoutineEvent;
