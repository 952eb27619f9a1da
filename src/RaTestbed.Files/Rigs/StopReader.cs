using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Files;

/// <summary>
/// Reads a rig file that has a fault, for a stop. Each device's table is judged by itself, by <see cref="StopRules"/>.
/// </summary>
internal sealed class StopReader
{
    /// <summary>For drivers that ask for a carrier where the file's cannot be read. A stop tunes nothing.</summary>
    private const double AnyFrequencyHz = 1e9;

    private static readonly string[] OtherKeys = ["name", "simulated", "simulation"];

    private readonly RigTable root;
    private readonly NamedFiles files;
    private readonly RigEnvironment environment;
    private readonly IReadOnlyList<Driver> drivers;
    private readonly Dictionary<string, LinkSpec> links = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> notUnderstood = [];
    private readonly double? frequencyHz;
    private readonly int? elements;

    private StopReader(string path, RigEnvironment environment)
    {
        this.environment = environment;
        root = TomlSalvage.Parse(TextFile.Decode(path, TextFile.ReadBytes(path, RigFile.MaxBytes)));
        files = NamedFiles.In(Path.GetDirectoryName(path) ?? "");
        drivers = DriverCatalog.With(SimulatedDriver.For(() => null!), environment.Drivers);
        frequencyHz = Quietly(() => root.Number("frequency_hz", 1e5, 1e13));
        elements = Quietly(() => root.Table("array") is { } array ? CountOf(array) : null);
    }

    /// <summary>It refuses no file.</summary>
    public static SalvagedRig Read(string path, RigEnvironment environment)
    {
        try
        {
            return new StopReader(path, environment).Read();
        }
        catch (InputException unreadable)
        {
            return SalvagedRig.None(unreadable.Message, environment);
        }
    }

    private static int? CountOf(RigTable array) =>
        array.Whole("elements", 1, RigLayout.MaxElements)
        ?? (array.Numbers("positions_wavelengths") ?? array.Numbers("positions_mm"))?.Count;

    /// <summary>
    /// Null for a fault that matters only to the devices that need the value, which are named for it.
    /// </summary>
    private static T? Quietly<T>(Func<T?> read)
    {
        try
        {
            return read();
        }
        catch (InputException)
        {
            return default;
        }
    }

    private SalvagedRig Read()
    {
        Naming(() => RigReader.RefuseNewer(root));
        ReadLinks();
        List<Candidate> candidates = [.. DeviceTables.Jobs.SelectMany(job => Candidates(job.Key))];
        NameTheRest(candidates);

        // A driver claims pins and lanes as it is built, so those that are told are built afresh, without the others.
        DriverHost host = NewHost();
        List<SafeStep> steps = [];
        Named<IReceiver>? receiver = null;
        foreach (Candidate candidate in candidates)
        {
            string? obstacle = candidate.Refusal ?? SharedBoard(candidate, candidates);
            if (obstacle is null && candidate.Device is { IsSimulated: false } device)
            {
                try
                {
                    Built built = Build(device, host);
                    steps.AddRange(built.Steps);
                    receiver ??= built.Receiver;
                }
                catch (InputException clash)
                {
                    obstacle = clash.Message;
                }
            }

            Account(candidate, obstacle);
        }

        bool hasSource = candidates.Exists(one => one is { Job: "source", Device: not { IsSimulated: true } });
        string? rfLeftOn = hasSource ? RigParts.OwnRfOf(receiver) : RigParts.RfWithoutSource(receiver);
        IEnumerable<LinkSpec> used = links.Values.Where(link =>
            notUnderstood.Count > 0 || candidates.Exists(one => one.Link == link.Settings)
        );
        return new(steps, [.. notUnderstood.Distinct()], rfLeftOn, [.. used.Select(link => link.Address)], host);
    }

    private void ReadLinks()
    {
        RigTable? all = Quietly(() => root.Table("links"));
        foreach (string name in all?.Keys ?? [])
        {
            if (Quietly(() => all!.Table(name)) is { } table && Quietly(() => table.Text("address")) is { } address)
                links.Add(name, new(name, address, table));
        }
    }

    private List<Candidate> Candidates(string job)
    {
        IReadOnlyList<RigTable> tables = [];
        Naming(() => tables = root.Tables(job));
        return [.. tables.Select((table, index) => Judge(job, table, index))];
    }

    /// <summary>Whatever else stands at the top of the file may be a device.</summary>
    private void NameTheRest(List<Candidate> candidates)
    {
        foreach (string key in OtherKeys)
            root.Pass(key);
        root.SetAsideUnknownKeys();
        notUnderstood.AddRange(
            root.Faults.Where(fault => fault.Key is not ("name" or "frequency_hz")).Select(fault => fault.Message)
        );

        // A heading that is missing leaves its keys in the table before it.
        IEnumerable<RigTable> others =
        [
            .. Quietly(() => root.Tables("array")) ?? [],
            .. Quietly(() => root.Tables("simulation")) ?? [],
            .. links.Values.Select(link => (RigTable)link.Settings),
        ];
        notUnderstood.AddRange(
            others
                .Where(table => table.Keys.Contains("driver", StringComparer.OrdinalIgnoreCase))
                .Select(table =>
                    table.Error("driver", "this is no device's table. Give the device its heading.").Message
                )
        );
        if (!candidates.Exists(one => one.Job == "receiver") || !candidates.Exists(one => one.Job == "probe"))
            notUnderstood.Add(root.File.Error("it lacks its [probe] or its [receiver], so it may lack more.").Message);
    }

