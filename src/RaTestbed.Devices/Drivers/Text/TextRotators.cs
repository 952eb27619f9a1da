using System.Globalization;
using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>Motors that take an absolute angle, one command each, and may tell where they are.</summary>
internal sealed class TextRotators : TextPart, IRotators
{
    public const string PositionKind = "position";

    private const double JumpDeg = 1;

    private readonly Template move;
    private readonly Template? stop;
    private readonly Template? home;
    private readonly PositionQuery[]? positions;
    private readonly TimeSpan homingTime;
    private readonly double?[] known;
    private readonly double?[] firstKnown;
    private readonly StopPoint[] stopPoints;
    private readonly bool[] resting;
    private int lostWhenSure;
    private bool moved;

    public TextRotators(DriverContext context)
        : base(context)
    {
        ISettings settings = context.Settings;
        move = ReadForChannel("move", "degrees", "speed")
            ?? throw settings.Missing(
                "move",
                "the command that turns to an angle, such as \"ROT {element} {degrees}\""
            );
        if (move.Has("speed") && context.SpeedDegPerS is null)
            throw settings.Missing("speed_deg_per_s", "the speed that {speed} stands for");
        stop = Template.Read(settings, "stop", "element", "channel");
        home = Template.Read(settings, "home", "element", "channel");
        context.DeclareTrait("move", settings.Command("move"));
        context.Declare(
            Trait.Of("home", home is null ? null : settings.Command("home"), null) with
            {
                Spellings = home is null ? [""] : [],
            }
        );
        homingTime = TimeSpan.FromMilliseconds(settings.Whole("home_timeout_ms", 1, 600_000) ?? 60_000);
        if (home is not null && Setting(home, 0).Fits is null)
            throw settings.Missing("ok", "what the board answers when `home` has finished");
        Template reply = Template.Read(settings, "position_reply", "element", "channel", "degrees")
            ?? new(settings, "position_reply", "{degrees}", "degrees");
        if (!reply.Has("degrees"))
            throw settings.Error("position_reply", "it needs a place for the angle. Put {degrees} in it.");
        if (ReadForChannel("position", null) is { } position)
        {
            positions =
            [
                .. Channels.Select(channel =>
                    QueryFor(position.Fill(Values(channel)), reply.Matcher("degrees", Values(channel)))
                ),
            ];
        }

        HasFeedback = settings.Flag("feedback") ?? positions is not null;
        if (HasFeedback && positions is null)
            throw settings.Missing("position", "the query that reads the sensor, such as \"ROT? {element}\"");
        if (stop is null && positions is null)
        {
            context.Host.Warnings.Add(
                $"{context.Name}: a move that has begun cannot be stopped. Give `stop` or `position`."
            );
        }
        known = new double?[context.Elements.Count];
        firstKnown = new double?[context.Elements.Count];
        stopPoints = [.. Channels.Select(_ => new StopPoint())];
        resting = new bool[context.Elements.Count];
    }

    public bool HasFeedback { get; }

    public double ResolutionDeg => move.StepOf("degrees") is > 0.05 and double step ? step : 0;

    bool IRotators.Homes => home is not null;

    bool IRotators.TellsMotion => false;

    private IEnumerable<int> Channels => Enumerable.Range(0, Context.Elements.Count);

    public void Prepare(CancellationToken cancellation)
    {
        // Homing is not repeated unasked, since the first may still be under way.
        foreach (Request request in home is null ? [] : ForAll(home))
        {
            using Link.Held held = Dialogue.Link.Hold(cancellation);
            Dialogue.Markers.Remove(TextBoard.SettingKind);
            try
            {
                Dialogue.Exchange(Context.Name, request with { Extra = homingTime }, cancellation);
            }
            catch (ReplyException failure)
            {
                throw Dialogue.Link.Failed(Context.Name, failure);
            }

            lostWhenSure = Dialogue.Lost;
        }
    }

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        Dialogue.CheckForReset(Context.Name, cancellation);
        CheckHomeIsKept();
        moved = true;
        foreach (int channel in Channels.Where(channel => targetsDeg[channel] is not null))
        {
            using Link.Held held = Dialogue.Link.Hold(cancellation);
            resting[channel] = false;
            stopPoints[channel].NoteTarget(targetsDeg[channel]!.Value);
            Board.Set(Context.Name, Setting(move, channel, targetsDeg[channel]!.Value), cancellation);
        }

