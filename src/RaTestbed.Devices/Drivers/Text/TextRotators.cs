using System.Globalization;
using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>Motors that take an absolute angle, one command each, and may tell where they are.</summary>
internal sealed class TextRotators : TextPart, IRotators
{
    public const string PositionKind = "position";

    private const double JumpDeg = 1;

    /// <summary>
    /// A halt takes up to four replies, and the safe state allows 6 s. So a board that can be stopped at all gives one
    /// reply for every motor within this time.
    /// </summary>
    private static readonly TimeSpan RoundTime = TimeSpan.FromSeconds(1.5);

    private readonly Template move;
    private readonly Template? stop;
    private readonly Template? home;
    private readonly PositionQuery[]? positions;
    private readonly TimeSpan homingTime;
    private readonly double?[] known;
    private readonly StopPoint[] stopPoints;
    private readonly bool[] resting;
    private readonly bool[] unanswered;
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
        stopPoints = [.. Channels.Select(channel => StopPoint.Of(context, channel))];
        unanswered = new bool[context.Elements.Count];
        resting = new bool[context.Elements.Count];
    }

    public bool HasFeedback { get; }

    public double ResolutionDeg => move.StepOf("degrees") is > 0.05 and double step ? step : 0;

    bool IRotators.Homes => home is not null;

    bool IRotators.TellsMotion => false;

    protected override string Untried => "move";

    private IEnumerable<int> Channels => Enumerable.Range(0, Context.Elements.Count);

    public void Prepare(CancellationToken cancellation)
    {
        if (home is null)
            return;
        Array.ForEach(stopPoints, point => point.NoteTarget(null));

        // Homing is not repeated unasked, since the first may still be under way.
        foreach (Request request in ForAll(home))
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

        Array.ForEach(stopPoints, point => point.NoteArrival());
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
            stopPoints[channel].NotePosition(angle);
        }

        if (moved)
            Dialogue.CheckForReset(Context.Name, cancellation);
        Board.RepeatCodesIfDoubtful(Context.Name, cancellation);
        return [.. known.Select(angle => new AxisState(angle))];
    }

    void IRotators.NoteArrival(int motor) => stopPoints[motor].NoteArrival();

    public void Stop(CancellationToken cancellation)
    {
        Request[] stops = stop is null ? [] : ForAll(stop);
        using (Dialogue.HoldUrgently(stops, cancellation))
        {
            Array.Clear(resting);

            // The latest setting may be a move, which must not be repeated from now on.
            Dialogue.Markers.Remove(TextBoard.SettingKind);
            if (stops is [{ Fits: not null }, _, ..] && Dialogue.SendAhead(stops, cancellation))
                return;
            if (stop is null && positions is null)
            {
                Array.ForEach(stopPoints, point => point.ConfirmBlindRest(Context.Name));
                return;
            }
        }

        int count = stop is null ? stopPoints.Length : stops.Length;
        List<int> running = [.. Enumerable.Range(0, count).OrderBy(channel => unanswered[channel])];
        List<int> unplaced = [];
        if (count > 1)
            HaltInHaste(running, unplaced, cancellation);

        // Each round tries every motor that still runs, so one that fails for good keeps no other running.
        Dialogue.Link.RetryAfterOthers(Context.Name, () => HaltEach(running, unplaced, cancellation), cancellation);
        if (unplaced.Count > 0)
        {
            StopPoint.ConfirmRest(
                Context,
                [.. unplaced.Select<int, Func<double>>(channel => () => Position(channel, cancellation))],
                cancellation
            );
        }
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
        Array.ForEach(stopPoints, point => point.NoteConnected());
        if (positions is not null)
        {
            Position(0, cancellation);
            Dialogue.Markers[PositionKind] = positions[0].Query;
        }

        lostWhenSure = Dialogue.Lost;
    }

    private PositionQuery QueryFor(string query, Regex reply) =>
        new(
            new Request(query, PositionKind, reply.IsMatch)
            {
                Acknowledgement = Acknowledgement,
                Cure = "Check `position`, and describe its answer in `position_reply`.",
            },
            reply
        );

    private Request[] ForAll(Template template) =>
        [.. (NamesChannel(template) ? Channels : [0]).Select(channel => Setting(template, channel))];

    /// <summary>
    /// Halts the motors that answer promptly, and lets the board's other devices finish, before any silent motor is
    /// given its whole timeout.
    /// </summary>
    private void HaltInHaste(List<int> running, List<int> unplaced, CancellationToken cancellation)
    {
        var extra = TimeSpan.FromTicks(Math.Min(0, ((RoundTime / running.Count) - Dialogue.Link.Timeout).Ticks));
        Queue<int> waiting = new(running);
        bool hasFailed = false;
        while (waiting.TryDequeue(out int channel))
        {
            if (Halt(channel, extra, running, unplaced, cancellation) is not { } failure)
                continue;
            Context.Report($"{failure.Message}; the other motors are stopped first");

            // Stop commands have all gone out already. Otherwise the rest are called by turns, since the link may
            // take two timeouts to come back in step after each silence.
            if (!hasFailed)
                waiting = new(waiting.Where(next => stop is null && SeemsAlive(next)));
            hasFailed = true;
        }

        if (hasFailed)
            Dialogue.Link.AwaitIdle(cancellation);

        bool SeemsAlive(int channel) =>
            Dialogue.SeemsAnswered(positions![channel].Query with { Extra = extra }, cancellation);
    }

    private void HaltEach(List<int> running, List<int> unplaced, CancellationToken cancellation)
    {
        ReplyException[] failures =
        [
            .. running
                .ToArray()
                .Select(channel => Halt(channel, TimeSpan.Zero, running, unplaced, cancellation))
                .OfType<ReplyException>(),
        ];
        if (failures is [var first, ..])
            throw new ReplyException(string.Join("; ", failures.Select(one => one.Message).Distinct()), first.Cure);
    }

    /// <summary>
    /// One try to send a motor its stop or, without one, to where it is. Gives the failure, or takes the motor from
    /// the running ones. It joins the unplaced where its place is not known.
    /// </summary>
    private ReplyException? Halt(
        int channel,
        TimeSpan extra,
        List<int> running,
        List<int> unplaced,
        CancellationToken cancellation
    )
    {
        using Link.Held held = Dialogue.Link.Hold(cancellation);
        Request? marker = Dialogue.Markers.GetValueOrDefault(PositionKind);
        try
        {
            // The position of a motor that has failed may never come, and would keep the link out of step.
            if (positions is not null)
                Dialogue.Markers[PositionKind] = positions[channel].Query;
            double? angle = stop is null
                ? stopPoints[channel].Find(() => TryPosition(channel, extra, cancellation))
                : 0;
            if (angle is null)
            {
                unplaced.Add(channel);
            }
            else
            {
                Request halt = Setting(stop ?? move, channel, angle.Value);
                Dialogue.Exchange(Context.Name, halt with { Extra = extra }, cancellation);
                Board.NoteSet(halt);
            }

            running.Remove(channel);
            return null;
        }
        catch (ReplyException failure)
        {
            if (marker is null || marker == positions?[channel].Query)
                Dialogue.Markers.Remove(PositionKind);
            else
                Dialogue.Markers[PositionKind] = marker;
            return failure;
        }
    }

    private double Position(int channel, CancellationToken cancellation) =>
        Dialogue.Link.Retry(Context.Name, () => TryPosition(channel, TimeSpan.Zero, cancellation), cancellation);

    private double TryPosition(int channel, TimeSpan extra, CancellationToken cancellation)
    {
        (Request query, Regex reply) = positions![channel];
        unanswered[channel] = true;
        string line = Dialogue.Exchange(Context.Name, query with { Extra = extra }, cancellation);
        unanswered[channel] = false;
        return double.Parse(reply.Match(line).Groups["number"].Value, CultureInfo.InvariantCulture);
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
