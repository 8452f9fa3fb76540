using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Brote.Files.Output;

/// <summary>CSV text being put together, in UTF-8. Each field ends in a comma, which <see cref="EndLine"/> takes back.</summary>
internal sealed class CsvBuffer
{
    private byte[] bytes = new byte[256];

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Written => bytes.AsSpan(0, Length);

    /// <summary>Fields of the user's text, each with its comma, quoted so as to stay one field and never be run by a spreadsheet as a formula.</summary>
    public static byte[] Fields(params ReadOnlySpan<string> texts)
    {
        var fields = new StringBuilder();
        foreach (string text in texts)
        {
            bool isFormula = text is ['=' or '+' or '-' or '@' or '＝' or '\t' or '\r', ..] && !text.Skip(1).All(c => c is '.' or (>= '0' and <= '9'));
            string safe = isFormula ? "'" + text : text;
            fields.Append(safe.AsSpan().ContainsAny(",;\"") || safe.AsSpan().ContainsAny("\t\r\n") ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe).Append(',');
        }

        return Encoding.UTF8.GetBytes(fields.ToString());
    }

    /// <summary>Adds whole fields, with their commas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<byte> fields)
    {
        fields.CopyTo(Room(fields.Length));
        Length += fields.Length;
    }

    /// <summary>Adds the shortest text that reads back as exactly this number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double number)
    {
        Span<byte> room = Room(32);
        int written;
        if (Math.Abs(number) < 1e15 && (long)number == number)
            ((long)number).TryFormat(room, out written, default, CultureInfo.InvariantCulture);
        else
            number.TryFormat(room, out written, default, CultureInfo.InvariantCulture);
        room[written] = (byte)',';
        Length += written + 1;
    }

    public void EndLine() => bytes[Length - 1] = (byte)'\n';

    public void Clear() => Length = 0;

    public void MoveTo(Stream stream)
    {
        stream.Write(Written);
        Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int length)
    {
        if (bytes.Length - Length < length)
            Array.Resize(ref bytes, (int)Math.Min(Array.MaxLength, 2L * (Length + length)));
        return bytes.AsSpan(Length);
    }
}
