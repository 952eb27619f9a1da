using System.Globalization;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// A folder with a Touchstone file for each state. The one number in which the files' names differ is the control
/// value.
/// </summary>
internal static partial class StateFolder
{
    private const string NameCure = "Name each file by its code or voltage, as in V0.5.s2p or state_12.s2p.";

    public static StateReading Read(NamedFiles files, string folder, IReadOnlyList<string> content, double? frequencyHz)
    {
        string[] names =
        [
            .. content
                .Where(name => Path.GetExtension(name).ToUpperInvariant() is ".S2P" or ".TS")
                .Where(name => !Path.GetFileName(name).StartsWith('.'))
                .Order(StringComparer.Ordinal),
        ];
        if (names.Length is < 2 or > StateReading.MaxStates)
        {
            throw Error(
                $"it has {names.Length} .s2p files. "
                    + "A state table is a folder with a two-port Touchstone file for each of 2 to "
                    + $"{StateReading.MaxStates} states."
            );
        }

        double[] controls = Controls([.. names.Select(name => Path.GetFileNameWithoutExtension(name))], Error);
        List<MeasuredState> states = [];
        foreach ((double control, string name) in controls.Zip(names).OrderBy(state => state.First))
        {
            TextFile file = files.File(name);
            IReadOnlyList<TransferSample> sweep = Touchstone.Read(file);
            states.Add(MeasuredState.At(control, sweep, frequencyHz, file.Error));
            frequencyHz ??= sweep[0].Hertz;
        }

        return new("folder of Touchstone files", "the number in each file's name", states)
        {
            FrequencyHz = frequencyHz,
        };

        InputException Error(string problemAndCure) => new($"{files.PathOf(folder)}: {problemAndCure}");
    }

    /// <summary>
    /// Codes as people write them: decimal, 0x1F, or a row of bits where all are that. Null for one that is none of
    /// these.
    /// </summary>
    public static double?[] Codes(IReadOnlyList<string> texts)
    {
        bool bits =
            texts.Count > 2
            && texts.All(text =>
                text.Length == texts[0].Length && text.Length < 31 && !text.AsSpan().ContainsAnyExcept('0', '1')
            );
        return
        [
            .. texts.Select(text =>
                bits ? int.Parse(text, NumberStyles.BinaryNumber, CultureInfo.InvariantCulture)
                : text is ['0', 'x' or 'X', .. string hex]
                && uint.TryParse(hex, NumberStyles.HexNumber, null, out uint code)
                    ? code
                : Numerals.Parse(text)
            ),
        ];
    }

    private static double[] Controls(string[] names, Func<string, InputException> error)
    {
        Match[][] numbers = [.. names.Select(name => Number().Matches(name).ToArray())];
        int usual = numbers.CountBy(found => found.Length).MaxBy(count => count.Value).Key;
        if (Array.FindIndex(numbers, found => found.Length != usual || usual == 0) is >= 0 and int odd)
        {
            throw error(
                $"the name {TextFile.Quote(names[odd])} does not give a state as the others do. "
                    + $"Move it away if it is none. {NameCure}"
            );
        }

        int[] varying =
        [
            .. Enumerable
                .Range(0, usual)
                .Where(place => numbers.Any(found => found[place].Value != numbers[0][place].Value)),
        ];
        if (varying is not [int at])
        {
            throw error(
                $"the files' names differ in {varying.Length} numbers, so they do not tell the states. {NameCure}"
            );
        }

        // A dash that every name has after a letter or a digit, as in state-3, joins words. Any other is a minus sign.
        bool joins = names
            .Zip(numbers)
            .All(pair =>
                pair.Second[at] is { Index: > 0, Value: ['-', ..] } found
                && char.IsLetterOrDigit(pair.First[found.Index - 1])
            );
        double?[] controls = Codes([
            .. numbers.Select(found => found[at].Value[(joins ? 1 : 0)..].Replace('p', '.').Replace('P', '.')),
        ]);
        IEnumerable<IGrouping<double?, string>> states = names
            .Zip(controls)
            .GroupBy(pair => pair.Second, pair => pair.First);
        if (states.FirstOrDefault(state => state.Key is null || state.Count() > 1) is { } clash)
        {
            throw error(
                $"{string.Join(" and ", clash.Take(2).Select(TextFile.Quote))} do not give a state of their "
                    + $"own. {NameCure}"
            );
        }
        return [.. controls.Select(control => control!.Value)];
    }

    [GeneratedRegex(@"0x[0-9a-f]+|[-−]?[0-9]+([.,p][0-9]+)?", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Number();
}
