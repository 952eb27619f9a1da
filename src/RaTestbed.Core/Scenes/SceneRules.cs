namespace RaTestbed.Core;

/// <summary>The scenes that can be designed for.</summary>
internal static class SceneRules
{
    public const int MaxSignals = 16;
    public const int MaxInterferers = 64;
    public const double MaxCapDb = 100;

    public static void Check(Scene scene)
    {
        if (scene.SignalsDeg.Count == 0)
            throw new InputException("A scene needs at least one signal direction.");
        if (scene.SignalsDeg.Count > MaxSignals)
        {
            throw new InputException(
                Invariant($"There are {scene.SignalsDeg.Count} signals, and the limit is {MaxSignals}.")
            );
        }
        if (scene.Interferers.Count > MaxInterferers)
        {
            throw new InputException(
                Invariant(
                    $"There are {scene.Interferers.Count} interferers, and the limit is {MaxInterferers}. "
                        + $"Join close ones into sectors."
                )
            );
        }

        foreach (double signalDeg in scene.SignalsDeg)
            CheckDirection(signalDeg, "signal");
        foreach (Sector sector in scene.Interferers)
        {
            CheckDirection(sector.FromDeg, "interferer");
            CheckDirection(sector.ToDeg, "interferer");
            if (sector.FromDeg > sector.ToDeg)
            {
                throw new InputException(
                    Invariant(
                        $"The sector {sector.FromDeg}..{sector.ToDeg} runs backwards. "
                            + $"Write {sector.ToDeg}..{sector.FromDeg}."
                    )
                );
            }
        }

        if (!(Math.Abs(scene.CapDb) <= MaxCapDb))
        {
            throw new InputException(
                Invariant($"The cap must be from -{MaxCapDb} to {MaxCapDb} dB, not {scene.CapDb}.")
            );
        }
    }

    private static void CheckDirection(double directionDeg, string role)
    {
        if (directionDeg is not (>= 0 and <= 180))
        {
            throw new InputException(
                Invariant(
                    $"The {role} at {directionDeg} is out of range. "
                        + $"Directions run from 0 to 180 degrees, with broadside at 90."
                )
            );
        }
    }
}
