using System.Text.Json;

namespace RaTestbed.Records;

/// <summary>
/// The members of a record in an <see cref="ObjectShape{T}"/>. While it is written each call writes one member, and
/// while it is read each call reads one. Either way the call returns the member's value.
/// </summary>
internal sealed class Members<T>
{
    private readonly MemberWriter? writer;
    private readonly T source = default!;
    private readonly JsonElement stored;

    public Members(MemberWriter writer, T source)
    {
        this.writer = writer;
        this.source = source;
    }

    public Members(JsonElement stored) => this.stored = stored;

    /// <summary>A member that every store has. A record without it is unreadable.</summary>
    public TValue Required<TValue>(string key, Func<T, TValue> get, Shape<TValue> shape)
    {
        if (writer is not null)
        {
            TValue value = get(source);
            writer.Write(key, value, shape);
            return value;
        }

        if (!stored.TryGetProperty(key, out JsonElement member))
            throw new FormatException($"{key} is missing");
        try
        {
            return shape.Read(member);
        }
        catch (FormatException misfit)
        {
            throw new FormatException($"{key}: {misfit.Message}", misfit);
        }
    }

    /// <summary>A member that earlier versions did not store. Theirs reads as null, which means not measured.</summary>
    public TValue? Added<TValue>(string key, Func<T, TValue?> get, Shape<TValue> shape)
        where TValue : class => IsAbsent(key) ? null : Required(key, get, shape.OrNull());

    /// <inheritdoc cref="Added{TValue}(string, Func{T, TValue}, Shape{TValue})"/>
    public TValue? Added<TValue>(string key, Func<T, TValue?> get, Shape<TValue> shape)
        where TValue : struct => IsAbsent(key) ? null : Required(key, get, shape.OrNullValue());

    /// <summary>
    /// Like <see cref="Required"/>, for a member that is no part of users' documents, and so no promise.
    /// </summary>
    public TValue StoredOnly<TValue>(string key, Func<T, TValue> get, Shape<TValue> shape) =>
        writer?.Audience == Audience.Users ? get(source) : Required(key, get, shape);

    /// <summary>A key of users' documents that is worked out from the record, and not stored.</summary>
    public void ShownOnly<TValue>(string key, Func<T, TValue> get, Shape<TValue> shape)
    {
        if (writer?.Audience == Audience.Users)
            writer.Write(key, get(source), shape);
    }

    private bool IsAbsent(string key) => writer is null && !stored.TryGetProperty(key, out _);
}
