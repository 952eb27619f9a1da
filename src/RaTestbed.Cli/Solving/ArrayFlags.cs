using System.CommandLine;
using RaTestbed.Core;
using RaTestbed.Files;

namespace RaTestbed.Cli;

/// <summary>The options that describe the array: a rig file, or flags that start from the paper's array.</summary>
internal static class ArrayFlags
{
    private const int PaperElements = 15;
    private const int MaxBits = 12;

    // The paper's spacing, and the step of common digital attenuators.
    private const double UsualSpacingWavelengths = 0.5;
    private const double UsualAttenuatorStepDb = 0.5;

    // More than any part has, so it catches a slip of the unit.
    private const double MostAttenuationDb = 200;

    private static readonly Option<string?> Rig = new("--rig")
    {
        Description =
            "Design for this rig file's array and codes, through its calibration if it has one. No device is opened.",
        HelpName = "FILE",
    };
    private static readonly Option<bool> IdealWeights = new("--ideal-weights")
    {
        Description = "With --rig: allow any weights, not only those that its codes can set.",
    };
    private static readonly Option<bool> Nominal = new("--nominal")
    {
        Description = "With --rig: design for the parts as the file describes them, without the calibration.",
    };
    private static readonly Option<int?> Elements = new("--elements")
    {
        Description = "The number of elements. [default: 15]",
        HelpName = "N",
    };
    private static readonly Option<double?> Spacing = NumberOptions.Number(
        "--spacing-wavelengths",
        "The distance between elements. [default: 0.5]"
    );
    private static readonly Option<string[]> Positions = NumberOptions.List(
        "--positions-wavelengths",
        "X,...",
        "Each element's place along the axis."
    );
    private static readonly Option<string?> Pattern = new("--pattern")
    {
        Description = "An element pattern, as `inspect` reads it. [default: 3GPP]",
        HelpName = "FILE",
    };
    private static readonly Option<string[]> Min = NumberOptions.List(
        "--min-deg",
        "DEG,...",
        "The lowest rotation, for all elements or each. [default: -102.77]"
    );
    private static readonly Option<string[]> Max = NumberOptions.List(
        "--max-deg",
        "DEG,...",
        "The highest rotation, for all elements or each. [default: 102.77]"
    );
    private static readonly Option<string[]> Step = NumberOptions.List(
        "--step-deg",
        "DEG,...",
        "Rotations are multiples of this, for all elements or each."
    );
    private static readonly Option<int?> PerRotator = new("--elements-per-rotator")
    {
        Description = "So many neighbours turn together.",
        HelpName = "N",
    };
    private static readonly Option<string[]> Failed = NumberOptions.List(
        "--failed",
        "N,...",
        "Elements that do not work, counted from 1."
    );
    private static readonly Option<int?> PhaseBits = new("--phase-bits")
    {
        Description = "Search the codes of such shifters. Alone, it means phase only.",
        HelpName = "N",
    };
    private static readonly Option<int?> AttenuatorBits = new("--attenuator-bits")
    {
        Description = "With --phase-bits: the bits of each attenuator.",
        HelpName = "N",
    };
    private static readonly Option<double?> AttenuatorStep = NumberOptions.Number(
        "--attenuator-step-db",
        "The attenuator's smallest step. [default: 0.5]",
        "dB"
    );

    public static Option[] All => [Rig, CommonOptions.Data, Nominal, IdealWeights, .. Describing];

    private static Option[] Describing =>
        [
            Elements,
            Spacing,
            Positions,
            Pattern,
            Min,
            Max,
            Step,
            PerRotator,
            Failed,
            PhaseBits,
            AttenuatorBits,
            AttenuatorStep,
        ];

    /// <summary>Gives the hardware for a number of elements, or for the number that the options imply.</summary>
    public static Func<int?, Hardware> Read(ParseResult parsed, Scheme scheme)
    {
        if (parsed.GetValue(Rig) is { } path)
        {
            if (Array.Find(Describing, option => parsed.GetResult(option) is { Implicit: false }) is { } idle)
            {
                throw new InputException(
                    $"{idle.Name} does not go with --rig, since the rig file describes the array. "
                        + "Give only one of them."
                );
            }

            // Isotropic elements are not the rig's, so its calibration says nothing of them.
            var rig = Hardware.OfRig(
                new() { RigFile = path, DataFolder = parsed.GetValue(CommonOptions.Data)! },
                parsed.GetValue(IdealWeights),
                nominal: parsed.GetValue(Nominal) || scheme == Scheme.Isotropic
            );
            return count =>
                (count ?? rig.Array.Elements.Count) == rig.Array.Elements.Count
                    ? rig
                    : throw new InputException($"The rig has {rig.Array.Elements.Count} elements, not {count}.");
        }

        if (parsed.GetValue(IdealWeights))
        {
            throw new InputException(
                "--ideal-weights goes with --rig. Without a rig, weights are ideal unless --phase-bits is given."
            );
        }
        List<string> warnings = [];
        Settling settling = new(warnings);
        ElementPattern pattern = parsed.GetValue(Pattern) is { } file
            ? PatternIn(file, settling)
            : ElementPattern.ThreeGpp;
        Channel? channel = ChannelOf(parsed);
        return count =>
        {
            ArrayModel array = ArrayOf(parsed, count ?? parsed.GetValue(Elements), pattern);
            IEnumerable<Notice> odd = Files.Spacing.Doubts(
                array.Elements.Select(element => element.PositionWavelengths),
                parsed.GetValue(Spacing) is null ? Positions.Name : Spacing.Name
            );
            Notice[] notices = [.. settling.Notices, .. odd];
            return new Hardware(array, channel is null ? null : [.. Enumerable.Repeat(channel, array.Elements.Count)])
            {
                Warnings = [.. warnings, .. notices.Select(notice => notice.Text)],
                Notices = notices,
            };
        };
    }

