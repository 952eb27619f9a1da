using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RaTestbed.Devices;

namespace RaTestbed.Files.Tests;

/// <summary>
/// Beside each rig in Released/ stands what `inspect --json` of version 0.1.0 (commit 2498dba) gave for it: in full,
/// and bare of the lines that are marked "default". A line's "or" is a value that matters, and "harmless" one that does
/// not.
/// </summary>
public sealed partial class ReleasedTraitTests
{
    private static readonly string[] Names = ["instruments", "board", "hobby", "pi"];

    /// <summary>Drivers that version 0.1.0 lacked, and so stored no traits for.</summary>
    private static readonly string[] LaterDrivers = ["nanovna"];

    public static TheoryData<string> Released => [.. Names];

    [Fact]
    public void The_rigs_cover_every_driver() =>
        Assert.All(DriverCatalog.All.ExceptBy(LaterDrivers, driver => driver.Name), driver =>
            Assert.Contains(Names, rig =>
                Resource($"{rig}.toml").Contains($"driver = \"{driver.Name}\"", StringComparison.Ordinal)
            )
        );

    [Theory]
    [MemberData(nameof(Released))]
    public void Stored_traits_fit_whether_or_not_defaults_were_or_are_written_out(string rig)
    {
        TraitSet full = Traits(Lines(rig));
        TraitSet bare = Traits(Lines(rig).Where(line => !line.Contains("# default", StringComparison.Ordinal)));

        Assert.Equal(full, bare);
        Assert.All(Stored(rig), stored => Assert.Null(full.ChangeSince(stored)));
        Assert.All(Stored(rig), stored => Assert.Null(bare.ChangeSince(stored)));
    }

    [Theory]
    [MemberData(nameof(Released))]
    public void Each_key_that_matters_voids_them_and_no_other_does(string rig)
    {
        string[] lines = Lines(rig);
        IReadOnlyDictionary<string, string>[] stored = Stored(rig);
        int[] marked = [.. Enumerable.Range(0, lines.Length).Where(i => Alternative().IsMatch(lines[i]))];
        Assert.NotEmpty(marked);
        foreach (int i in marked)
        {
            GroupCollection mark = Alternative().Match(lines[i]).Groups;
            TraitSet changed = Traits([.. lines[..i], $"{mark["key"]} = {mark["value"]}", .. lines[(i + 1)..]]);
            foreach (string? change in stored.Select(changed.ChangeSince))
            {
                Assert.True(change is null == (mark["kind"].Value == "harmless"), $"{lines[i]}: {change}");
            }
        }
    }

    [Fact]
    public void The_message_gives_the_default_that_was_in_force() =>
        Assert.Equal(
            "receiver.averages was 4 and is now 16",
            Traits([Resource("instruments.toml").Changed("averages = 4", "averages = 16")])
                .ChangeSince(Stored("instruments")[1])
        );

    [Fact]
    public void A_trait_that_only_one_version_records_voids_nothing()
    {
        TraitSet now = Traits(Lines("board"));

        Assert.Null(now.ChangeSince(new Dictionary<string, string>(now) { ["receiver.from_the_future"] = "1" }));
        Assert.Null(now.ChangeSince(now.Where(trait => trait.Key != "receiver.reference_v").ToDictionary()));
    }

    [Theory]
    [InlineData("[source]\ndriver = 'sim'")]
    [InlineData("isotropic_dbm = -30")]
    public void A_device_or_an_optional_key_that_comes_or_goes_is_a_change(string more)
    {
        string toml = "simulation.seed = 1\n" + Rigs.Wired;

        Assert.NotNull(Traits([toml, more]).ChangeSince(Traits([toml])));
        Assert.NotNull(Traits([toml]).ChangeSince(Traits([toml, more])));
    }

    [Theory]
    [MemberData(nameof(Released))]
    public void Devices_are_known_by_their_tables_whatever_they_are_called_now(string rig)
    {
        using LoadedRig loaded = Rigs.Load(Resource($"{rig}.toml"));
        string[] oldNames = JsonNode.Parse(Resource($"{rig}.json"))!["devices"].Deserialize<string[]>()!;
        var oldIdentities = oldNames.Index().ToDictionary(device => device.Item, device => $"unit {device.Index}");
        DeviceIdentity[] devices =
        [
            .. loaded.Parts.All.Select(
                (device, i) => new DeviceIdentity(device.Key, $"renamed {i}", $"unit {i}", $"{i}")
            ),
        ];
        IReadOnlyDictionary<string, string> oldTraits = Stored(rig)[0];
        IReadOnlyDictionary<string, string> newTraits = new DeviceIdentities(devices).AddedTo(loaded.Layout.Traits);

        Assert.Null(new DeviceIdentities(devices).ChangeSince(oldTraits, oldIdentities));
        Assert.Null(loaded.Layout.Traits.ChangeSince(newTraits));
        foreach ((int i, DeviceIdentity device) in devices.Index())
        {
            DeviceIdentities exchanged = new([device with { Description = "other", Fingerprint = "other" }]);
            Assert.Equal($"renamed {i} was unit {i} and is now other", exchanged.ChangeSince(oldTraits, oldIdentities));
            Assert.Equal($"renamed {i} was {i} and is now other", exchanged.ChangeSince(newTraits, oldIdentities));
            DeviceIdentities reworded = new([device with { Name = "reworded", Description = "reworded" }]);
            Assert.Null(reworded.ChangeSince(newTraits, oldIdentities));
        }
    }

    private static TraitSet Traits(IEnumerable<string> lines)
    {
        using LoadedRig loaded = Rigs.Load(string.Join('\n', lines));
        return loaded.Layout.Traits;
    }

    /// <summary>The released version's traits of the full and of the bare file, and this version's.</summary>
    private static IReadOnlyDictionary<string, string>[] Stored(string rig)
    {
        JsonNode released = JsonNode.Parse(Resource($"{rig}.json"))!;
        return
        [
            released["full"].Deserialize<Dictionary<string, string>>()!,
            released["bare"].Deserialize<Dictionary<string, string>>()!,
            Traits(Lines(rig)),
        ];
    }

    private static string[] Lines(string rig) => Resource($"{rig}.toml").ReplaceLineEndings("\n").Split('\n');

    private static string Resource(string name)
    {
        using StreamReader reader = new(typeof(ReleasedTraitTests).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    [GeneratedRegex(@"^(?<key>\w+) = .*#.* (?<kind>or|harmless) (?<value>.+)$")]
    private static partial Regex Alternative();
}
