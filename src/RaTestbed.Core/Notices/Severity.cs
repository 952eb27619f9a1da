namespace RaTestbed.Core;

/// <summary>How much a <see cref="Notice"/> matters.</summary>
public enum Severity
{
    /// <summary>Worth knowing. The figures stand as they are.</summary>
    Note,

    /// <summary>It casts doubt on the figures.</summary>
    Warning,

    /// <summary>The rig may be moving or transmitting.</summary>
    Danger,
}
