using System.Collections.ObjectModel;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>
/// A routine of your own, which <see cref="Testbed.Perform"/> runs as a job: each reading is stored, limits are kept,
/// and the rig is made safe if anything goes wrong. To resume, it is run again from the start with the stored readings
/// played back. So what it reads next may depend only on its parameters, its earlier readings and
/// <see cref="RoutineContext.NextRandom"/>.
/// </summary>
/// <param name="name">What the store and the report call it.</param>
/// <param name="revision">Raise it with any change that could make it choose other settings.</param>
public abstract class Routine(string name, int revision)
{
    /// <summary>What it was asked to do. They are stored, and a job resumes only with the same.</summary>
    protected virtual IReadOnlyDictionary<string, string> Parameters => ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Takes the readings, and says what they show. Any exception ends the job, with the rig safe.</summary>
    protected abstract RoutineResult Run(RoutineContext rig);

    internal RoutineJob ToJob() =>
        string.IsNullOrWhiteSpace(name)
            ? throw new InputException("A routine needs a name.")
            : new(name, revision, Parameters.ToDictionary())
            {
                Code = experiment => RoutineContext.Run(experiment, Run),
            };
}
