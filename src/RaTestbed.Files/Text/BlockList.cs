using System.Collections;

namespace RaTestbed.Files;

/// <summary>
/// A list that grows in small blocks. A List that doubles needs three times its size while it does so.
/// </summary>
internal sealed class BlockList<T> : IReadOnlyList<T>
{
    private const int BlockLength = 1024;

    private readonly List<List<T>> blocks = [];

    public int Count { get; private set; }

    public T this[int index] => blocks[index / BlockLength][index % BlockLength];

    public void Add(T item)
    {
        if (Count++ % BlockLength == 0)
            blocks.Add([]);
        blocks[^1].Add(item);
    }

    public IEnumerator<T> GetEnumerator() => blocks.SelectMany(block => block).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
