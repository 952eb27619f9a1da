using System.Security.Cryptography;
using Microsoft.Data.Sqlite;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

public sealed class StoreFormatTests : IDisposable
{
    private static readonly StoreFormat Next = new([
        .. StoreFormat.Current.Steps,
        "UPDATE incidents SET what = upper(what)",
    ]);

    private readonly Scratch scratch = new();

    private string File => scratch.PathOf(RunStore.FileName);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_newer_store_is_refused_untouched()
    {
        Samples.Finished(new(scratch.Folder, Next), 3);
        AssertRefusedUntouched("newer RaTestbed");
    }

    [Fact]
    public void A_newer_store_whose_writer_died_is_refused_untouched()
    {
        // The upgrade is only in the log so far.
        using Scratch original = new();
        Samples.Finished(new(original.Folder), 3);
        using JobRecorder open = new RunStore(original.Folder, Next).Begin(new CheckJob(), Samples.Origin, []);
        foreach (string name in new[] { RunStore.FileName, $"{RunStore.FileName}-wal" })
            System.IO.File.Copy(original.PathOf(name), scratch.PathOf(name));
        AssertRefusedUntouched("newer RaTestbed");
    }

    [Fact]
    public void Another_programs_database_is_refused_untouched()
    {
        using (SqliteConnection connection = Samples.Connect(File))
            connection.Execute("CREATE TABLE jobs (name); PRAGMA user_version = 1");
        AssertRefusedUntouched("another program's");
    }

    [Fact]
    public void A_file_that_is_no_database_is_refused_untouched()
    {
        scratch.Write(RunStore.FileName, string.Concat(Enumerable.Repeat("angle,gain\n", 500)));
        AssertRefusedUntouched("no RaTestbed store");
    }

    [Fact]
    public void A_store_that_was_cut_short_is_refused_untouched()
    {
        Samples.Finished(new(scratch.Folder), 200);
        System.IO.File.WriteAllBytes(File, System.IO.File.ReadAllBytes(File)[..^8192]);
        AssertRefusedUntouched("damaged");
    }

    [Fact]
    public void A_store_with_a_bad_page_takes_no_more_jobs()
    {
        Samples.Finished(new(scratch.Folder), 200);
        byte[] bytes = System.IO.File.ReadAllBytes(File);
        bytes.AsSpan(^4096).Fill(0x5A);
        System.IO.File.WriteAllBytes(File, bytes);
        Assert.Contains("damaged", Assert.Throws<InputException>(new RunStore(scratch.Folder).Prepare).Message);
        Assert.Equal(bytes, System.IO.File.ReadAllBytes(File));
    }

    [Fact]
    public void Random_damage_is_read_or_refused_and_never_crashes()
    {
        Samples.Finished(new(scratch.Folder), 30);
        byte[] whole = System.IO.File.ReadAllBytes(File);
        int[] used = [.. Enumerable.Range(0, whole.Length).Where(i => whole[i] != 0)];
        Rng rng = new(3);
        int refused = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            using Scratch folder = new();
            byte[] bytes = [.. whole];
            for (int i = 0; i < 4; i++)
                bytes[used[rng.Below(used.Length)]] = (byte)rng.Below(256);
            System.IO.File.WriteAllBytes(folder.PathOf(RunStore.FileName), bytes);
            RunStore store = new(folder.Folder);
            Exception? failure = Record.Exception(() =>
                (store.List().Jobs, Documents.Job(store.Get("1")), store.Readings("1").Count())
            );
            Assert.True(failure is null or InputException, $"trial {trial}: {failure}");
            refused += failure is null ? 0 : 1;
        }

        Assert.InRange(refused, 30, 150);
    }

    [Fact]
    public void An_older_store_is_upgraded_and_a_copy_of_it_is_kept()
    {
        using (JobRecorder recorder = new RunStore(scratch.Folder).Begin(new CheckJob(), Samples.Origin, []))
            recorder.Note(new("meter", "late"));
        Assert.Equal("LATE", new RunStore(scratch.Folder, Next).Get("1").Incidents[0].What);

        System.IO.File.Move($"{File}.format-{StoreFormat.Current.Version}", File, overwrite: true);
        Assert.Equal("late", new RunStore(scratch.Folder).Get("1").Incidents[0].What);
    }

    [Fact]
    public void An_upgrade_that_fails_leaves_the_old_format_whole()
    {
        Samples.Finished(new(scratch.Folder), 3);
        StoreFormat broken = new([.. StoreFormat.Current.Steps, "DELETE FROM readings", "SELECT nothing FROM nowhere"]);
        Assert.Throws<InputException>(new RunStore(scratch.Folder, broken).List);
        Assert.Equal(3, new RunStore(scratch.Folder).Readings("1").Count());
    }

    // The -shm file is SQLite's scratch index of the log, and holds no data.
    private string[] Contents() =>
        [
            .. Directory
                .GetFiles(scratch.Folder)
                .Where(path => !path.EndsWith("-shm", StringComparison.Ordinal))
                .Order()
                .Select(path => path + Convert.ToHexString(SHA256.HashData(System.IO.File.ReadAllBytes(path)))),
        ];

    private void AssertRefusedUntouched(string cause)
    {
        string[] before = Contents();
        RunStore store = new(scratch.Folder);
        Assert.Contains(cause, Assert.Throws<InputException>(store.List).Message);
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => store.Begin(new CheckJob(), Samples.Origin, [])).Message
        );
        Assert.Equal(before, Contents());
    }
}
