using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>All that a driver is built from.</summary>
public sealed class DriverContext
{
    private readonly List<Trait> traits = [];
    private bool built;

    internal DriverContext(string name, ISettings settings, IReadOnlyList<int> elements, DriverHost host)
    {
        Name = name;
        Settings = settings;
        Elements = elements;
        Host = host;
    }

    /// <summary>How messages name the device, such as "rotators 1-8 (text)". The wording may change.</summary>
    public string Name { get; }

    /// <summary>Its table in the rig file.</summary>
    public ISettings Settings { get; }

    /// <summary>
    /// The user's number, from 1, of the element on each of its channels. [1] for a probe, receiver or source.
    /// </summary>
    public IReadOnlyList<int> Elements { get; }

    /// <summary>True for the [probe] table, whose one motor moves the probe or turns the whole array.</summary>
    public bool IsProbe { get; internal init; }

    /// <summary>The rig's carrier.</summary>
    public double FrequencyHz => Host.FrequencyHz;

    /// <summary>For rotators, the motor speed that the rig file asks for, if any.</summary>
    public double? SpeedDegPerS { get; internal set; }

    /// <summary>
    /// For rotators, the rig's limits on each channel, as motor angles. Empty where they are not known.
    /// </summary>
    internal IReadOnlyList<MotorRange> MotorLimits { get; set; } = [];

    /// <summary>For a shifter or attenuator, the states of each channel as the rig file gives them.</summary>
    internal IReadOnlyList<StateTable> States { get; set; } = [];

    /// <summary>
    /// The bits of each code that are flipped on their way to a part that counts backward. Zero for none.
    /// </summary>
    internal int InvertedBits { get; set; }

    internal DriverHost Host { get; }

    /// <summary>
    /// Says that a setting changes the signal, so that another value voids a calibration. One that was stored before
    /// the driver said so stays usable.
    /// </summary>
    /// <param name="key">The setting's key, which must never change.</param>
    /// <param name="value">The value in force: a text, a number, a flag, a list of these, or null for none.</param>
    public void DeclareTrait(string key, object? value) => Declare(Trait.Of(key, value));

    /// <summary>
    /// Says that an optional setting changes the signal, so that another value voids a calibration. One that was stored
    /// before the driver said so is taken to have been made with <paramref name="earlier"/>.
    /// </summary>
    /// <param name="key">The setting's key, which must never change.</param>
    /// <param name="value">The value in force: a text, a number, a flag, a list of these, or null for none.</param>
    /// <param name="earlier">
    /// What was in force before the trait was recorded: as a rule, the key's first default.
    /// </param>
    public void DeclareTrait(string key, object? value, object? earlier) => Declare(Trait.Of(key, value, earlier));

    /// <summary>
    /// The one <typeparamref name="T"/> of that name in this rig, for an instrument that serves several tables, such as
    /// both receiver and source. If it is disposable, the rig disposes it.
    /// </summary>
    public T Share<T>(string name, Func<T> create)
        where T : class => Host.Shared(name, create);

    /// <summary>Tells the user of a fault that was dealt with, such as a retry. It is stored with the job.</summary>
    public void Report(string incident) => Host.Environment.Report(new Incident(Name, incident));

    /// <summary>The value in force of an optional key, which is declared as a trait.</summary>
    internal T Tracked<T>(string key, T? given, T usual)
        where T : struct
    {
        DeclareTrait(key, given ?? usual, usual);
        return given ?? usual;
    }

    internal void Declare(Trait trait)
    {
        if (built)
            throw new InvalidOperationException("Declare every trait while the driver is being built.");
        traits.Add(trait);
    }

    /// <summary>Ends the building, and gives the traits that were declared.</summary>
    internal IReadOnlyList<Trait> Finish()
    {
        built = true;
        return traits;
    }

    /// <summary>The link that the table's `link` key names.</summary>
    internal LinkSpec NamedLink()
    {
        string name = Settings.Text("link") ?? throw Settings.Missing("link", "the name of a [links.NAME] table");
        return Host.Links.GetValueOrDefault(name)
            ?? throw Settings.Error(
                "link",
                $"there is no [links.{name}] table. Add it, or name one of: {string.Join(", ", Host.Links.Keys)}."
            );
    }
}

/// <summary>
/// A [links.NAME] table. Whoever opens the link reads its other keys, while the driver is being built.
/// </summary>
internal sealed record LinkSpec(string Name, string Address, ISettings Settings);
