namespace RaTestbed.Devices;

/// <summary>
/// What a rig file puts on one board. Tables add to it as they are read, and the board is told it all at each
/// connection.
/// </summary>
internal sealed class BoardWiring
{
    /// <summary>The most motors and lanes that the protocol can name.</summary>
    public const int MaxMotors = 16,
        MaxLanes = 12;

    private readonly Dictionary<(string Kind, int Channel), string> users = [];
    private readonly List<BoardSetup> motorSetups = [];
    private readonly int[] wordBits = new int[2];
    private readonly List<int> safeWords = [];

    public List<BoardDevice> Devices { get; } = [];

    public IEnumerable<BoardSetup> Setups => [new(BoardCommand.SetupWords, WordSetup), .. motorSetups];

    public byte[] WordSetup => [(byte)wordBits[0], (byte)wordBits[1], .. safeWords.SelectMany(BoardFields.U16)];

    /// <summary>
    /// Reads `channels`, which count from 1 and by default follow the table's elements in order. Returns them from 0.
    /// </summary>
    public int[] Claim(DriverContext context, string kind, int most)
    {
        ISettings settings = context.Settings;
        if (context.Elements.Count > most)
        {
            throw settings.Error(
                "elements",
                $"no board has {context.Elements.Count} {kind}s. Give each board a table with its `elements`."
            );
        }
        IReadOnlyList<int> channels = PerChannel.Each(
            context,
            "channels",
            settings.Wholes("channels", 1, most) ?? [.. Enumerable.Range(1, context.Elements.Count)],
            ""
        );
        foreach (int channel in channels)
        {
            if (!users.TryAdd((kind, channel), context.Name))
            {
                throw settings.Error(
                    "channels",
                    $"{kind} {channel} of this board is taken by {users[(kind, channel)]}. Name a free one."
                );
            }
        }

        context.DeclareTrait("channels", channels, Enumerable.Range(1, context.Elements.Count));
        return [.. channels.Select(channel => channel - 1)];
    }

    public void AddMotor(BoardCommand command, byte[] payload) => motorSetups.Add(new(command, payload));

    public void AddWords(DriverContext context, int bus, int bits)
    {
        if (wordBits[bus] != 0 && wordBits[bus] != bits)
        {
            throw context.Settings.Error(
                "part",
                $"its word has {bits} bits, and shares a clock with chips that take {wordBits[bus]}. "
                    + "Put these chips on another board."
            );
        }

        wordBits[bus] = bits;
    }

    public void SetSafeWord(int lane, int word)
    {
        while (safeWords.Count <= lane)
            safeWords.Add(0);
        safeWords[lane] = word;
    }

    public void CheckAgainst(BoardAbilities abilities)
    {
        foreach (BoardDevice device in Devices)
        {
            if (device.WhatIsLacking(abilities) is { } lack)
                throw new DeviceException(device.Name, $"the {abilities.Name} {lack}");
        }
    }
}

/// <summary>One request that tells a board of its wiring.</summary>
internal sealed record BoardSetup(BoardCommand Command, byte[] Payload);
