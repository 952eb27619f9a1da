using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Files;

/// <summary>Reads one rig file from top to bottom.</summary>
internal sealed class RigReader(string path, byte[] toml, NamedFiles files)
{
    private readonly RigTable root = TomlTree.Parse(TextFile.Decode(path, toml));
    private readonly RigTraits traits = new();
    private SimulatedArray? simulatedArray;

    public LoadedRig Read(RigEnvironment environment, TimeProvider? simulatedTime)
    {
        RefuseNewer(root);

        // Every top-level key is asked for first, so that a misspelt table is named before its absence does harm.
        string name = root.Text("name") ?? Path.GetFileNameWithoutExtension(path);
        bool leadsToSimulator = root.Flag("simulated") == true;
        double? frequency = root.Number("frequency_hz");
        RigTable? array = root.Table("array");
        RigTable? links = root.Table("links");
        RigTable? simulation = root.Table("simulation");
        var devices = DeviceTables.Find(
            root,
            DriverCatalog.With(SimulatedDriver.For(() => simulatedArray!), environment.Drivers)
        );
        root.RefuseUnknownKeys();
        devices.RefuseMissing(root);
        if (array is null)
            throw root.Missing("[array]", "the table with the number of elements");
        double frequencyHz = frequency ?? throw root.Missing("frequency_hz", "the carrier, such as 2.4e9");
        if (frequencyHz is not (>= 1e5 and <= 1e13))
            throw root.Error("frequency_hz", "give the carrier in hertz, from 1e5 to 1e13. 2.4 GHz is 2.4e9.");
        traits.Add("frequency_hz", frequencyHz);

        bool isSimulated = devices.All.All(device => device.IsSimulated);
        if (isSimulated)
        {
            simulatedTime ??= environment.Time == TimeProvider.System ? new VirtualTime() : environment.Time;
            environment = environment with { Time = simulatedTime };
        }

        var host = new DriverHost(frequencyHz, Links(links), environment);
        try
        {
            if (TomlTree.EncodingWarning(root.File) is { } garbled)
                host.Warnings.Add(garbled);
            var imports = new RigImports(files, frequencyHz, host.Warnings);
            Element[] elements = ArrayReader.Read(array, frequencyHz, imports, traits);
            (RigLayout layout, RigParts parts) = Build(name, devices, elements, host, imports);
            SimulationSettings settings = Simulation(simulation, devices, elements.Length, imports);
            layout = layout with { Traits = traits.ToSet() };
            if (devices.All.Any(device => device.IsSimulated))
                simulatedArray = new SimulatedArray(layout, settings, environment.Time);
            if (simulatedArray is not null && !isSimulated)
            {
                host.Warnings.Add(
                    "this rig mixes real devices with the `sim` driver, "
                        + "which moves and measures nothing real. Do not publish its gains."
                );
            }

            host.Warnings.AddRange(imports.Notices.Select(notice => notice.Text));
            return new LoadedRig
            {
                Layout = layout,
                Parts = parts,
                Rig = new Rig(layout, parts, host),
                Simulation = settings,
                SimulatedArray = simulatedArray,
                IsSimulated = isSimulated,
                ReadingsAreSimulated = leadsToSimulator || simulatedArray is not null,
                Time = environment.Time,
                Links = UsedLinks(host, devices),
                Warnings = [.. host.Warnings.Distinct()],
                Notices = [.. imports.Notices.DistinctBy(notice => notice.Text)],
                Source = new RigSource(path, toml, files.Read),
            };
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }

    public static void RefuseNewer(RigTable root)
    {
        if (root.Whole("version", 1) is > RigFile.Version and int version)
        {
            throw root.Error(
                "version",
                $"this file has format {version}, and this program reads format {RigFile.Version}. Update ratestbed."
            );
        }
    }

    private static Dictionary<string, LinkSpec> Links(RigTable? links)
    {
        Dictionary<string, LinkSpec> found = new(StringComparer.OrdinalIgnoreCase);
        foreach (string name in links?.Keys ?? [])
        {
            RigTable table = links!.Table(name) ?? throw links.Error(name, "give a table, such as [links.board].");
            string address = table.Text("address")
                ?? throw table.Missing("address", "a serial port, or tcp://HOST:PORT");
            found.Add(name, new LinkSpec(name, address, table));
        }

        return found;
    }

    /// <summary>Drivers have read the keys of the links that they use, so only those can be checked.</summary>
    private static Dictionary<string, string> UsedLinks(DriverHost host, DeviceTables devices)
    {
        Dictionary<string, string> used = [];
        foreach (LinkSpec link in host.Links.Values)
        {
            if (
                devices.All.Any(device =>
                    link.Name.Equals(device.Table.Text("link"), StringComparison.OrdinalIgnoreCase)
                )
            )
            {
                ((RigTable)link.Settings).RefuseUnknownKeys();
                used.Add(link.Name, link.Address);
            }
            else
            {
                host.Warnings.Add(
                    $"no device uses the link {TextFile.Quote(link.Name)}. "
                        + "Name it in a device's `link` key, or remove it."
                );
            }
        }

        return used;
    }

    private (RigLayout Layout, RigParts Parts) Build(
        string name,
        DeviceTables devices,
        Element[] elements,
        DriverHost host,
        RigImports imports
    )
    {
        var motors = new MotorReader(host, traits);
        var codes = new CodeReader(host, imports, traits, elements.Length);
        RotatorBank[] rotators = [.. devices.Rotators.Select(device => motors.Rotators(device, elements))];
        CodeBank[] shifters = [.. devices.Shifters.Select(codes.Shifters)];
        CodeBank[] attenuators = [.. devices.Attenuators.Select(codes.Attenuators)];
        int[] bare = [.. Enumerable.Range(1, elements.Length).Where(number => codes.ShifterStates[number - 1] is null)];
        if (bare.Length > 0)
        {
            throw devices
                .Shifters[^1]
                .Table.Error(
                    "elements",
                    $"no phase shifter serves element {DeviceTable.Ranges(bare)}. Every element needs one."
                );
        }

        RotatorBank probe = motors.Probe(devices.Probe[0]);

        DeviceTable receiver = devices.Receiver[0];
        double? isotropicDbm = receiver.Table.Number("isotropic_dbm", -200, 60);
        double? isotropicUncertaintyDb = receiver.Table.Number("isotropic_uncertainty_db", 0, 10);
        TimeSpan? readingTime = receiver.Milliseconds("reading_time_ms");
        traits.AddOptional("receiver.isotropic_dbm", isotropicDbm);

        var parts = new RigParts(
            rotators,
            shifters,
            attenuators,
            probe,
            Instrument(receiver, receiver.Driver.Receiver!),
            devices.Source is [DeviceTable source] ? Instrument(source, source.Driver.Source!) : null
        )
        {
            LacksSource = devices.Source is [DeviceTable given]
                ? given.IsSimulated && !receiver.IsSimulated
                : devices.All.Any(device => !device.IsSimulated),
        };
        FrontEnd channels =
        [
            .. codes.ShifterStates.Zip(codes.AttenuatorStates, (shifter, attenuator) =>
                Channel.Nominal(shifter!, attenuator)
            ),
        ];
        var layout = new RigLayout(name, host.FrequencyHz, new ArrayModel(elements), channels)
        {
            ProbeMinDeg = probe.Mounts[0].MinDeg,
            ProbeMaxDeg = probe.Mounts[0].MaxDeg,
            IsotropicDbm = isotropicDbm,
            IsotropicUncertaintyDb = isotropicUncertaintyDb,
        };
        return (layout, parts with { CodeSettling = codes.Settling, ReadingTime = readingTime ?? parts.ReadingTime });

        Named<T> Instrument<T>(DeviceTable device, Func<DriverContext, T> build)
        {
            DriverContext context = device.Context(host);
            T driver = build(context);
            device.Finish(context, traits);
            return new(context.Name, driver);
        }
    }

    private SimulationSettings Simulation(RigTable? table, DeviceTables devices, int count, RigImports imports)
    {
        var settings = SimulationSettings.Read(
            table,
            count,
            key => imports.Patterns(table!, key, 1)?[0],
            key => imports.Tables(table!, key, 1, StateKind.Shifter)?[0]
        );
        table?.RefuseUnknownKeys();

        // Another seed is another rig. Faults and drift are what a calibration check must find out by itself.
        bool isUsed = table is not null || devices.All.Any(device => device.IsSimulated);
        traits.AddOptional("simulation.seed", isUsed ? (double)settings.Seed : null);
        traits.AddOptional("simulation.ideal", isUsed ? table?.Flag("ideal") == true : null);
        traits.AddOptional(
            "simulation.receiver",
            settings.Receiver == ReceiverKind.Power ? null : table!.Text("receiver")
        );

        return settings;
    }
}