    /// <summary>Builds a driver on trial, setting aside each key that it refuses until it takes the rest.</summary>
    private Candidate Judge(string job, RigTable table, int index)
    {
        RigTable? link = links.GetValueOrDefault(Quietly(() => table.Text("link")) ?? "")?.Settings as RigTable;
        Candidate candidate = new(job, table, link);
        for (bool mayLend = job == "source"; ; )
        {
            using DriverHost trial = NewHost();
            try
            {
                DeviceTable device = DeviceTables.Of(job, RigDevice.KeyOf(job, index), table, drivers);
                if (!device.IsSimulated)
                {
                    Build(device, trial);
                    table.SetAsideUnknownKeys();
                    link?.SetAsideUnknownKeys();
                }

                return StopRules.MayTell(job, candidate.Faults)
                    ? candidate with
                    {
                        Device = device,
                    }
                    : candidate with
                    {
                        Refusal = "",
                    };
            }
            catch (InputException fault)
            {
                if (table.SetAside(fault) || link?.SetAside(fault) == true)
                    continue;
                if (!mayLend || !LendPower(table, fault))
                    return candidate with { Refusal = fault.Message };
                mayLend = false;
            }
        }
    }

    /// <summary>A generator's driver insists on a level, which it sends only to switch the RF on.</summary>
    private static bool LendPower(RigTable table, InputException fault)
    {
        const string Key = "power_dbm";
        const double LowestDbm = -150;
        if (!table.Lacks(Key, fault))
            return false;
        table.Add(Key, 0, LowestDbm);
        if (table.Faults is [])
            table.Faults.Add(new(Key, fault.Message));
        return true;
    }

    /// <summary>
    /// A board is given the safe codes of all its attenuators together, so none of them may be in doubt.
    /// </summary>
    private string? SharedBoard(Candidate candidate, List<Candidate> all) =>
        candidate.Job == "attenuators"
        && candidate.Device?.Driver == BoardDriver.Driver
        && (
            root.Faults.Exists(fault => fault.Key is null or "attenuators")
            || all.Exists(other =>
                other is { Job: "attenuators", Refusal: not null } && (other.Link ?? candidate.Link) == candidate.Link
            )
        )
            ? "Its board may have other attenuators, whose codes are not known."
            : null;

    private void Account(Candidate candidate, string? obstacle)
    {
        // A shifter has no safe state. It is built only because a board is told of all its chips.
        if (candidate.Job == "phase_shifters" && !candidate.Table.Faults.Exists(fault => fault.Key == "driver"))
            return;
        string why = candidate.Faults.FirstOrDefault()?.Message ?? obstacle ?? "";
        if (obstacle is not null)
            notUnderstood.Add($"[{candidate.Job}] was not told: {why}");
        else if (why is not "")
            notUnderstood.Add($"[{candidate.Job}] was told as far as it is understood: {why}");
    }

    private Built Build(DeviceTable device, DriverHost host)
    {
        foreach (string key in StopRules.RigKeys(device.Job))
            device.Table.Pass(key);
        DriverContext context;
        switch (device.Job)
        {
            case "source":
                context = device.Context(host);
                return new([SafeStep.SwitchOff(new(context.Name, device.Driver.Source!(context)))]);
            case "receiver":
                context = device.Context(host);
                Named<IReceiver> receiver = new(context.Name, device.Driver.Receiver!(context));
                return new([.. RigParts.OutputsOf(receiver).Select(SafeStep.SwitchOff)], receiver);
            case "rotators" or "probe":
                IReadOnlyList<int[]>? motors = device.Job == "probe" ? null : device.Channels(Count(device));
                context = device.Context(host, motors);
                context.MotorLimits = Quietly(() => MotorReader.LimitsOf(device, motors)) ?? [];
                context.SpeedDegPerS =
                    device.Table.Number("speed_deg_per_s", 1e-3, 1e5)
                    * (device.Table.Numbers(MountKeys.GearRatio, 1e-3, 1e5)?.DefaultIfEmpty(1).Max() ?? 1);
                return new([SafeStep.Stop(context.Name, device.Driver.Rotators!(context))]);
            default:
                return BuildCodes(device, host);
        }
    }

    private Built BuildCodes(DeviceTable device, DriverHost host)
    {
        if (frequencyHz is null && device.Table.Keys.Contains("table", StringComparer.OrdinalIgnoreCase))
            throw root.Missing("frequency_hz", "the carrier, at which a table of states is read");
        CodeReader codes = new(host, new(files, host.FrequencyHz, host.Warnings), new(), Count(device));
        if (device.Job == "phase_shifters")
        {
            codes.Shifters(device);
            return new([]);
        }

        CodeBank bank = codes.Attenuators(device);
        return new([SafeStep.Mute(bank, n => Channel.Nominal(StateTable.Absent, codes.AttenuatorStates[n]))]);
    }

    private int Count(DeviceTable device) =>
        elements
        ?? (
            device.Table.Keys.Contains("elements", StringComparer.OrdinalIgnoreCase)
                ? RigLayout.MaxElements
                : throw root.File.Error("the number of elements cannot be read. Correct `elements` under [array].")
        );

    private DriverHost NewHost() => new(frequencyHz ?? AnyFrequencyHz, links, environment);

    private void Naming(Action read)
    {
        try
        {
            read();
        }
        catch (InputException fault)
        {
            notUnderstood.Add(fault.Message);
        }
    }

    /// <summary>A device's table. It has a device where that may be told, and otherwise a refusal.</summary>
    private sealed record Candidate(string Job, RigTable Table, RigTable? Link)
    {
        public DeviceTable? Device { get; init; }

        public string? Refusal { get; init; }

        public IEnumerable<KeyFault> Faults => [.. Table.Faults, .. Link?.Faults ?? []];
    }

    private sealed record Built(IReadOnlyList<SafeStep> Steps, Named<IReceiver>? Receiver = null);
}
