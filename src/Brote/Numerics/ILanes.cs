namespace Brote.Numerics;

/// <summary>A SIMD vector of doubles, so that one loop serves every width.</summary>
/// <remarks>
/// Nothing here fuses a multiply with an add or estimates a result: a lane's value is the same at every
/// width and on every processor, which is what makes a seed give the same run everywhere.
/// </remarks>
internal interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);
    static abstract TSelf operator -(TSelf a, TSelf b);
    static abstract TSelf operator *(TSelf a, TSelf b);
    static abstract TSelf operator /(TSelf a, TSelf b);
    static abstract TSelf operator &(TSelf a, TSelf b);
    static abstract TSelf operator |(TSelf a, TSelf b);
    static abstract TSelf operator ^(TSelf a, TSelf b);
    static abstract TSelf operator <<(TSelf a, int bits);
    static abstract TSelf operator >>>(TSelf a, int bits);

    static abstract TSelf Of(double x);

    static abstract TSelf OfBits(ulong bits);

    /// <summary>Adds the lanes as 64-bit integers.</summary>
    static abstract TSelf AddBits(TSelf a, TSelf b);

    /// <summary>Multiplies the lanes as 64-bit integers.</summary>
    static abstract TSelf MultiplyBits(TSelf a, ulong factor);

    static abstract TSelf Sqrt(TSelf a);

    static abstract TSelf Floor(TSelf a);

    /// <summary><paramref name="then"/> in the lanes where a is less than b, and <paramref name="otherwise"/> in the rest.</summary>
    static abstract TSelf IfLess(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    /// <summary>One bit for each lane in which <paramref name="a"/> is less than <paramref name="b"/>.</summary>
    static abstract ulong Less(TSelf a, TSelf b);

    static abstract TSelf Load(ref double source, int offset);

    void Store(ref double destination, int offset);
}
