using System.Globalization;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Simulation;

/// <summary>A home-made board that understands just the commands that its rig file describes.</summary>
internal sealed partial class VirtualTextBoard : VirtualLineDevice
{
    private readonly List<KnownCommand> commands = [];
    private readonly List<SensedMotor> motors = [];
    private readonly VirtualLink link;

    public VirtualTextBoard(VirtualLink link)
        : base(link)
    {
        this.link = link;
        Baud = link.Settings.Whole("baud") ?? 115_200;
        foreach (VirtualJob job in link.Jobs)
        {
            if (job.Settings.Text("identify") is { } identify)
                commands.Add(new(new Regex($"^{Regex.Escape(Tidy(identify))}$"), _ => "RaTestbed virtual board"));
            if (job.Kind == "receiver")
            {
                Receiver = new VirtualTextReceiver(job.Settings, link.Array);
                continue;
            }

            for (int i = 0; i < job.Elements.Count; i++)
                Learn(job, i);
        }
    }

    public VirtualTextReceiver? Receiver { get; }

    /// <summary>What it prints when it has booted.</summary>
    public string? Banner { get; set; }

    public bool Echoes { get; set; }

    public MotorHabits Habits { get; set; } = new();

    public override void Tick() => motors.ForEach(motor => motor.Tick());

    public override void Boot()
    {
        if (Banner is not null)
            Send($"{Banner}\r\n");
    }

    public override void Reset()
    {
        Receiver?.Reset();
        foreach (VirtualJob job in link.Jobs.Where(job => job.Kind != "receiver"))
        {
            foreach (VirtualMotor motor in job.Motors)
                motor.Axis.JumpTo(Math.Clamp(0, motor.Mount.MinDeg, motor.Mount.MaxDeg));
            foreach (int element in job.Motors.Count == 0 ? job.Elements : [])
                CodesOf(job)[element] = 0;
        }
    }

    protected override void Obey(string command)
    {
        // A stop that names no channel is known to them all.
        string?[] answers =
        [
            .. commands.Select(known =>
                known.Pattern.Match(command) is { Success: true } match ? known.Act(match) : null
            ),
        ];
        string? answer = answers.FirstOrDefault(one => one is not null) ?? Receiver?.Answer(command);
        Refused += answer is null ? 1 : 0;
        string reply =
            (Echoes ? $"{command}\r\n" : "") + (answer is "" ? "" : $"{answer ?? "ERR unknown command or value"}\r\n");
        if (reply.Length > 0)
            Send(reply);
    }

    private static string Tidy(string template) => Ending().Replace(template.Trim(), "");

    private static double? ValueOf(Match match) =>
        match.Groups["hex"].Success ? Convert.ToInt32(match.Groups["hex"].Value, 16)
        : match.Groups["binary"].Success ? Convert.ToInt32(match.Groups["binary"].Value, 2)
        : NumberOf(match.Groups["value"].Value);

    private static string Print(double number, string format) =>
        format is ['X' or 'x' or 'B', ..]
            ? ((int)number).ToString(format, CultureInfo.InvariantCulture)
            : number.ToString(format, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\{\s*(\w+)\s*:?([^{}]*)\}")]
    private static partial Regex Place();

    [GeneratedRegex(@"(\s|\\r|\\n)+$")]
    private static partial Regex Ending();

    private int[] CodesOf(VirtualJob job) =>
        job.Kind == "attenuators" ? link.Array.AttenuatorCodes : link.Array.PhaseCodes;

    private void Learn(VirtualJob job, int i)
    {
        int element = job.Elements[i];
        int channel = job.Settings.Wholes("channels")?[i] ?? i;
        string ok = Tidy(job.Settings.Text("ok") ?? "").TrimEnd('*');
        if (job.Motors.Count == 0)
        {
            Channel parts = link.Array.Layout.Channels[element];
            StateTable states = job.Kind == "attenuators" ? parts.Attenuator : parts.Shifter;
            int? highest =
                job.Settings.Flag("inverted") == true
                    ? (1 << (job.Settings.Whole("bits") ?? int.Log2(states.Count))) - 1
                    : null;
            Add("set", match =>
            {
                double? control = highest is null ? ValueOf(match) : highest - ValueOf(match);
                int state = Enumerable
                    .Range(0, states.Count)
                    .FirstOrDefault(n => Math.Abs((states.Controls?[n] ?? n) - control ?? 1) < 1e-5, -1);
                return state < 0 ? null : Done(() => CodesOf(job)[element] = state);
            });
            return;
        }

        VirtualMotor motor = job.Motors[i];
        var sensed = new SensedMotor(motor, link.Array.Time, () => Habits);
        motors.Add(sensed);
        Add("move", match =>
            ValueOf(match) is { } angle && angle >= motor.LowestDeg - 1 && angle <= motor.HighestDeg + 1
                ? Done(() => sensed.MoveTo(angle))
                : null
        );
        Add("stop", _ => Done(sensed.Stop));
        Add("home", _ => Done(() => motor.Axis.JumpTo(motor.Mount.MinDeg)));
        Add("position", _ =>
            Place()
                .Replace(Tidy(job.Settings.Text("position_reply") ?? "{degrees}").Replace('*', 'x'), place =>
                    Own(place) ?? Print(sensed.Report(), place.Groups[2].Length > 0 ? place.Groups[2].Value : "0.00")
                )
        );

        string Done(Action act)
        {
            act();
            return ok;
        }

        string? Own(Match place) =>
            place.Groups[1].Value.ToLowerInvariant() switch
            {
                "element" => Print(element + 1, place.Groups[2].Value),
                "channel" => Print(channel, place.Groups[2].Value),
                _ => null,
            };

        void Add(string key, Func<Match, string?> act)
        {
            if (job.Settings.Text(key) is not { Length: > 0 } template)
                return;

            // Splitting gives text, name, format, text, name, format, ..., text.
            string[] texts = [.. Place().Split(Tidy(template)).Where((_, n) => n % 3 == 0).Select(Regex.Escape)];
            var places = Place()
                .Matches(template)
                .Select(place =>
                    Own(place)
                    ?? (place.Groups[1].Value, place.Groups[2].Value) switch
                    {
                        ("speed", _) => "[0-9.]+",
                        (_, ['X' or 'x', ..]) => "(?<hex>[0-9A-F]{1,7})",
                        (_, ['B', ..]) => "(?<binary>[01]{1,30})",
                        _ => "(?<value>-?[0-9.]+)",
                    }
                );
            commands.Add(
                new(
                    new Regex(
                        $"^{string.Concat(texts.Zip(places.Append(""), string.Concat))}$",
                        RegexOptions.IgnoreCase
                    ),
                    act
                )
            );
        }
    }

    private sealed record KnownCommand(Regex Pattern, Func<Match, string?> Act);
}
