namespace RaTestbed.Core;

/// <summary>Which array is designed: the rotatable one, or one of the paper's two baselines.</summary>
public enum Scheme
{
    /// <summary>Rotations and weights are both chosen.</summary>
    Rotatable,

    /// <summary>Every rotation is zero: the fixed-orientation array.</summary>
    Fixed,

    /// <summary>Every element has a gain of one in every direction.</summary>
    Isotropic,
}

/// <summary>How a design is found.</summary>
public enum SolveMethod
{
    /// <summary>A global search, guided by the Lagrangian dual.</summary>
    Best,

    /// <summary>The paper's alternation of successive convex approximation and a particle swarm.</summary>
    Paper,
}

/// <summary>Choices for <see cref="Solver.Solve"/>.</summary>
public sealed record SolveOptions
{
    /// <summary>The rotatable array by default.</summary>
    public Scheme Scheme { get; init; }

    /// <summary>The best method by default.</summary>
    public SolveMethod Method { get; init; }

    /// <summary>Also prove an upper bound on the gain of any design.</summary>
    public bool Certify { get; init; }

    /// <summary>The same inputs and seed give the same design.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// After this long the best design so far is returned. That design depends on the machine's speed.
    /// </summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most threads to use. It changes the time, never the design.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Multiplies the length of the best method's search, from 0.1 to 1,000.</summary>
    public double Effort { get; init; } = 1;

    internal TimeProvider Time { get; init; } = TimeProvider.System;
}
