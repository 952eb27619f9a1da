namespace RaTestbed.Records;

/// <summary>A kind of job as the store knows it.</summary>
/// <param name="Key">Its word in ids, documents and the store.</param>
/// <param name="Options">The shape of what is asked.</param>
/// <param name="Result">The shape of what is found.</param>
internal sealed record JobKind(string Key, ObjectShape<Job> Options, ObjectShape<JobResult> Result)
{
    /// <summary>The store keeps a result under the key of its kind.</summary>
    public ObjectShape<JobResult> StoredResult => new(members => members.Required(Key, result => result, Result));

    public static JobKind Of<TJob, TResult>(string key, ObjectShape<TJob> options, ObjectShape<TResult> result)
        where TJob : Job
        where TResult : JobResult =>
        new(
            key,
            new((writer, job) => options.WriteMembers(writer, (TJob)job), options.Read),
            new((writer, found) => result.WriteMembers(writer, (TResult)found), result.Read)
        );

    public override string ToString() => Key;
}
