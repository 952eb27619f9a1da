using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>Array gain in one direction of a scene.</summary>
public sealed class DirectionGain
{
    private readonly DirectionResult row;

    internal DirectionGain(DirectionResult row) => this.row = row;

    /// <summary>From the array axis; 90 is broadside.</summary>
    public double AngleDeg => row.AngleDeg;

    /// <summary>False for an interferer.</summary>
    public bool IsSignal => row.Role == Role.Signal;

    /// <summary>The ideal model's design.</summary>
    public double ModelDb => row.ModelDb;

    /// <summary>The codes that were set, on the array as it was identified.</summary>
    public double PredictedDb => row.PredictedDb;

    /// <summary>From fresh readings.</summary>
    public double MeasuredDb => row.MeasuredDb;

    /// <summary>One standard uncertainty of the measured gain.</summary>
    public double UncertaintyDb => row.UncertaintyDb;

    /// <summary>Whether this direction has the gain that it must.</summary>
    public Verdict Verdict => row.Verdict;
}