        Board.RepeatCodesIfDoubtful(Context.Name, cancellation);
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        if (positions is null)
            return new AxisState[known.Length];
        foreach (int channel in Channels)
        {
            double angle = Position(channel, cancellation);
            if (resting[channel] && lostWhenSure != Dialogue.Lost && Math.Abs(angle - known[channel]!.Value) > JumpDeg)
            {
                throw StateLost(
                    $"a reply was lost, and the rotator of element {Context.Elements[channel]} has moved by itself"
                );
            }
            known[channel] = angle;
            firstKnown[channel] ??= angle;
        }

        if (moved)
            Dialogue.CheckForReset(Context.Name, cancellation);
        Board.RepeatCodesIfDoubtful(Context.Name, cancellation);
        return [.. known.Select(angle => new AxisState(angle))];
    }

    public void Stop(CancellationToken cancellation)
    {
        Request[] stops = stop is null ? [] : ForAll(stop);
        using Link.Held held = Dialogue.HoldUrgently(stops, cancellation);
        Array.Clear(resting);

        // The latest setting may be a move, which must not be repeated from now on.
        Dialogue.Markers.Remove(TextBoard.SettingKind);
        int[] channels = [.. Enumerable.Range(0, stop is not null ? stops.Length : positions?.Length ?? 0)];

        // Each has one try before any is retried, so that a motor which fails keeps no other running.
        int[] running =
            channels.Length > 1 ? [.. channels.Where(channel => !TryHalt(channel, cancellation))] : channels;
        foreach (int channel in running)
            Halt(channel, request => Dialogue.Ask(Context.Name, request, cancellation));
    }

    public override void Confirm(CancellationToken cancellation)
    {
        base.Confirm(cancellation);
        CheckHomeIsKept();
        foreach (int channel in Channels)
            resting[channel] = known[channel] is not null;
        int lost = Dialogue.Lost;
        if (lost == lostWhenSure)
            return;
        if (positions is null)
            throw StateLost("a reply was lost, and its rotators cannot be asked where they are");
        Poll(cancellation);
        lostWhenSure = lost;
    }

    protected override void Greet(CancellationToken cancellation)
    {
        Array.Clear(resting);
        moved = false;
        if (positions is not null)
        {
            Position(0, cancellation);
            Dialogue.Markers[PositionKind] = positions[0].Query;
        }

        lostWhenSure = Dialogue.Lost;
    }

    private static PositionQuery QueryFor(string query, Regex reply) =>
        new(
            new Request(query, PositionKind, reply.IsMatch)
            {
                Cure = "Check `position`, and describe its answer in `position_reply`.",
            },
            reply
        );

    private Request[] ForAll(Template template) =>
        [.. (NamesChannel(template) ? Channels : [0]).Select(channel => Setting(template, channel))];

    private bool TryHalt(int channel, CancellationToken cancellation)
    {
        try
        {
            Halt(channel, request => Dialogue.Exchange(Context.Name, request, cancellation));
            return true;
        }
        catch (ReplyException failure)
        {
            Dialogue.Link.Report(Context.Name, $"{failure.Message}; asked again after the other motors");
            return false;
        }
    }

    /// <summary>Sends a motor its stop or, without one, sends it to where it is.</summary>
    private void Halt(int channel, Func<Request, string> ask)
    {
        Request halt = stop is not null
            ? Setting(stop, channel)
            : Setting(move, channel, stopPoints[channel].Find(() => Position(channel, ask), firstKnown[channel]));
        ask(halt);
        Board.NoteSet(halt);
    }

    private double Position(int channel, CancellationToken cancellation) =>
        Position(channel, query => Dialogue.Ask(Context.Name, query, cancellation));

    private double Position(int channel, Func<Request, string> ask)
    {
        (Request query, Regex reply) = positions![channel];
        return double.Parse(reply.Match(ask(query)).Groups["number"].Value, CultureInfo.InvariantCulture);
    }

    /// <summary>A board that counts steps from its home switch would, after a reset, count from a false zero.</summary>
    private void CheckHomeIsKept()
    {
        if (home is not null && lostWhenSure != Dialogue.Lost)
            throw StateLost("a reply was lost");
    }

    private DeviceException StateLost(string sign) =>
        new(Context.Name, $"{sign}, so the board may have been reset.") { StateLost = true };

    private sealed record PositionQuery(Request Query, Regex Reply);
}