    private static ElementPattern PatternIn(string path, Settling settling)
    {
        byte[] bytes = TextFile.ReadBytes(path);
        try
        {
            return PatternReader.Settle(path, bytes, new() { RigKey = "pattern" }, settling);
        }
        catch (InputException problem)
        {
            throw new InputException(
                $"{problem.Message} Such keys go in a rig file: name the pattern in one, and give --rig.",
                problem
            );
        }
    }

    private static Channel? ChannelOf(ParseResult parsed)
    {
        int? phaseBits = parsed.GetValue(PhaseBits);
        int? attenuatorBits = parsed.GetValue(AttenuatorBits);
        double? stepDb = parsed.GetValue(AttenuatorStep);
        if (attenuatorBits is null && stepDb is not null)
            throw new InputException("--attenuator-step-db needs --attenuator-bits.");
        if (phaseBits is null)
        {
            return attenuatorBits is null
                ? null
                : throw new InputException(
                    "--attenuator-bits needs --phase-bits. Give 0 for an array without shifters."
                );
        }

        if (phaseBits is < 0 or > MaxBits || attenuatorBits is < 0 or > MaxBits)
            throw new InputException($"--phase-bits and --attenuator-bits must be from 0 to {MaxBits}.");
        stepDb ??= UsualAttenuatorStepDb;
        if (!(stepDb > 0 && stepDb * ((1 << (attenuatorBits ?? 0)) - 1) <= MostAttenuationDb))
        {
            throw new InputException(
                "--attenuator-step-db must be over 0, and the attenuator's whole range at most 200 dB."
            );
        }
        return Channel.Nominal(
            StateTable.Shifter(phaseBits.Value),
            StateTable.Attenuator(attenuatorBits ?? 0, stepDb.Value)
        );
    }

    private static ArrayModel ArrayOf(ParseResult parsed, int? wanted, ElementPattern pattern)
    {
        double[]? positions = Numbers(parsed, Positions);
        double[]? failed = Numbers(parsed, Failed);
        int count = wanted ?? positions?.Length ?? PaperElements;
        int perRotator = parsed.GetValue(PerRotator) ?? 1;
        SolveRules.CheckCount(count);
        double? spacing = parsed.GetValue(Spacing);
        if (positions is not null && (spacing is not null || positions.Length != count))
        {
            throw new InputException(
                $"{Positions.Name} takes one place for each of the {count} elements, and no {Spacing.Name} beside it."
            );
        }
        if (spacing <= 0 || perRotator < 1)
            throw new InputException($"{(spacing <= 0 ? Spacing.Name : PerRotator.Name)} must be over 0.");
        if (
            failed is not null
            && Array.Exists(failed, number => number < 1 || number > count || !double.IsInteger(number))
        )
        {
            throw new InputException($"--failed takes element numbers from 1 to {count}.");
        }
        double[]? min = OneOrEach(Min);
        double[]? max = OneOrEach(Max);
        double[]? step = OneOrEach(Step);
        var elements = new Element[count];
        for (int n = 0; n < count; n++)
        {
            var usual = new Element(positions?[n] ?? (n * (spacing ?? UsualSpacingWavelengths)), pattern);
            elements[n] = usual with
            {
                MinDeg = min?[n % min.Length] ?? usual.MinDeg,
                MaxDeg = max?[n % max.Length] ?? usual.MaxDeg,
                StepDeg = step?[n % step.Length] ?? 0,
                SharedRotator = perRotator > 1 ? n / perRotator : null,
                Failed = failed?.Contains(n + 1) == true,
            };
        }

        return new ArrayModel(elements);

        double[]? OneOrEach(Option<string[]> option)
        {
            double[]? values = Numbers(parsed, option);
            return values is null || values.Length == 1 || values.Length == count
                ? values
                : throw new InputException(
                    $"{option.Name} takes one angle, or one for each of the {count} elements, not {values.Length}."
                );
        }
    }

    private static double[]? Numbers(ParseResult parsed, Option<string[]> option) =>
        NumberOptions.Text(parsed, option) is not { } text ? null
        : option == Positions || option == Failed ? NumberText.ParseNumbers(text, option.Name)
        : NumberText.ParseAngles(text, option.Name);
}
