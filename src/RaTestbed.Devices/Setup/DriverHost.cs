namespace RaTestbed.Devices;

/// <summary>What the drivers of one rig share. It owns and disposes the links and buses that they make.</summary>
internal sealed class DriverHost(
    double frequencyHz,
    IReadOnlyDictionary<string, LinkSpec> links,
    RigEnvironment environment
) : IDisposable
{
    private readonly OrderedDictionary<(Type, string), object> shared = [];

    public double FrequencyHz { get; } = frequencyHz;

    public IReadOnlyDictionary<string, LinkSpec> Links { get; } = links;

    public RigEnvironment Environment { get; } = environment;

    /// <summary>
    /// Doubts that do not stop a rig from loading, such as a frequency outside a part's rated band. Each says its cure.
    /// </summary>
    public List<string> Warnings { get; } = [];

    /// <summary>
    /// The one <typeparamref name="T"/> of that name, such as the link or board that several drivers use.
    /// </summary>
    public T Shared<T>(string name, Func<T> create)
        where T : class
    {
        if (!shared.TryGetValue((typeof(T), name), out object? found))
            shared.Add((typeof(T), name), found = create());
        return (T)found;
    }

    public void Dispose()
    {
        foreach (IDisposable owned in shared.Values.OfType<IDisposable>().Reverse())
        {
            try
            {
                owned.Dispose();
            }
            catch (Exception failure)
            {
                // It may be an outside driver's, and the other links must still be closed.
                Environment.Report(new Incident(owned.GetType().Name, $"it could not be closed: {failure.Message}"));
            }
        }

        shared.Clear();
    }
}
