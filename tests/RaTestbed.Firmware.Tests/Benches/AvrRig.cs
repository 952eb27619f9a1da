using System.Collections.Concurrent;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Simulation;

namespace RaTestbed.Firmware.Tests;

/// <summary>
/// A rig of hil-configs, built from AVR binaries and simulated physics. The parts on each pin are described here from
/// their data sheets and the file's comments. The controller sees only serial ports.
/// </summary>
internal sealed class AvrRig : IDisposable
{
    public const string Servos = "arduino-servos.toml";
    public const string Steppers = "steppers.toml";

    private const double ServoDegPerS = 400;
    private const double DeadBandUs = 0.75;
    private const double BeatMs = 150;

    private readonly Scratch scratch = new();
    private readonly VirtualTime clock = new();
    private readonly Lock catchingUp = new();
    private readonly Dictionary<string, AvrBoard> boards;
    private readonly Dictionary<AvrBoard, (byte[] Request, double SentAtMs)> lastRequests = [];
    private long caughtUpTo;

    /// <param name="file">Which rig.</param>
    /// <param name="edit">Changes the rig file, but not the hardware.</param>
    public AvrRig(string file, Func<string, string>? edit = null)
    {
        boards =
            file == Servos ? new() { ["uno"] = new("uno") } : new() { ["array"] = new("mega"), ["arm"] = new("uno") };
        Main = boards.Values.First();
        Arm = boards.Values.Last();

        // On a busy machine the simulator can be slow to answer, and a repeat would count as an incident.
        string text = File.ReadAllText(Checkout.PathOf($"hil-configs/{file}"))
            .Replace("\"/dev/ttyACM0\"", $"\"{Main.Port}\"\ntimeout_ms = 20000", StringComparison.Ordinal)
            .Replace("\"/dev/ttyACM1\"", $"\"{Arm.Port}\"\ntimeout_ms = 20000", StringComparison.Ordinal);
        using (LoadedRig built = RigFile.Load(RigSource.OfText(text), new()))
            Physics = new SimulatedArray(built.Layout, built.Simulation, Main);
        RigPath = scratch.Write(file, edit?.Invoke(text) ?? text);
        Environment = new()
        {
            Time = clock,
            Trace = OnTraffic,
            Report = Incidents.Enqueue,
        };

        Arm.DetectorMv = () => 1000 * Ad8318Model.Volts(Physics.ReadDbm());
        if (file == Servos)
            WireServoRig();
        else
            WireStepperRig();
    }

    public AvrBoard Main { get; }

    /// <summary>The board with the probe and the detector.</summary>
    public AvrBoard Arm { get; }

    public SimulatedArray Physics { get; }

    public string RigPath { get; }

    public string Folder => scratch.Folder;

    /// <summary>
    /// A wait on this clock takes no real time. The boards live through it before they get the next request.
    /// </summary>
    public RigEnvironment Environment { get; }

    public ConcurrentQueue<Incident> Incidents { get; } = new();

    public LoadedRig Load() => RigFile.Load(RigPath, Environment);

    public void Dispose()
    {
        foreach (AvrBoard board in boards.Values)
            board.Dispose();
        scratch.Dispose();
    }

    private void OnTraffic(string link, bool sending, ReadOnlyMemory<byte> bytes)
    {
        AvrBoard board = boards[link];
        if (!sending)
        {
            // What a request did to the pins must reach the physics before its reply reaches the controller.
            board.Run(0);
            return;
        }

        lock (catchingUp)
        {
            CatchUp();
            lastRequests[board] = (bytes.ToArray(), board.NowMs);
        }
    }

    /// <summary>
    /// The driver's heartbeat follows the wall clock, so in the time that is skipped a repeat of its last request
    /// stands in.
    /// </summary>
    private void CatchUp()
    {
        long now = clock.GetTimestamp();
        for (double owedMs = clock.GetElapsedTime(caughtUpTo, now).TotalMilliseconds; owedMs > 0; owedMs -= BeatMs)
        {
            foreach ((AvrBoard board, (byte[] request, double sentAtMs)) in lastRequests.ToArray())
            {
                if (board.NowMs - sentAtMs >= BeatMs)
                {
                    lastRequests[board] = (request, board.NowMs);
                    board.Feed(request);
                    board.Run(10);
                }

                board.Run(Math.Min(owedMs, BeatMs));
            }
        }

        caughtUpTo = now;
    }

    private void WireServoRig()
    {
        for (int n = 0; n < 4; n++)
            WireServo(n, Physics.Rotators[n], middleDeg: 0, travelDeg: 180);
        WireServo(4, Physics.Probe, middleDeg: 90, travelDeg: 270);

        // The PE4302 takes six bits, the highest first.
        WireChips(bits => bits & 63);
    }

    private void WireStepperRig()
    {
        for (int n = 0; n < 4; n++)
            WireStepper(Main, n, Physics.Rotators[n], 360.0 / 3200, startDeg: -70 + (30 * n), switchDeg: -95);
        WireStepper(Arm, 3, Physics.Probe, 360.0 / 1600 / 3, startDeg: 140, switchDeg: 185);

        // The PE43711 takes eight bits, the lowest first.
        WireChips(bits => Enumerable.Range(0, 8).Sum(place => ((bits >> (7 - place)) & 1) << place));
    }

    private void WireServo(int motor, SimulatedAxis axis, double middleDeg, double travelDeg)
    {
        double heldUs = 0;
        axis.SpeedDegPerS = ServoDegPerS;
        Main.OnEvent += seen =>
        {
            if (seen is not { Kind: "pulse", Values: [int pin, int cycles] } || pin != motor)
                return;
            double us = (double)cycles / AvrBoard.CyclesPerUs;
            if (Math.Abs(us - heldUs) > DeadBandUs)
                axis.MoveTo(middleDeg + (((heldUs = us) - 1500) * travelDeg / 2000));
        };
    }

    private static void WireStepper(
        AvrBoard board,
        int motor,
        SimulatedAxis axis,
        double stepDeg,
        double startDeg,
        double switchDeg
    )
    {
        long steps = (long)Math.Round((startDeg - switchDeg) / stepDeg);
        int side = switchDeg > startDeg ? 1 : -1;
        axis.JumpTo(switchDeg + (steps * stepDeg));
        board.Tell($"switch {motor} {side - steps} {(side > 0 ? 1 : 0)}");
        board.OnEvent += seen =>
        {
            if (seen is { Kind: "step", Values: [int pin, int direction] } && pin == motor)
                axis.JumpTo(switchDeg + ((steps += direction) * stepDeg));
        };
    }

    /// <summary>Both rigs have the MAPS-010164, which takes six bits, the highest first.</summary>
    private void WireChips(Func<int, int> attenuatorCode) =>
        Main.OnEvent += seen =>
        {
            for (int n = 0; seen.Kind == "latch" && n < 4; n++)
            {
                (Physics.PhaseCodes[n], Physics.AttenuatorCodes[n]) = (
                    seen.Values[n] & 63,
                    attenuatorCode(seen.Values[Main.Lanes + n])
                );
            }
        };
}
