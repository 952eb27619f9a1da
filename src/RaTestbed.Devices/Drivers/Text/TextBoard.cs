namespace RaTestbed.Devices;

/// <summary>
/// The board behind one link, shared by its rotators, shifters and attenuators. It cannot say that it was reset, and a
/// short reset looks like one lost reply. So after any loss its codes are sent again, and its rotators are checked.
/// </summary>
internal sealed class TextBoard(Dialogue dialogue)
{
    public const string SettingKind = "setting";

    private const int MostRepeats = 10;

    private readonly Dictionary<(object Part, int Channel), Request> codes = [];
    private int lostWhenSet;

    public Dialogue Dialogue => dialogue;

    /// <summary>The one part that checks on the board after a reading, so that this costs one round trip.</summary>
    public object? Watcher { get; private set; }

    public static TextBoard For(DriverContext context)
    {
        var dialogue = Dialogue.For(context, new LinkDefaults("text") { MayBeArduino = true }, defaultPauseMs: 10);
        return context.Host.Shared(dialogue.Link.Spec.Name, () => new TextBoard(dialogue));
    }

    public void Join(object part)
    {
        Watcher ??= part;
        codes.Clear();
        dialogue.Markers.Remove(SettingKind);
    }

    public void Set(string device, Request setting, CancellationToken cancellation)
    {
        dialogue.Ask(device, setting, cancellation);
        NoteSet(setting);
    }

    /// <summary>Repeating the latest setting changes nothing, which makes it a marker.</summary>
    public void NoteSet(Request setting)
    {
        if (setting.Fits is not null)
            dialogue.Markers[SettingKind] = setting;
    }

    public void SetCodes(
        string device,
        object part,
        IEnumerable<(int Channel, Request Setting)> settings,
        CancellationToken cancellation
    )
    {
        foreach ((int channel, Request setting) in settings)
        {
            // The link is let go after each, so that a stop gets in between.
            using Link.Held held = dialogue.Link.Hold(cancellation);
            codes.Remove((part, channel));
            Set(device, setting, cancellation);

            // A reset before the first code was taken has lost none.
            if (codes.Count == 0)
                lostWhenSet = dialogue.Lost;
            codes[(part, channel)] = setting;
        }

        RepeatCodesIfDoubtful(device, cancellation);
    }

    public void RepeatCodesIfDoubtful(string device, CancellationToken cancellation)
    {
        using Link.Held held = dialogue.Link.Hold(cancellation);
        for (int repeats = 0; lostWhenSet != dialogue.Lost && repeats < MostRepeats; repeats++)
        {
            int lost = dialogue.Lost;
            foreach (Request setting in codes.Values)
                Set(device, setting, cancellation);
            lostWhenSet = lost;
        }
    }

    /// <summary>A board that is deaf now may have been reset before the reading.</summary>
    public void Confirm(string device, CancellationToken cancellation)
    {
        using Link.Held held = dialogue.Link.Hold(cancellation);
        dialogue.CheckForReset(device, cancellation);
        int lost = codes.Count > 0 ? lostWhenSet : dialogue.Lost;
        if (dialogue.Markers.Values.FirstOrDefault() is { } ping)
            dialogue.Ask(device, ping, cancellation);
        dialogue.CheckForReset(device, cancellation);
        if (lost != dialogue.Lost)
        {
            throw new DeviceException(device, "a reply was lost just after the reading, so it may have been reset.")
            {
                StateLost = true,
            };
        }
    }
}
