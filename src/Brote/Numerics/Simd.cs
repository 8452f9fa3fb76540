using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Brote.Numerics;

/// <summary>The processor's vector width, and memory laid out for it.</summary>
internal static class Simd
{
    /// <summary>The doubles in the widest vector. Arrays that kernels read are padded to a multiple of it.</summary>
    public const int MostLanes = 8;

    /// <summary>The doubles in this processor's widest vector: 8, 4 or 2.</summary>
    public static int Width => Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2;

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    /// <summary>Zeros that start on a cache line, so that no vector straddles two.</summary>
    public static unsafe ArraySegment<double> Allocate(int length)
    {
        double[] array = GC.AllocateArray<double>(checked(length + MostLanes), pinned: true);
        nuint address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array));
        return new ArraySegment<double>(array, (int)((0 - address) % 64 / sizeof(double)), length);
    }
}
