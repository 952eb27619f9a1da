namespace RaTestbed.Devices;

/// <summary>Phase shifters or attenuators that take one command a channel.</summary>
internal sealed class TextCodes : TextPart, IPhaseShifters, IAttenuators
{
    private readonly Template set;

    public TextCodes(DriverContext context)
        : base(context)
    {
        set = ReadForChannel("set", "code")
            ?? throw context.Settings.Missing(
                "set",
                "the command that sets a channel, such as \"PHASE {element} {code}\""
            );
        context.DeclareTrait("set", context.Settings.Command("set"));
        double step = set.StepOf("code");
        foreach (double control in context.States.SelectMany(table => table.Controls ?? []))
        {
            if (Math.Abs(Math.IEEERemainder(control, step)) > 1e-6)
            {
                throw context.Settings.Error(
                    "set",
                    Invariant(
                        $"its format would round the table's value {control}. "
                            + $"Write plain {{code}}, or give more decimals."
                    )
                );
            }
        }
    }

    protected override string Untried => "set";

    public void SetCodes(IReadOnlyList<int?> codes, CancellationToken cancellation) =>
        Board.SetCodes(
            Context.Name,
            this,
            codes
                .Index()
                .Where(pair => pair.Item is not null)
                .Select(pair => (pair.Index, Setting(set, pair.Index, Control(pair.Index, pair.Item!.Value)))),
            cancellation
        );

    private double Control(int channel, int state)
    {
        double control = Context.States.ElementAtOrDefault(channel)?.Controls?[state] ?? state;
        return Context.InvertedBits == 0 ? control : (int)control ^ Context.InvertedBits;
    }
}
