using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;
using RaTestbed.Simulation;

namespace RaTestbed.Lab;

/// <summary>
/// Does on a simulated array what a person is asked to do on a real one: connect the known antenna, then the array
/// again.
/// </summary>
internal sealed class SimulatedOperator(IOperator? person) : IOperator
{
    /// <summary>Null leaves every request to the person.</summary>
    public SimulatedArray? Array { get; set; }

    public double? KnownAntennaDbi { get; set; }

    public void Ask(string request, CancellationToken cancellation)
    {
        if (Array is not null)
            Array.KnownAntennaDbi = request == Resumption.ConnectTheArray ? null : KnownAntennaDbi;
        else if (person is not null)
            person.Ask(request, cancellation);
        else
            throw new InputException($"Nobody can be asked: \"{request}\" Run this from a terminal or the console.");
    }

    /// <summary>Readies the array for a job, whatever an interrupted one left connected.</summary>
    public void Prepare(double? knownAntennaDbi)
    {
        KnownAntennaDbi = knownAntennaDbi;
        Array?.KnownAntennaDbi = null;
    }
}
