// Steers a beam with a lab's own detector and algorithm: dotnet run -- RIG_FILE DIRECTION_DEG [JOB_TO_RESUME]
using OwnLab;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;

if (args.Length is not (2 or 3) || !double.TryParse(args[1], out double directionDeg))
{
    Console.Error.WriteLine("Give a rig file, a direction in degrees and, to resume one, a job's id.");
    return 2;
}

// Ctrl-C interrupts the job, which leaves the rig safe.
using CancellationTokenSource interrupt = new();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = true;
    interrupt.Cancel();
};

try
{
    using Testbed testbed = new(
        new TestbedOptions
        {
            RigFile = args[0],
            Drivers = [OurDetector.Driver],
            Progress = now => Console.Error.Write($"\r{now.Readings} of {now.ExpectedReadings} readings"),
        }
    );
    PhaseAscent routine = new(directionDeg);
    Outcome outcome = args is [_, _, string id]
        ? testbed.Resume(id, routine, interrupt.Token)
        : testbed.Perform(routine, interrupt.Token);
    Console.WriteLine($"\n{outcome.Id}: {outcome.Verdict}, {outcome.Values["level_dbm"]:F2} dBm");
    Console.WriteLine($"Phase codes: {string.Join(' ', outcome.Beam!.PhaseCodes)}");
    return outcome.Passed ? 0 : 1;
}
catch (Exception failure) when (failure is InputException or DeviceException or OperationCanceledException)
{
    Console.Error.WriteLine($"\n{failure.Message}");
    return 2;
}
