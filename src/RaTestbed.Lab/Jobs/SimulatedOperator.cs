using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;
using RaTestbed.Simulation;

namespace RaTestbed.Lab;

/// <summary>
/// Does on a simulated array what a person is asked to do on a real one: connect the known antenna, then the array
/// again. Other requests go to the person, and a simulated rig does without one.
/// </summary>
internal sealed class SimulatedOperator(Action<string, CancellationToken>? askPerson) : IOperator
{
    /// <summary>Null leaves every request to the person.</summary>
    public SimulatedArray? Array { get; set; }

    public double? KnownAntennaDbi { get; set; }

    public void Ask(string request, CancellationToken cancellation)
    {
        if (Array is not null && KnownAntennaDbi is not null)
            Array.KnownAntennaDbi = request == Resumption.ConnectTheArray ? null : KnownAntennaDbi;
        else if (askPerson is not null)
            askPerson(request, cancellation);
        else if (Array is null)
            throw new InputException($"Nobody can be asked: \"{request}\" Run this from a terminal or the console.");
    }

    /// <summary>Readies the array for a job, whatever an interrupted one left connected.</summary>
    public void Prepare(double? knownAntennaDbi)
    {
        KnownAntennaDbi = knownAntennaDbi;
        Array?.KnownAntennaDbi = null;
    }
}
