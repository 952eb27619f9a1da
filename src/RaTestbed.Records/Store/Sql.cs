using System.Globalization;
using Microsoft.Data.Sqlite;

namespace RaTestbed.Records;

/// <summary>Short forms for SQL. Values are bound to ?1, ?2 and so on, and never become part of the text.</summary>
internal static class Sql
{
    public static SqliteCommand Command(
        this SqliteConnection connection,
        string sql,
        params ReadOnlySpan<object?> values
    )
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.Bind(values);
        return command;
    }

    public static void Bind(this SqliteCommand command, params ReadOnlySpan<object?> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (i == command.Parameters.Count)
                command.Parameters.Add(new SqliteParameter { ParameterName = $"?{i + 1}" });
            command.Parameters[i].Value = values[i] ?? DBNull.Value;
        }
    }

    public static void Execute(this SqliteConnection connection, string sql, params ReadOnlySpan<object?> values)
    {
        using SqliteCommand command = connection.Command(sql, values);
        command.ExecuteNonQuery();
    }

    public static long Number(this SqliteConnection connection, string sql, params ReadOnlySpan<object?> values) =>
        connection.Rows(sql, row => row.GetInt64(0), values)[0];

    public static List<T> Rows<T>(
        this SqliteConnection connection,
        string sql,
        Func<SqliteDataReader, T> read,
        params ReadOnlySpan<object?> values
    )
    {
        using SqliteCommand command = connection.Command(sql, values);
        using SqliteDataReader row = command.ExecuteReader();
        List<T> rows = [];
        try
        {
            while (row.Read())
                rows.Add(read(row));
        }
        catch (Exception misfit)
            when (misfit is InvalidOperationException or InvalidCastException or OverflowException or ArgumentException)
        {
            throw new InvalidDataException("a row does not fit its table", misfit);
        }

        return rows;
    }

    public static string? TextOrNull(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetString(column);

    public static DateTimeOffset Time(this SqliteDataReader row, int column) =>
        DateTimeOffset.ParseExact(row.GetString(column), "O", CultureInfo.InvariantCulture);

    public static string Stamp(DateTimeOffset time) => time.UtcDateTime.ToString("O", CultureInfo.InvariantCulture);
}
