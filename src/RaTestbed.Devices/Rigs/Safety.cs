namespace RaTestbed.Devices;

/// <summary>A device that could not be made safe.</summary>
/// <param name="Name">Such as "attenuators 1-4 (text)".</param>
/// <param name="Problem">What happened, as sentences.</param>
/// <param name="Cure">Null where the fault came as one text, which is then all in the problem.</param>
internal sealed record UnsafeDevice(string Name, string Problem, string? Cure = null)
{
    /// <summary>What failed: the device itself, or a link that it may share.</summary>
    public string Culprit { get; init; } = Name;
}

/// <summary>The devices that one cure would mend, such as all those on a cable that is pulled.</summary>
/// <param name="Devices">Their names.</param>
/// <param name="Problem">What happened to them.</param>
/// <param name="Cure">As in <see cref="UnsafeDevice"/>.</param>
internal sealed record SafetyFault(IReadOnlyList<string> Devices, string Problem, string? Cure)
{
    public string Sentence => $"{string.Join(", ", Devices)} could not be made safe: {Problem} {Cure}".TrimEnd();
}

/// <summary>How far a rig got into its safe state.</summary>
/// <param name="Failures">Empty where every device obeyed.</param>
/// <param name="RfLeftOn">A sentence on a transmitter that no command switches off, or null.</param>
internal sealed record Safety(IReadOnlyList<UnsafeDevice> Failures, string? RfLeftOn)
{
    public const string Alarm = "THE RIG IS NOT SAFE.";

    public bool IsSafe => Failures.Count == 0 && RfLeftOn is null;

    /// <summary>The failures, with each cure once.</summary>
    public IReadOnlyList<SafetyFault> Faults =>
        [
            .. Failures
                .GroupBy(device => device.Cure ?? device.Problem)
                .Select(alike => new SafetyFault(
                    [.. alike.Select(device => device.Name)],
                    $"{string.Join("; ", alike.Select(device => device.Problem.TrimEnd('.')).Distinct())}.",
                    alike.First().Cure
                )),
        ];

    /// <summary>A sentence for each of the <see cref="Faults"/>.</summary>
    public IReadOnlyList<string> NotSafe => [.. Faults.Select(fault => fault.Sentence)];

    /// <summary>What is said of a rig whose every device obeyed.</summary>
    public static string Obeyed(string? rfLeftOn) =>
        rfLeftOn is null ? "The rig is safe." : $"The rig is stopped, apart from its RF. {rfLeftOn}";

    /// <summary>The whole account, for a person.</summary>
    /// <param name="told">A fault whose message comes just before, so that its cure is not given again.</param>
    public string Words(DeviceException? told = null)
    {
        if (Failures.Count == 0)
            return Obeyed(RfLeftOn);
        ILookup<bool, UnsafeDevice> explained = Failures.ToLookup(device =>
            told is not null && (device.Culprit == told.Device || (device.Cure is { } cure && cure == told.Cure))
        );
        string[] likewise = explained[true].Any()
            ? [$"{string.Join(", ", explained[true].Select(device => device.Name))} could not be made safe."]
            : [];
        return string.Join(
                ' ',
                [
                    Alarm,
                    .. likewise,
                    .. (this with { Failures = [.. explained[false]] }).NotSafe,
                    "Switch that part off by hand, or try `ratestbed stop`.",
                    RfLeftOn,
                ]
            )
            .TrimEnd();
    }
}
