using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>A new code for one element, or, where the element is -1, a new angle for one rotator.</summary>
internal readonly record struct Move(int Element, Code Code, int Rotator, double AngleDeg)
{
    /// <summary>Whether the effects of the two moves add.</summary>
    public bool IndependentOf(in Move other) =>
        Element < 0 || other.Element < 0 ? Rotator != other.Rotator : Element != other.Element;
}

/// <summary>
/// The codes and angles that a search is trying, and the field that they give in each direction, signals first.
/// </summary>
internal sealed class CodedBeam
{
    // A decibel of common attenuation counts as this much gain, so that of equal designs the loudest wins.
    private const double Loudness = 0.001;

    private readonly Complex[] steering;
    private readonly Complex[] responses;
    private readonly Func<int, int, double, Complex>? pattern;
    private readonly int[] rotatorOf;

    /// <param name="channels">Each element's shifter and attenuator.</param>
    /// <param name="rows">The elements' responses toward each direction, apart from any pattern.</param>
    /// <param name="capPowers">The cap of each of the last directions.</param>
    /// <param name="rotators">The angles that may be changed.</param>
    /// <param name="pattern">An element's pattern toward a direction at a rotation.</param>
    public CodedBeam(
        IReadOnlyList<Channel> channels,
        IReadOnlyList<Complex[]> rows,
        IReadOnlyList<double> capPowers,
        Rotator[] rotators,
        Func<int, int, double, Complex>? pattern = null
    )
    {
        var known = new Dictionary<Channel, CodeBook>();
        Books =
        [
            .. channels.Select(channel =>
                known.TryGetValue(channel, out CodeBook? book) ? book : known[channel] = new CodeBook(channel)
            ),
        ];
        Rotators = rotators;
        this.pattern = pattern;
        Signals = rows.Count - capPowers.Count;
        Limits = [.. capPowers.Select(Math.Sqrt)];
        steering = [.. Enumerable.Range(0, Books.Length).SelectMany(n => rows.Select(row => row[n]))];
        responses = [.. steering];
        Fields = new Complex[rows.Count];
        Codes = new Code[Books.Length];
        AnglesDeg = new double[rotators.Length];
        rotatorOf = new int[Books.Length];
        for (int r = 0; r < rotators.Length; r++)
            Array.ForEach(rotators[r].Members, n => rotatorOf[n] = r);
    }

    public CodeBook[] Books { get; }

    public Rotator[] Rotators { get; }

    public int Signals { get; }

    /// <summary>The root of each interferer's cap.</summary>
    public double[] Limits { get; }

    /// <summary>Call <see cref="Recount"/> after changing these or the angles by hand.</summary>
    public Code[] Codes { get; }

    public double[] AnglesDeg { get; }

    public Complex[] Fields { get; }

    /// <summary>The sum of the nominal powers. Gain is |field|^2 over this.</summary>
    public double Power { get; private set; }

    public double MinGain
    {
        get
        {
            double weakest = double.PositiveInfinity;
            for (int k = 0; k < Signals; k++)
                weakest = Math.Min(weakest, Units.Power(Fields[k]));
            return weakest / Power;
        }
    }

    /// <summary>The worst interferer's gain over its cap.</summary>
    public double Excess
    {
        get
        {
            double worst = 0;
            for (int l = 0; l < Limits.Length; l++)
                worst = Math.Max(worst, Units.Power(Fields[Signals + l]) / (Limits[l] * Limits[l] * Power));
            return worst;
        }
    }

    /// <summary>
    /// Any beam that meets the caps ranks above any that does not. Those rank by their excess, or by their gain once
    /// turned down.
    /// </summary>
    public double Rank(bool turnedDown) =>
        Excess > 1 ? -Excess / (turnedDown ? MinGain + Units.Tiny : 1) : MinGain * Math.Pow(Power, Loudness);

    public Move Setting(int element, Code code) => new(element, code, rotatorOf[element], 0);

    public Move Turning(int rotator, double byDeg) =>
        new(-1, default, rotator, Rotators[rotator].Nearest(AnglesDeg[rotator] + byDeg));

    /// <summary>Whether the element adds to no direction, so that it can only waste power.</summary>
    public bool IsDead(int element) =>
        !steering.AsSpan(element * Fields.Length, Fields.Length).ContainsAnyExcept(Complex.Zero);

    public void Recount()
    {
        for (int r = 0; r < Rotators.Length; r++)
            Turn(r);
        Array.Clear(Fields);
        Power = 1e-300;
        for (int n = 0; n < Books.Length; n++)
        {
            Complex transfer = Books[n].Transfer(Codes[n]);
            Power += Books[n].Power(Codes[n]);
            for (int d = 0; d < Fields.Length; d++)
                Fields[d] += transfer * responses[(n * Fields.Length) + d];
        }
    }

    /// <summary>Writes what a move would add to each field, and returns what it would add to the power.</summary>
    [MethodImpl(Kernels.Hot)]
    public double Effect(in Move move, Span<Complex> change)
    {
        if (move.Element >= 0)
        {
            CodeBook book = Books[move.Element];
            Code now = Codes[move.Element];
            Complex step = book.Transfer(move.Code) - book.Transfer(now);
            ReadOnlySpan<Complex> row = responses.AsSpan(move.Element * change.Length, change.Length);
            for (int d = 0; d < row.Length; d++)
                change[d] = step * row[d];
            return book.Power(move.Code) - book.Power(now);
        }

        change.Clear();
        foreach (int n in Rotators[move.Rotator].Members)
        {
            Complex transfer = Books[n].Transfer(Codes[n]);
            for (int d = 0, i = n * change.Length; d < change.Length; d++, i++)
                change[d] += transfer * ((steering[i] * pattern!(n, d, move.AngleDeg)) - responses[i]);
        }

        return 0;
    }

    public void Apply(in Move move)
    {
        Span<Complex> change = stackalloc Complex[Fields.Length];
        Power += Effect(move, change);
        Kernels.AddScaled(Kernels.Reals(Fields), 1, Kernels.Reals(change));
        if (move.Element >= 0)
        {
            Codes[move.Element] = move.Code;
            return;
        }

        AnglesDeg[move.Rotator] = move.AngleDeg;
        Turn(move.Rotator);
    }

    private void Turn(int rotator)
    {
        foreach (int n in Rotators[rotator].Members)
        {
            for (int d = 0, i = n * Fields.Length; d < Fields.Length; d++, i++)
                responses[i] = steering[i] * pattern!(n, d, AnglesDeg[rotator]);
        }
    }
}
