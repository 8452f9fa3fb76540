using System.Buffers;
using System.Runtime.InteropServices;
using Parquet;
using Parquet.Schema;

namespace Brote.Files.Output;

/// <summary>Turns rows into Parquet's groups of columns. Each field comes as a double: a date as its day, and a text as its code.</summary>
internal sealed class ParquetColumns(Stream stream, IReadOnlyList<(string Name, Holds Holds)> columns)
{
    private const int ValuesInGroup = 1 << 18, SmallHeap = 1 << 28;

    private readonly OrderedDictionary<string, int> texts = [];
    private readonly double[][] held = [.. columns.Select(_ => new double[Math.Max(1024, ValuesInGroup / columns.Count)])];
    private readonly DataField[] fields = [.. columns.Select(column => column.Holds switch
    {
        Holds.Number => new DataField<double>(column.Name),
        Holds.Optional => new DataField<double?>(column.Name),
        Holds.Whole => new DataField<long>(column.Name),
        Holds.Date => new DataField<DateOnly>(column.Name),
        Holds.Truth => new DataField<bool?>(column.Name),
        _ => (DataField)new DataField<string>(column.Name),
    })];

    private ParquetWriter? writer;
    private int count;

    private ParquetWriter Writer => writer ??= ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).GetAwaiter().GetResult();

    public int Code(string text) => texts.TryAdd(text, texts.Count) ? texts.Count - 1 : texts[text];

    public void Add(ReadOnlySpan<byte> rows)
    {
        for (ReadOnlySpan<double> values = MemoryMarshal.Cast<byte, double>(rows); !values.IsEmpty; values = values[held.Length..])
        {
            for (int k = 0; k < held.Length; k++)
                held[k][count] = values[k];
            if (++count == held[0].Length)
                WriteGroup();
        }
    }

    public void Finish()
    {
        if (count > 0)
            WriteGroup();
        Writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private void WriteGroup()
    {
        ParquetRowGroupWriter group = Writer.CreateRowGroup();
        foreach ((int k, DataField field) in fields.Index())
        {
            void Write<T>(Func<double, T> convert, Func<ArraySegment<T>, Task> write)
            {
                T[] values = ArrayPool<T>.Shared.Rent(count);
                for (int row = 0; row < count; row++)
                    values[row] = convert(held[k][row]);
                write(new ArraySegment<T>(values, 0, count)).GetAwaiter().GetResult();
                ArrayPool<T>.Shared.Return(values);
            }

            if (columns[k].Holds == Holds.Number)
                group.WriteAsync<double>(field, held[k].AsMemory(0, count)).GetAwaiter().GetResult();
            else if (columns[k].Holds == Holds.Optional)
                Write<double?>(value => double.IsNaN(value) ? null : value, values => group.WriteAsync<double>(field, values.AsMemory()));
            else if (columns[k].Holds == Holds.Whole)
                Write(value => (long)value, values => group.WriteAsync<long>(field, values.AsMemory()));
            else if (columns[k].Holds == Holds.Date)
                Write(value => DateOnly.FromDayNumber((int)value), values => group.WriteAsync<DateOnly>(field, values.AsMemory()));
            else if (columns[k].Holds == Holds.Truth)
                Write<bool?>(value => double.IsNaN(value) ? null : value != 0, values => group.WriteAsync<bool>(field, values.AsMemory()));
            else
                Write(value => double.IsNaN(value) ? null : texts.GetAt((int)value).Key, values => group.WriteAsync(field, values));
        }

        group.Dispose();
        count = 0;

        // The writer leaves large arrays behind, which the collector would let pile up. In a small heap, collecting costs next to nothing.
        if (GC.GetTotalMemory(forceFullCollection: false) < SmallHeap)
            GC.Collect();
    }
}
