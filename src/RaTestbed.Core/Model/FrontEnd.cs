using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>What weights the elements' responses and adds them into one output: a channel for each element.</summary>
[CollectionBuilder(typeof(FrontEnd), nameof(Of))]
internal sealed class FrontEnd : IReadOnlyList<Channel>
{
    private readonly Channel[] channels;

    private FrontEnd(Channel[] channels) => this.channels = channels;

    public int Count => channels.Length;

    public Channel this[int index] => channels[index];

    public static FrontEnd Of(ReadOnlySpan<Channel> channels) => new([.. channels]);

    /// <summary>What each element's response is multiplied by.</summary>
    public Complex[] Transfers(Codes codes) =>
        [.. channels.Select((channel, n) => channel.Transfer(codes.Phases[n], codes.Attenuations[n]))];

    public Complex Output(ReadOnlySpan<Complex> responses, Codes codes) => Fields.Sum(responses, Transfers(codes));

    /// <inheritdoc cref="Fields.Incoherent"/>
    public double IncoherentPower(ReadOnlySpan<Complex> responses, Codes codes) =>
        Fields.Incoherent(responses, Transfers(codes));

    /// <summary>The sum of the nominal attenuator powers, which array gain is divided by.</summary>
    public double NominalPower(Codes codes) =>
        channels.Select((channel, n) => channel.NominalPowers[codes.Attenuations[n]]).Sum();

    public IEnumerator<Channel> GetEnumerator() => channels.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
