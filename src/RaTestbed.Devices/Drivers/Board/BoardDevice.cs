namespace RaTestbed.Devices;

/// <summary>One table's share of a board.</summary>
internal abstract class BoardDevice : IDevice
{
    protected BoardDevice(DriverContext context)
    {
        Name = context.Name;
        Board = Board.For(context);
        Board.Wiring.Devices.Add(this);
    }

    public string Name { get; }

    public Board Board { get; }

    string? IDevice.Fingerprint => $"{Board.Abilities.Name} {Board.Abilities.Firmware}";

    public virtual string Connect(CancellationToken cancellation) => Board.Connect(cancellation);

    /// <summary>A rig confirms all its devices together, so the board's first device asks for them all.</summary>
    public void Confirm(CancellationToken cancellation)
    {
        if (Board.Wiring.Devices[0] == this)
            Board.Ask(BoardCommand.Ping, [], cancellation);
    }

    public void Release() => Board.Release();

    /// <summary>
    /// What follows the board's name in an error, with the cure. Null where the board can do what the table asks.
    /// </summary>
    public abstract string? WhatIsLacking(BoardAbilities abilities);
}
