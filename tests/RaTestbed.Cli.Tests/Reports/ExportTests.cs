using System.Text;
using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli.Tests;

public sealed class ExportTests
{
    private readonly Jobs jobs = new();

    [Fact]
    public void Readings_come_with_their_settings_and_every_digit()
    {
        string[] lines = Export(jobs, "unfinished", ExportFormat.Csv).Split("\r\n");
        Assert.Equal(
            "index,time,stage,power_dbm,probe_deg,from_above,rotation_1_deg,rotation_2_deg,rotation_3_deg,"
                + "phase_code_1,phase_code_2,phase_code_3,attenuator_code_1,attenuator_code_2,attenuator_code_3,"
                + "simulated,label,linear_dbm,outlier",
            lines[0]
        );
        Assert.Equal(
            "1,2026-03-04T10:00:01.000Z,text,-40.333333333333336,55.5,1,-31,1,44,0,17,63,2,0,5,1,,,",
            lines[2]
        );
        Assert.Equal(1 + 5 + 1, lines.Length);
    }

    [Theory]
    [InlineData(
        "run",
        "angle_deg,role,model_db,predicted_db,measured_db,uncertainty_db,verdict",
        "55,signal,12.771,12.25,11.004,0.05,fail"
    )]
    [InlineData("sweep", "angle_deg,model_db,predicted_db,measured_db", "50,,10,10.5")]
    [InlineData("check", "predicted_dbm,measured_dbm", "-40,-39.7")]
    [InlineData(
        "calibration",
        "element,dead,gain_db,gain_uncertainty_db,phase_deg,phase_uncertainty_deg,jammed,"
            + "zero_deg,zero_uncertainty_deg,scale,scale_uncertainty,backlash_deg,backlash_uncertainty_deg",
        "1,0,-1.25,0.001,123.4,0.5,0,1.5,0.1,-1.002,0.001,0.4,0.2\r\n2,1,,,,,,,,,,,"
    )]
    public void Each_kind_of_result_is_a_table(string kind, string header, string rows) =>
        Assert.All(
            $"{header}\r\n{rows}".Split("\r\n").Zip(Export(jobs, kind, ExportFormat.Results).Split("\r\n")),
            lines => Assert.StartsWith($"{lines.First},", lines.Second)
        );

    [Theory]
    [InlineData("run", "fail")]
    [InlineData("check", "inconclusive")]
    public void Every_row_of_a_result_says_how_the_whole_job_went(string kind, string verdict)
    {
        string[][] table =
        [
            .. Export(jobs, kind, ExportFormat.Results).TrimEnd().Split("\r\n").Select(line => line.Split(',')),
        ];
        Assert.Equal([verdict, verdict], table[1..].Select(row => row[Array.IndexOf(table[0], "job_verdict")]));
        Assert.Equal("text", table[1][Array.IndexOf(table[0], "job_reasons")]);
    }

    [Theory]
    [InlineData(null, "a.CSV", "csv")]
    [InlineData(null, "a.json", "json")]
    [InlineData(null, "v1.2/readings", "csv")]
    [InlineData("results", "a.csv", "results")]
    [InlineData("json", "a.txt", "json")]
    [InlineData(null, "a.xlsx", null)]
    [InlineData(null, "a.mat", null)]
    [InlineData(null, "a.csv.gz", null)]
    [InlineData(null, "a.tsv", null)]
    [InlineData("csv", "a.json", null)]
    [InlineData("results", "a.pdf", null)]
    [InlineData("zip", "a.txt", null)]
    public void A_file_holds_what_its_name_promises_or_is_refused(string? format, string path, string? written)
    {
        if (written is null)
            Assert.Contains(path, Assert.Throws<InputException>(() => ExportKind.For(format, path, "csv")).Message);
        else
            Assert.Equal(written, ExportKind.For(format, path, "csv").Word);
    }

    [Theory]
    [InlineData("unfinished", "has not finished")]
    [InlineData("refused", "was refused")]
    public void A_job_without_a_result_has_no_table(string kind, string why) =>
        Assert.Contains(why, Assert.Throws<InputException>(() => Export(jobs, kind, ExportFormat.Results)).Message);

    [Fact]
    public void Any_text_reads_back_in_pythons_csv_reader_and_never_as_a_formula()
    {
        const string Letters = "=+-@\t\r\n,;\"' aü1";
        const string Reader =
            "import csv, json; print(json.dumps(list(csv.reader(open('a.csv', encoding='utf-8', newline='')))))";
        string python = Outside.Require("python3", "python3");
        var rng = new Rng(6);
        string Text() =>
            string.Concat(Enumerable.Range(0, 1 + rng.Below(6)).Select(_ => Letters[rng.Below(Letters.Length)]));
        string[] texts = [.. Enumerable.Range(0, 500).Select(_ => Text())];
        using var scratch = new Scratch();
        using (FileStream file = File.Create(scratch.PathOf("a.csv")))
        {
            JobExport.Write(
                jobs.Of("run"),
                texts.Select(text => jobs.Readings.First() with { Stage = new("key", text) }),
                ExportFormat.Csv,
                file
            );
        }

        string[][] rows = Installed.Succeed(python, scratch.Folder, "-c", Reader).Json.Deserialize<string[][]>()!;
        Assert.Equal(
            texts.Select(text => ("=+-@\t\r".Contains(text[0]) ? "'" + text : text, "-40")),
            rows[1..].Select(row => (row[2], row[3]))
        );
    }

    [Fact]
    public void Json_holds_the_result_its_origin_its_calibration_and_the_readings()
    {
        JsonElement run = JsonSerializer.Deserialize<JsonElement>(Export(new Jobs("\"ü\n"), "run", ExportFormat.Json));
        Assert.Equal(1, run.GetProperty("export_version").GetInt32());
        Assert.Equal("\"ü\n", run.GetProperty("rig").GetString());
        Assert.Equal(11.004, run.GetProperty("directions")[0].GetProperty("measured_db").GetDouble());
        JsonElement floor = run.GetProperty("calibration_used").GetProperty("receiver").GetProperty("floor_dbm");
        Assert.Equal(JsonValueKind.Null, floor.GetProperty("uncertainty").ValueKind);
        Assert.Equal(
            jobs.Readings.Select(reading => reading.Signal.LevelDbm),
            run.GetProperty("measurements")
                .EnumerateArray()
                .Select(reading => reading.GetProperty("power_dbm").GetDouble())
        );
    }

    private static string Export(Jobs jobs, string kind, ExportFormat format)
    {
        using var output = new MemoryStream();
        JobExport.Write(jobs.Of(kind), jobs.Readings, format, output);
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
