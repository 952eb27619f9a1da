using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Lab.Tests;

public sealed class ShapeTests
{
    private static readonly ObjectShape<Sample> SampleShape = new(members =>
    {
        members.ShownOnly("twice", sample => 2 * sample.Level, Number);
        return new(
            members.Required("level", sample => sample.Level, Number),
            members.StoredOnly("count", sample => sample.Count, Integer),
            members.Added("spread", sample => sample.Spread, Number),
            members.Added("note", sample => sample.Note, PlainText)
        );
    });

    [Fact]
    public void The_store_and_users_each_get_their_own_keys_and_numbers()
    {
        Sample sample = new(1.5, 7, double.PositiveInfinity, "x");
        Assert.Equal("""{"level":1.5,"count":7,"spread":"Infinity","note":"x"}""", SampleShape.ToStored(sample));
        Assert.Equal(
            """{"twice":3,"level":1.5,"spread":null,"note":"x"}""",
            SampleShape.ToDocument(sample)!.ToJsonString()
        );
    }

    [Fact]
    public void What_an_earlier_version_did_not_store_reads_as_not_measured() =>
        Assert.Equal(new(2, 7, null, null), SampleShape.FromStored("""{"level":2,"count":7}"""));

    [Theory]
    [InlineData("""{"count":7}""")]
    [InlineData("""{"level":null,"count":7}""")]
    [InlineData("""{"level":"2","count":7}""")]
    [InlineData("""{"level":2,"count":7.5}""")]
    [InlineData("""{"level":2,"count":7,"spread":[]}""")]
    [InlineData("[]")]
    public void What_does_not_fit_is_refused(string stored) =>
        Assert.Throws<FormatException>(() => SampleShape.FromStored(stored));

    [Fact]
    public void Any_number_comes_back_bit_for_bit()
    {
        Rng rng = new(4);
        double[] numbers =
        [
            -0.0,
            double.Epsilon,
            double.NaN,
            double.NegativeInfinity,
            .. Enumerable.Range(0, 500).Select(_ => rng.Normal() * Math.Pow(10, rng.Uniform(-300, 300))),
        ];
        Assert.Equal(
            numbers.Select(BitConverter.DoubleToInt64Bits),
            Number.List().FromStored(Number.List().ToStored(numbers)).Select(BitConverter.DoubleToInt64Bits)
        );
    }

    [Theory]
    [InlineData(CalibrationParts.All, "\"all\"")]
    [InlineData(CalibrationParts.Channels | CalibrationParts.Patterns, "\"channels, patterns\"")]
    [InlineData((CalibrationParts)0, "0")]
    public void The_parts_of_a_calibration_are_stored_as_first_released(CalibrationParts parts, string json)
    {
        CalibrationJob job = new(new CalibrateOptions(parts, 9.5));
        string stored = $$$"""{"calibrate":{"parts":{{{json}}},"known_antenna_dbi":9.5}}""";
        Assert.Equal(job, job.Kind.Options.FromStored(stored));
        Assert.Equal(job, job.Kind.Options.FromStored(job.Kind.Options.ToStored(job)));
    }

    /// <summary>It fails where a record has gained a member, and its shape has not.</summary>
    [Fact]
    public void Nothing_that_a_routine_finds_is_lost_in_the_store()
    {
        using Chamber chamber = new();
        using Testbed testbed = chamber.Open();
        testbed.Connect(TestContext.Current.CancellationToken);
        Calibration? calibration = null;
        foreach (
            Job job in new Job[]
            {
                new CalibrationJob(new CalibrateOptions()),
                new CheckJob(),
                Chamber.Run,
                Chamber.Sweep,
                PatternsJob.Of([10], 60, 120, 30),
            }
        )
        {
            Experiment experiment = new(
                testbed.Loaded.Rig,
                new Unrecorded(),
                _ => { },
                1,
                TestContext.Current.CancellationToken
            );
            JobResult found = job.Run(experiment, calibration, new History(chamber.Store, testbed.Layout));
            calibration ??= found.Calibration;
            Assert.Equivalent(
                found.Calibration is { } made ? Plain((CalibrationJobResult)found, made) : found,
                job.Kind.Result.FromStored(job.Kind.Result.ToStored(found)),
                strict: true
            );
        }

        static JobResult Plain(CalibrationJobResult found, Calibration made) =>
            new CalibrationJobResult(
                found.Fit with
                {
                    Calibration = made with { Traits = made.Traits.ToDictionary() },
                }
            );
    }

    private sealed record Sample(double Level, int Count, double? Spread, string? Note);

    private sealed class Unrecorded : IJournal
    {
        public IReadOnlyList<Reading> Earlier => [];

        public void Append(Reading reading) { }
    }
}
