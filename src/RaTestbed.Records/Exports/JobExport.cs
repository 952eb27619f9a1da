using System.Text.Json;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

internal enum ExportFormat
{
    /// <summary>Every reading with its settings, as CSV.</summary>
    Csv,

    /// <summary>
    /// The result's table as CSV: a run's directions, a sweep's pattern, a calibration's elements or a check's
    /// residuals.
    /// </summary>
    Results,

    /// <summary>All that is stored of the job, apart from its files.</summary>
    Json,

    /// <summary>The rig file and the files that it names.</summary>
    Zip,

    /// <summary>The responses that a run identified, with its rotations, as JSON.</summary>
    Responses,

    /// <summary>The same as CSV.</summary>
    ResponsesCsv,

    /// <summary>Measured element patterns, as a rig file takes them.</summary>
    Patterns,
}

/// <summary>
/// A job for other programs. Readings are streamed, so any number fits in memory. Column names and keys are promised.
/// </summary>
internal static class JobExport
{
    public const int JsonVersion = 1;

    public static void Write(StoredJob job, IEnumerable<Reading> readings, ExportFormat format, Stream output)
    {
        if (format == ExportFormat.Json)
        {
            Json(job, readings, output);
        }
        else if (format == ExportFormat.Csv)
        {
            Readings(job, readings, output);
        }
        else
        {
            (
                job.Result
                ?? throw new InputException(
                    $"{job.Id} has no table of results, because it has not finished. "
                        + (
                            job.Summary.Options is CampaignJob
                                ? $"Export it as json, or see its runs until now with `ratestbed compare {job.Id}`."
                                : "Its readings can be exported as csv or json."
                        )
                )
            ).WriteTable(output, job);
        }
    }

    private static void Json(StoredJob job, IEnumerable<Reading> readings, Stream output)
    {
        using (var writer = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true }))
        {
            writer.WriteStartObject();
            writer.WriteNumber("export_version", JsonVersion);
            JsonObject document = Documents.Job(job);
            document["calibration_used"] = CalibrationShapes.CalibrationShape.OrNull().ToDocument(job.Calibration);
            foreach ((string key, JsonNode? value) in document)
            {
                writer.WritePropertyName(key);
                if (value is null)
                    writer.WriteNullValue();
                else
                    value.WriteTo(writer);
            }

            ReadingMarks marks = new(job);
            writer.WriteStartArray("measurements");
            foreach (Reading reading in readings)
            {
                JsonNode measurement = Documents.Reading(reading);
                measurement["linear_dbm"] = marks.LinearDbm(reading);
                measurement["outlier"] = marks.IsOutlier(reading);
                writer.WriteRawValue("\n    " + measurement.ToJsonString(), skipInputValidation: true);
                if (writer.BytesPending > 1 << 16)
                    writer.Flush();
            }

            writer.WriteEndArray();
            writer.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    private static void Readings(StoredJob job, IEnumerable<Reading> readings, Stream output)
    {
        IEnumerable<CsvColumn<Reading>> Each(Func<int, string> name, Func<Reading, int, object?> value) =>
            Enumerable
                .Range(0, job.Origin.PositionsWavelengths.Count)
                .Select(n => new CsvColumn<Reading>(name(n + 1), reading => value(reading, n)));
        ReadingMarks marks = new(job);
        CsvColumn<Reading>[] phase = readings.Any(reading => reading.Signal.PhaseDeg is not null)
            ? [new("phase_deg", reading => reading.Signal.PhaseDeg)]
            : [];
        CsvColumn<Reading>[] sensed = readings.Any(reading => reading.Sensed is not null)
            ?
            [
                new("sensed_probe_deg", reading => reading.Sensed?.ProbeDeg),
                .. Each(n => $"sensed_rotation_{n}_deg", (reading, n) => reading.Sensed?.RotationsDeg[n]),
            ]
            : [];
        Csv.Write(
            output,
            readings,
            [
                new("index", reading => reading.Index),
                new("time", reading => reading.Time),
                new("stage", reading => reading.Stage.Label),
                new("power_dbm", reading => reading.Signal.LevelDbm),
                new("probe_deg", reading => reading.Setting.Source.AzimuthDeg),
                new("from_above", reading => reading.Setting.Pose.FromAbove),
                .. Each(n => $"rotation_{n}_deg", (reading, n) => reading.Setting.Pose.RotationsDeg[n]),
                .. Each(n => $"phase_code_{n}", (reading, n) => reading.Setting.Codes.Phases[n]),
                .. Each(n => $"attenuator_code_{n}", (reading, n) => reading.Setting.Codes.Attenuations[n]),
                .. phase,
                .. sensed,
                new("simulated", _ => job.Summary.Simulated),
                new("label", _ => job.Summary.Options.Label),
                new("linear_dbm", reading => marks.LinearDbm(reading)),
                new("outlier", reading => marks.IsOutlier(reading)),
            ]
        );
    }

    /// <summary>What a job made of each raw reading. Either is null where the job has not said.</summary>
    private sealed class ReadingMarks(StoredJob job)
    {
        private readonly HashSet<int>? outliers = job.Result?.Outliers?.ToHashSet();
        private readonly DetectorLaw? law = (
            job.Summary.Options is CalibrationJob ? job.Result?.Calibration : job.Calibration
        )
            ?.Receiver
            .Law;

        public bool? IsOutlier(Reading reading) => outliers?.Contains(reading.Index);

        public double? LinearDbm(Reading reading) => law?.LinearDbm(reading.Signal.LevelDbm);
    }
}
