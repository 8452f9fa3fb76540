using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Brote.Numerics;

/// <inheritdoc cref="ILanes{TSelf}"/>
internal readonly struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> v = value;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(AggressiveInlining)] public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512 operator &(Lanes512 a, Lanes512 b) => new(a.v & b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512 operator |(Lanes512 a, Lanes512 b) => new(a.v | b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512 operator ^(Lanes512 a, Lanes512 b) => new(a.v ^ b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512 operator <<(Lanes512 a, int bits) => new((a.v.AsUInt64() << bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes512 operator >>>(Lanes512 a, int bits) => new((a.v.AsUInt64() >>> bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes512 Of(double x) => new(Vector512.Create(x));
    [MethodImpl(AggressiveInlining)] public static Lanes512 OfBits(ulong bits) => new(Vector512.Create(bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes512 AddBits(Lanes512 a, Lanes512 b) => new((a.v.AsUInt64() + b.v.AsUInt64()).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes512 MultiplyBits(Lanes512 a, ulong factor) => new((a.v.AsUInt64() * Vector512.Create(factor)).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes512 Floor(Lanes512 a) => new(Vector512.Floor(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes512 IfLess(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) => new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));
    [MethodImpl(AggressiveInlining)] public static ulong Less(Lanes512 a, Lanes512 b) => Vector512.LessThan(a.v, b.v).ExtractMostSignificantBits();
    [MethodImpl(AggressiveInlining)] public static Lanes512 Load(ref double source, int offset) => new(Vector512.LoadUnsafe(ref source, (nuint)(uint)offset));
    [MethodImpl(AggressiveInlining)] public void Store(ref double destination, int offset) => v.StoreUnsafe(ref destination, (nuint)(uint)offset);
}

/// <inheritdoc cref="ILanes{TSelf}"/>
internal readonly struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> v = value;

    public static int Count => Vector256<double>.Count;

    [MethodImpl(AggressiveInlining)] public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256 operator &(Lanes256 a, Lanes256 b) => new(a.v & b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256 operator |(Lanes256 a, Lanes256 b) => new(a.v | b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256 operator ^(Lanes256 a, Lanes256 b) => new(a.v ^ b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256 operator <<(Lanes256 a, int bits) => new((a.v.AsUInt64() << bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes256 operator >>>(Lanes256 a, int bits) => new((a.v.AsUInt64() >>> bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes256 Of(double x) => new(Vector256.Create(x));
    [MethodImpl(AggressiveInlining)] public static Lanes256 OfBits(ulong bits) => new(Vector256.Create(bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes256 AddBits(Lanes256 a, Lanes256 b) => new((a.v.AsUInt64() + b.v.AsUInt64()).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes256 MultiplyBits(Lanes256 a, ulong factor) => new((a.v.AsUInt64() * Vector256.Create(factor)).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes256 Floor(Lanes256 a) => new(Vector256.Floor(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes256 IfLess(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) => new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), then.v, otherwise.v));
    [MethodImpl(AggressiveInlining)] public static ulong Less(Lanes256 a, Lanes256 b) => Vector256.LessThan(a.v, b.v).ExtractMostSignificantBits();
    [MethodImpl(AggressiveInlining)] public static Lanes256 Load(ref double source, int offset) => new(Vector256.LoadUnsafe(ref source, (nuint)(uint)offset));
    [MethodImpl(AggressiveInlining)] public void Store(ref double destination, int offset) => v.StoreUnsafe(ref destination, (nuint)(uint)offset);
}

/// <inheritdoc cref="ILanes{TSelf}"/>
internal readonly struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> v = value;

    public static int Count => Vector128<double>.Count;

    [MethodImpl(AggressiveInlining)] public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128 operator &(Lanes128 a, Lanes128 b) => new(a.v & b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128 operator |(Lanes128 a, Lanes128 b) => new(a.v | b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128 operator ^(Lanes128 a, Lanes128 b) => new(a.v ^ b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128 operator <<(Lanes128 a, int bits) => new((a.v.AsUInt64() << bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes128 operator >>>(Lanes128 a, int bits) => new((a.v.AsUInt64() >>> bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes128 Of(double x) => new(Vector128.Create(x));
    [MethodImpl(AggressiveInlining)] public static Lanes128 OfBits(ulong bits) => new(Vector128.Create(bits).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes128 AddBits(Lanes128 a, Lanes128 b) => new((a.v.AsUInt64() + b.v.AsUInt64()).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes128 MultiplyBits(Lanes128 a, ulong factor) => new((a.v.AsUInt64() * Vector128.Create(factor)).AsDouble());
    [MethodImpl(AggressiveInlining)] public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes128 Floor(Lanes128 a) => new(Vector128.Floor(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes128 IfLess(Lanes128 a, Lanes128 b, Lanes128 then, Lanes128 otherwise) => new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), then.v, otherwise.v));
    [MethodImpl(AggressiveInlining)] public static ulong Less(Lanes128 a, Lanes128 b) => Vector128.LessThan(a.v, b.v).ExtractMostSignificantBits();
    [MethodImpl(AggressiveInlining)] public static Lanes128 Load(ref double source, int offset) => new(Vector128.LoadUnsafe(ref source, (nuint)(uint)offset));
    [MethodImpl(AggressiveInlining)] public void Store(ref double destination, int offset) => v.StoreUnsafe(ref destination, (nuint)(uint)offset);
}
