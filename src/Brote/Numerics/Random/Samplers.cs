namespace Brote.Numerics;

/// <summary>Exact samplers that fill whole rows. A lane's draw depends on its own inputs, its key and the label alone.</summary>
/// <remarks>Rows must be padded to whole vectors, and keys hold the bits of <see cref="CounterRandom"/> keys. One thread at a time may use an instance.</remarks>
internal abstract class Samplers
{
    /// <summary>So many trials that a binomial is a Poisson to the last digit.</summary>
    public const double Endless = 1.2676506002282294e30;

    public static Samplers OfWidth(int width) => width switch { 8 => new Samplers<Lanes512>(), 4 => new Samplers<Lanes256>(), _ => new Samplers<Lanes128>() };

    /// <summary>Draws the successes in <paramref name="trials"/> with these chances. For a Poisson law, take <see cref="Endless"/> trials.</summary>
    public abstract void Binomial(ReadOnlySpan<double> trials, ReadOnlySpan<double> chances, ReadOnlySpan<double> keys, ulong label, Span<double> draws);

    public abstract void Normal(ReadOnlySpan<double> keys, ulong label, Span<double> draws);
}
