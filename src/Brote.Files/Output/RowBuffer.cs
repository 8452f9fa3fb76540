using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Brote.Files.Output;

/// <summary>Rows of a table being put together: as CSV in UTF-8, or else as one double for each field.</summary>
/// <remarks>In CSV each field ends in a comma, which <see cref="EndRow"/> takes back.</remarks>
internal sealed class RowBuffer(bool isText)
{
    private byte[] bytes = new byte[64];

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Written => bytes.AsSpan(0, Length);

    /// <summary>Adds whole fields or rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<byte> fields)
    {
        fields.CopyTo(Room(fields.Length));
        Length += fields.Length;
    }

    /// <summary>In CSV, the shortest text that reads back as exactly this number. NaN is an empty field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double number)
    {
        Span<byte> room = Room(32);
        int written = 0;
        if (!isText)
        {
            MemoryMarshal.Write(room, in number);
            Length += sizeof(double);
            return;
        }

        if (Math.Abs(number) < 1e15 && (long)number == number)
            ((long)number).TryFormat(room, out written, default, CultureInfo.InvariantCulture);
        else if (!double.IsNaN(number))
            number.TryFormat(room, out written, default, CultureInfo.InvariantCulture);
        room[written] = (byte)',';
        Length += written + 1;
    }

    public void EndRow()
    {
        if (isText)
            bytes[Length - 1] = (byte)'\n';
    }

    public void Clear() => Length = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int length)
    {
        if (bytes.Length - Length < length)
            Array.Resize(ref bytes, (int)Math.Min(Array.MaxLength, 2L * (Length + length)));
        return bytes.AsSpan(Length);
    }
}
