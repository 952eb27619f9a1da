using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>Reads the [[phase_shifters]] and [[attenuators]] tables.</summary>
internal sealed class CodeReader(DriverHost host, RigImports imports, RigTraits traits, int count)
{
    private const int MaxBits = 12;

    private readonly HashSet<int> withShifter = [];
    private readonly HashSet<int> withAttenuator = [];

    /// <summary>Each element's shifter. Null where it has none so far.</summary>
    public StateTable?[] ShifterStates { get; } = new StateTable?[count];

    public StateTable[] AttenuatorStates { get; } = [.. Enumerable.Repeat(StateTable.Absent, count)];

    /// <summary>The longest that any table asks for.</summary>
    public TimeSpan Settling { get; private set; }

    public CodeBank Shifters(DeviceTable device)
    {
        IReadOnlyList<int[]> channels = Channels(device);
        string? sign = device.Table.Choice("phase_sign", "delay", "advance");
        IReadOnlyList<StateTable>? states = Measured(device, channels.Count, StateKind.Shifter);
        if (states is null)
        {
            states =
            [
                .. Enumerable.Repeat(StateTable.Shifter(Bits(device), advances: sign == "advance"), channels.Count),
            ];
        }
        else if (sign == "delay")
        {
            states = [.. states.Select(Conjugate)];
        }

        return Build(device, channels, states, device.Driver.PhaseShifters!, withShifter, ShifterStates);
    }

    public CodeBank Attenuators(DeviceTable device)
    {
        IReadOnlyList<int[]> channels = Channels(device);
        IReadOnlyList<StateTable>? states = Measured(device, channels.Count, StateKind.Attenuator);
        if (states is null)
        {
            int bits = Bits(device);
            double stepDb = device.Table.Number("step_db", 1e-3, 60)
                ?? device.Driver.Part?.Invoke(device.Table)?.StepDb
                ?? throw device.Table.Missing("step_db", "the attenuation of code 1, such as 0.5");
            if (stepDb * ((1 << bits) - 1) > 200)
            {
                throw device.Table.Error(
                    "step_db",
                    $"with {bits} bits this comes to over 200 dB. Give the attenuation of code 1, such as 0.5."
                );
            }

            states = [.. Enumerable.Repeat(StateTable.Attenuator(bits, stepDb), channels.Count)];
        }

        return Build(device, channels, states, device.Driver.Attenuators!, withAttenuator, AttenuatorStates);
    }

    private static StateTable Conjugate(StateTable table) =>
        new([.. table.Transfers.Select(Complex.Conjugate)]) { Controls = table.Controls };

    private static int Bits(DeviceTable device) =>
        device.Table.Whole("bits", 1, MaxBits)
        ?? device.Driver.Part?.Invoke(device.Table)?.Bits
        ?? throw device.Table.Missing("bits", "the part's number of bits, unless `table` names its measured states");

    private IReadOnlyList<int[]> Channels(DeviceTable device)
    {
        IReadOnlyList<int[]> channels = device.Channels(count);
        return channels.All(channel => channel.Length == 1)
            ? channels
            : throw device.Table.Error(
                "elements",
                "only a rotator can serve several elements. Give a plain list, such as [1, 2, 3]."
            );
    }

    private IReadOnlyList<StateTable>? Measured(DeviceTable device, int channels, StateKind kind)
    {
        IReadOnlyList<StateTable>? states = imports.Tables(device.Table, "table", channels, kind);
        if (
            states is not null
            && device.Table.Whole("bits", 1, MaxBits) is { } bits
            && states.Any(table => table.Count > 1 << bits)
        )
        {
            throw device.Table.Error(
                "bits",
                $"the table has more states than {bits} bits can tell apart. Correct one of the two."
            );
        }
        return states;
    }

    private CodeBank Build(
        DeviceTable device,
        IReadOnlyList<int[]> channels,
        IReadOnlyList<StateTable> states,
        Func<DriverContext, ICodedChannels> build,
        HashSet<int> served,
        StateTable?[] ofElement
    )
    {
        if (device.Milliseconds("settle_ms") is { } settling && settling > Settling)
            Settling = settling;
        DriverContext context = device.Context(host, channels);
        context.States = states;
        context.InvertedBits = InvertedCodes.Read(device, states, device.Table.Whole("bits", 1, MaxBits));
        var bank = new CodeBank(context.Name, build(context), [.. channels.Select(channel => channel[0] - 1)]);
        device.Finish(context, traits, channels);
        device.Claim(channels, served);
        traits.Add($"{device.Key}.states", states);
        traits.AddOptional($"{device.Key}.{InvertedCodes.Key}", context.InvertedBits == 0 ? null : true);
        foreach ((int n, StateTable table) in bank.Elements.Zip(states))
            ofElement[n] = table;
        return bank;
    }
}
