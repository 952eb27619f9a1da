namespace RaTestbed.Devices;

/// <summary>What a network analyser's entry in profiles.json has beyond a receiver's.</summary>
internal sealed record AnalyserProfile
{
    /// <summary>
    /// For one that is other instruments too: a query that starts its network analyser, and awaits that.
    /// </summary>
    public string Application { get; init; } = "";

    /// <summary>Queries that must each give the rig's frequency. Analysers clamp one that is out of range.</summary>
    public IReadOnlyList<string> Tuned { get; init; } = [];

    /// <summary>A query that is true once the triggered sweep is over.</summary>
    public string Finished { get; init; } = "*OPC?";

    /// <summary>The command for its level, without the value.</summary>
    public string Power { get; init; } = "";

    /// <summary>A level that every model of the family can give.</summary>
    public double PowerDbm { get; init; } = -10;

    /// <summary>The command that switches its RF, without the value. Empty where it has none.</summary>
    public string Output { get; init; } = "";

    /// <summary>For one that transmits only while it sweeps: the commands that end all its RF.</summary>
    public IReadOnlyList<string> Halt { get; init; } = [];

    /// <summary>A query that is false once <see cref="Halt"/> has been obeyed.</summary>
    public string Sweeping { get; init; } = "";

    /// <summary>For a server program: how it says that no analyser is plugged in.</summary>
    public KnownAnswer? Absent { get; init; }

    /// <summary>For a server program: how it says that its network analyser's tab is in front.</summary>
    public KnownAnswer? Tab { get; init; }
}

internal sealed record KnownAnswer(string Query, string Answer);
