namespace RaTestbed.Lab;

/// <param name="Actions">What was done, a sentence each.</param>
/// <param name="NotSafe">A sentence for each thing that could not be made safe, or that was not understood.</param>
internal sealed record StopResult(IReadOnlyList<string> Actions, IReadOnlyList<string> NotSafe)
{
    /// <summary>
    /// Every device did as it was told. False too where there was nothing to tell, so that nothing is known.
    /// </summary>
    public bool Obeyed => Actions.Count > 0 && NotSafe.Count == 0;

    public bool Safe => Obeyed && RfLeftOn.Count == 0;

    /// <summary>A sentence for each transmitter that no command switches off. That is no failure of the stop.</summary>
    public IReadOnlyList<string> RfLeftOn { get; init; } = [];

    /// <summary>All of <see cref="NotSafe"/> comes from faults of the rig file, and none from a device.</summary>
    public bool OnlyMisread { get; init; }

    /// <summary>A controller that loaded the rig file before it was spoilt has stopped every device.</summary>
    public bool ByItsController { get; init; }

    /// <summary>A fault of the rig file that kept no device from being told, or null.</summary>
    public string? Warning { get; init; }

    public StopResult With(string? rfLeftOn) =>
        rfLeftOn is null ? this : this with { RfLeftOn = [.. RfLeftOn.Union([rfLeftOn])] };
}
