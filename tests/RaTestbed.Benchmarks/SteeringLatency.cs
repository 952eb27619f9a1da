using System.Diagnostics;
using RaTestbed.Cli;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Lab;
using RaTestbed.Tests;

namespace RaTestbed.Benchmarks;

/// <summary>
/// `ratestbed steer` as a process of its own, on the built-in rig of 15 elements behind real drivers. A trial runs from
/// writing a line until the virtual shifters hold a beam toward it, by the simulator's true gain. The rotators turn all
/// the while.
/// </summary>
internal static class SteeringLatency
{
    private const double LimitMs = 20;
    private const int Directions = 200;

    /// <summary>Between the main lobe, of about 19 dB, and the highest side lobe, 13 dB under it.</summary>
    private const double OnTargetDb = 12;

    /// <param name="tool">The program to time, or null for the plain build beside this one.</param>
    /// <returns>Whether each median is within the limit.</returns>
    public static bool Run(string? tool)
    {
        using Scratch scratch = new();
        using LoadedRig builtIn = RigFile.Load((string?)null, new());
        using ServedRig devices = new(builtIn.Source, TimeProvider.System, pace: 100);
        File.WriteAllBytes(scratch.PathOf("rig.toml"), devices.Source.Toml);
        using (Testbed testbed = Testbed.Open(scratch.PathOf("rig.toml"), scratch.PathOf(Testbed.DefaultDataFolder)))
            testbed.Calibrate();
        foreach (Simulation.SimulatedAxis axis in devices.Array.Rotators)
            axis.SpeedDegPerS = 60;

        ProcessStartInfo start = new(
            Path.GetFullPath(tool ?? Path.Combine(AppContext.BaseDirectory, "ratestbed")),
            ["steer", "--rig", "rig.toml"]
        )
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using Process steer = Process.Start(start)!;
        steer.BeginOutputReadLine();
        try
        {
            // This one waits for the rig to connect.
            TimeMs(steer, devices.Array, 120, "");
            return Report("One signal", "") & Report("One signal and two interferers", " / 20,160");
        }
        finally
        {
            steer.StandardInput.Close();
            steer.WaitForExit();
        }

        bool Report(string what, string interferers)
        {
            Rng rng = new(1);
            List<double> timesMs = [];
            for (int trial = 0; trial < Directions; trial++)
            {
                // Each lies well outside the beam before it, and they come about as fast as a camera's frames.
                Thread.Sleep(20 + rng.Below(20));
                timesMs.Add(
                    TimeMs(steer, devices.Array, (trial % 2 == 0 ? 65 : 100) + rng.Uniform(0, 15), interferers)
                );
            }

            return new Trials(timesMs).Print(what).PercentileMs(0.5) <= LimitMs;
        }
    }

    private static double TimeMs(
        Process steer,
        Simulation.SimulatedArray array,
        double directionDeg,
        string interferers
    )
    {
        long start = Stopwatch.GetTimestamp();
        steer.StandardInput.WriteLine(Invariant($"{directionDeg:0.0}{interferers}"));
        while (!array.SourceOn || array.TrueGainDb(directionDeg) < OnTargetDb)
        {
            if (Stopwatch.GetElapsedTime(start) > TimeSpan.FromMinutes(1))
                throw new TimeoutException("The beam never came to the direction.");
            Thread.Sleep(1);
        }

        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }
}
