// Designs a beam, then sets and checks one on a rig, with no server: dotnet run --project docs/examples/csharp
// [RIG_FILE]
using RaTestbed.Core;
using RaTestbed.Lab;

Scene scene = new(SignalsDeg: [55, 60], Interferers: [Sector.At(20), Sector.At(160)], CapDb: -10);

// The optimizer alone, on the paper's array.
Design design = Solver.Solve(ArrayModel.Uniform(elements: 15), scene);
Console.WriteLine($"Design: {design.MinGainDb:F2} dB");

// Ctrl-C cancels the run, which leaves the rig safe.
using CancellationTokenSource interrupt = new();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = true;
    interrupt.Cancel();
};

// With no rig file this is the simulated rig, which is calibrated on first use. A real one needs testbed.Calibrate()
// once.
using Testbed testbed = Testbed.Open(rigFile: args.FirstOrDefault());
Outcome run = testbed.Run(scene, interrupt.Token);
Console.WriteLine($"{run.Id}: {(run.Passed ? "pass" : string.Join(' ', run.Reasons))}");
foreach (DirectionGain row in run.Directions)
{
    Console.WriteLine(
        $"{row.AngleDeg, 5} deg predicted {row.PredictedDb, 6:F2} dB, measured {row.MeasuredDb, 6:F2} dB"
    );
}
return run.Passed ? 0 : 1;
