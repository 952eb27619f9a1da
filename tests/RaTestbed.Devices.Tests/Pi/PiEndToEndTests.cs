using RaTestbed.Core;
using RaTestbed.Routines;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.PiBench;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// The example rigs, wired as their comments say. Only pulses, pin edges and volts pass between the drivers and the
/// physics.
/// </summary>
public sealed class PiEndToEndTests : IDisposable
{
    private const int Data = 17;
    private const int Clock = 27;

    private readonly PiBench bench = new();

    private SimulatedPi Pi => bench.Pi;

    public void Dispose() => bench.Dispose();

    [Fact]
    public void The_servo_rig_calibrates_and_passes_a_run()
    {
        (Rig rig, SimulatedArray array) = Open("raspberry-pi.toml", turntableHomePin: 5);
        var pwm = new Pca9685Model();
        pwm.PulseChanged += (output, us) => array.Rotators[output].MoveTo((us!.Value - 1500) * 180 / 2000);
        Pi.I2c[0x40] = pwm;
        SerialChipModel.Maps010164Chain(Pi, new(Data, Clock, 22), 4, (n, code) => array.PhaseCodes[n] = code);
        foreach (int n in Enumerable.Range(0, 4))
            SerialChipModel.Pe43713(Pi, new(Data, Clock, 23), n, code => array.AttenuatorCodes[n] = code);

        CalibrateAndRun(rig, array, quietest: 127);
    }

    [Fact]
    public void The_stepper_rig_calibrates_and_passes_a_run()
    {
        (Rig rig, SimulatedArray array) = Open("raspberry-pi-steppers.toml", turntableHomePin: 8);
        Pi.Pins.Switch(26, () => true);
        foreach (int n in Enumerable.Range(0, 4))
        {
            var motor = new StepperModel(Pi, 9 + n, 13 + n, 4 + n, 3200)
            {
                EnablePin = 23,
                SwitchDeg = -95,
                ShaftDeg = 20 * n,
            };
            motor.Turned = array.Rotators[n].JumpTo;
            SerialChipModel.Pe44820(Pi, new(Data, Clock, 22), n, (code, _) => array.PhaseCodes[n] = code);
            SerialChipModel.Pe4302(Pi, new(Data, Clock, 18 + n), code => array.AttenuatorCodes[n] = code);
        }

        CalibrateAndRun(rig, array, quietest: 63);
    }

    private static void CalibrateAndRun(Rig rig, SimulatedArray array, int quietest)
    {
        Experiment Experiment() => new(rig, new NoJournal(), _ => { }, seed: 1, Token);
        rig.Connect(Token);

        CalibrationResult calibrated = Calibrator.Calibrate(Experiment(), new CalibrateOptions(), null);
        Assert.True(calibrated.Verdict == Verdict.Pass, string.Join(' ', calibrated.Reasons));
        RunResult run = BeamRun.Run(
            Experiment(),
            calibrated.Calibration!,
            new RunOptions(new Scene([60], [Sector.At(120)]))
        );

        Assert.True(run.Verdict == Verdict.Pass, string.Join(' ', run.Reasons));

        // These rig files give no isotropic level, so the gain is relative to the one that the run states.
        Assert.Equal(array.TrueGainDb(60) + array.IsotropicDbm, run.Directions[0].MeasuredDb + run.IsotropicDbm, 0.3);
        Assert.InRange(array.TrueGainDb(60), 12, 15);
        Assert.InRange(array.TrueGainDb(120), Units.NoPowerDb, -10);
        Assert.Equal(0, array.ReadingsWhileMoving);
        Assert.Empty(rig.MakeSafe());
        Assert.All(array.AttenuatorCodes, code => Assert.Equal(quietest, code));
    }

    private (Rig Rig, SimulatedArray Array) Open(string file, int turntableHomePin)
    {
        Rig rig = bench.LoadFile(Checkout.PathOf($"hil-configs/{file}"));
        Assert.Empty(rig.Host.Warnings);
        var array = new SimulatedArray(rig.Layout, new SimulationSettings { IsotropicDbm = -26 }, Pi.Time);
        _ = new StepperModel(Pi, 24, 25, turntableHomePin, 1600)
        {
            SwitchDeg = -380,
            Turned = shaftDeg => array.Probe.JumpTo(90 - (shaftDeg / 4)),
        };
        Pi.I2c[0x48] = new Ads1115Model(Pi, input => input == 0 ? Ad8318Model.Volts(array.ReadDbm()) : 0);
        return (rig, array);
    }

    private sealed class NoJournal : IJournal
    {
        public IReadOnlyList<Reading> Earlier => [];

        public void Append(Reading reading) { }
    }
}
