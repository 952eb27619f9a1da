using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Finds the control value in each file's name: the one number in which they differ, with its sign and unit.
/// </summary>
internal sealed partial class StateNames(
    string[] names,
    TableOptions options,
    Findings findings,
    Func<string, InputException> error
)
{
    private const string Cure = "Name each file by its code or voltage, as in V0.5.s2p or state_12.s2p.";

    public double[] Controls()
    {
        double?[] controls = ControlValues.Read(
            (options.ControlFormat == "decimal" ? null : HexDigits()) ?? Numbers(),
            null,
            options,
            findings
        );
        if (
            names
                .Zip(controls)
                .GroupBy(pair => pair.Second, pair => pair.First)
                .FirstOrDefault(state => state.Key is null || state.Count() > 1) is
            { } clash
        )
        {
            throw error(
                $"{string.Join(" and ", clash.Take(2).Select(TextFile.Quote))} do not give a state of their own. {Cure}"
            );
        }
        return [.. controls.Select(control => control!.Value + 0.0)];
    }

    private static bool IsMinus(string sign) => sign is ['-' or '−' or 'm' or 'M' or 'n' or 'N', ..];

    // A letter is a sign where it stands alone or follows V, as in bias_m1V or Vn2. 1V5 and 1p5 are 1.5.
    [GeneratedRegex(
        @"(?<sign>[-−+]|(minus|neg|plus|pos)_?|(?<![a-uw-z0-9])[mnp])?"
            + @"(?<number>0x[0-9a-f]+|0b[01]{2,}|[0-9]+(?<mark>v)[0-9]{1,2}(?![0-9])"
            + @"|[0-9]+([.,p][0-9]+)?)([ _]?(?<unit>m?v)(?![a-z0-9]))?",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Number();

    [GeneratedRegex(
        @"(v|volts?|voltage|bias|vc|vctl|vctrl|vtune)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex EndsInVoltage();

    [GeneratedRegex(@"^[ _]?(deg|°|db)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BeginsWithEffect();

    /// <summary>
    /// What differs between the names, where that is hexadecimal with a letter in it and no 0x. Otherwise null.
    /// </summary>
    private string[]? HexDigits()
    {
        int start = names.Min(name => name.AsSpan().CommonPrefixLength(names[0]));
        while (start > 0 && char.IsAsciiDigit(names[0][start - 1]))
            start--;
        int tail = 0;
        while (names.All(name => name.Length - tail > start + 1 && name[^(tail + 1)] == names[0][^(tail + 1)]))
            tail++;
        while (tail > 0 && char.IsAsciiDigit(names[0][^tail]))
            tail--;
        string[] middles = [.. names.Select(name => name[start..^tail])];
        bool isHex =
            middles.All(middle => middle.Length > 0 && middle.All(char.IsAsciiHexDigit))
            && middles.Any(middle => middle.Any(char.IsAsciiLetter))
            && !middles.All(middle => middle.StartsWith("0b", StringComparison.Ordinal));
        return !isHex ? null
            : names[0][..start].EndsWith("0x", StringComparison.OrdinalIgnoreCase)
                ? [.. middles.Select(middle => "0x" + middle)]
            : middles;
    }

    private string[] Numbers()
    {
        Match[][] numbers = [.. names.Select(name => Number().Matches(name).ToArray())];
        int usual = numbers.CountBy(found => found.Length).MaxBy(count => count.Value).Key;
        if (Array.FindIndex(numbers, found => found.Length != usual || usual == 0) is >= 0 and int odd)
        {
            throw error(
                $"the name {TextFile.Quote(names[odd])} does not give a state as the others do. "
                    + $"Move it away if it is none. {Cure}"
            );
        }
        int[] varying =
        [
            .. Enumerable
                .Range(0, usual)
                .Where(place => numbers.Any(found => found[place].Value != numbers[0][place].Value)),
        ];
        if (varying is not [int at])
            throw error($"the files' names differ in {varying.Length} numbers, so they do not tell the states. {Cure}");
        Match[] values = [.. numbers.Select(found => found[at])];

        string Rest(int i) => names[i].Remove(values[i].Index, values[i].Length).ToUpperInvariant();
        if (Enumerable.Range(0, names.Length).FirstOrDefault(i => Rest(i) != Rest(0)) is > 0 and int other)
        {
            findings.Warnings.Add(
                $"the names {TextFile.Quote(names[0])} and {TextFile.Quote(names[other])} differ in more than "
                    + "the number, and only that is read."
            );
        }
        if (BeginsWithEffect().IsMatch(names[0][(values[0].Index + values[0].Length)..]))
        {
            findings.Warnings.Add(
                $"the number in {TextFile.Quote(names[0])} is a phase or a loss,"
                    + " "
                    + "and the driver is sent it as it stands. If it takes codes, name the files by those."
            );
        }

        bool hasSigns = HasSigns(values);
        if (values.Any(value => hasSigns && value.Groups["sign"].Value is [not ('-' or '−'), ..] sign && IsMinus(sign)))
            findings.Changes.Add(new("ignored the letters that stand for a minus sign in the names", "control_sign"));
        if (values.Any(value => value.Groups["mark"].Success))
            findings.Changes.Add(new("read a name such as 1V5 as 1, and here it is 1.5", "control_format"));
        return
        [
            .. values.Select(value =>
                (hasSigns && IsMinus(value.Groups["sign"].Value) ? "-" : "")
                + value.Groups["number"].Value.ToLowerInvariant().Replace('p', '.').Replace('v', '.')
                + (
                    value.Groups["unit"].Success
                    && !ControlValues.AreBits([.. values.Select(each => each.Groups["number"].Value)])
                        ? value.Groups["unit"].Value
                        : ""
                )
            ),
        ];
    }

    /// <summary>A dash or a letter that every name has, as in state-3 or n3, may be no sign at all.</summary>
    private bool HasSigns(Match[] values)
    {
        string sign = values[0].Groups["sign"].Value;
        if (!IsMinus(sign) || sign.Length > 1 || values.Any(value => value.Groups["sign"].Value != sign))
            return true;
        if (options.ControlSign is { } said)
            return said == "minus";
        string before = names[0][..values[0].Index];
        if (!char.IsLetter(sign[0]) && !(before is [.., char last] && char.IsLetterOrDigit(last)))
            return true;
        bool isVoltage = values[0].Groups["unit"].Success || EndsInVoltage().IsMatch(before);
        if (isVoltage && !values.Any(value => Numerals.Parse(value.Groups["number"].Value) == 0))
        {
            findings.Questions.Add(
                $"the {TextFile.Quote(sign)} in {TextFile.Quote(names[0])} and all the others may be a minus "
                    + $"sign. Set {options.Name("control_sign")} to plus or minus."
            );
            findings.Fallbacks.Add(new("control_sign", "plus"));
        }

        return false;
    }
}
