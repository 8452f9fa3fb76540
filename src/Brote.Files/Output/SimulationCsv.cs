using System.Globalization;
using System.Runtime.CompilerServices;
using Brote.Models;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Files.Output;

/// <summary>Writes runs and summaries as tidy CSV, a little at a time.</summary>
internal sealed class SimulationCsv
{
    private const int FlushBytes = 1 << 16;

    /// <summary>Runs finish out of order, so a batch of them waits as text. This many values make a batch.</summary>
    private const int ValuesInBatch = 4_000_000;

    private readonly Shape shape;
    private readonly Stream stream;
    private readonly OutputTimes times;
    private readonly byte[][] cells;
    private readonly List<string> keys = ["time"];
    private readonly CsvBuffer buffer = new();
    private byte[][]? timeFields;

    public SimulationCsv(Shape shape, Stream stream)
    {
        (this.shape, this.stream, times) = (shape, stream, shape.Model.Times);
        (Strata? patches, Strata? groups) = shape.IsTotal ? default : (shape.Model.Cells.Patches, shape.Model.Cells.Groups);
        keys.AddRange(times.StartDate is null ? [] : ["date"]);
        keys.AddRange(patches is null ? [] : ["patch"]);
        keys.AddRange(groups is null ? [] : ["group"]);
        byte[][] Ids(Strata? strata) => strata is null ? [[]] : Array.ConvertAll(strata.Ids, id => CsvBuffer.Fields(id));
        byte[][] groupIds = Ids(groups);
        if (!shape.IsTotal && shape.Model.Cells.Mesh is { } mesh)
            keys.AddRange(mesh.Y is null ? ["x"] : ["x", "y", "lon", "lat"]);
        static byte[] Where(MeshNode node)
        {
            var fields = new CsvBuffer();
            foreach (double number in new[] { node.X, node.Y, node.Longitude, node.Latitude }.OfType<double>())
                fields.Add(number);
            return fields.Written.ToArray();
        }

        cells = keys.Contains("x") ? [.. shape.Model.Nodes.Select(Where).SelectMany(node => groupIds.Select(group => (byte[])[.. group, .. node]))] : [.. Ids(patches).SelectMany(patch => groupIds.Select(group => (byte[])[.. patch, .. group]))];
    }

    /// <summary>Writes one trajectory, whose rows <paramref name="produce"/> hands over in order.</summary>
    public void WriteRun(Action<RowSink> produce)
    {
        Header([.. keys, .. shape.Variables]);
        produce((row, values) =>
        {
            AddRow(buffer, [], TimeFields(row), values);
            FlushIfFull();
        });
        buffer.MoveTo(stream);
    }

    public void WriteRuns(IReadOnlyList<Trajectory> runs)
    {
        Header(["run", .. keys, .. shape.Variables]);
        for (int run = 0; run < runs.Count; run++)
        {
            AddRun(buffer, run, runs[run].Values);
            FlushIfFull();
        }

        buffer.MoveTo(stream);
    }

    /// <summary>Makes a job's runs and writes them in order. The thread that makes a run also turns it into text.</summary>
    public void WriteRuns(EnsembleJob job)
    {
        Header(["run", .. keys, .. shape.Variables]);
        var batch = new CsvBuffer?[Math.Min(job.Runs, Math.Clamp(ValuesInBatch / shape.RunLength, job.Workers, 1 << 15))];
        for (int done = 0, count; done < job.Runs; done += count)
        {
            (int first, count) = (done, Math.Min(batch.Length, job.Runs - done));
            job.Run(first, first + count, (_, run, values) => AddRun(batch[run - first] ??= new CsvBuffer(), run, values));
            foreach (CsvBuffer? text in batch.AsSpan(0, count))
            {
                job.ThrowIfStopped();
                buffer.Add(text!.Written);
                text.Clear();
                FlushIfFull();
            }
        }

        buffer.MoveTo(stream);
    }

    public void WriteSummary(Summary summary, CancellationToken cancellation = default)
    {
        Header([.. keys, "variable", "mean", "sd", .. summary.Levels.Select(level => "q" + ((decimal)level).ToString(CultureInfo.InvariantCulture))]);
        byte[][] variables = Array.ConvertAll(shape.Variables, name => CsvBuffer.Fields(name));
        for (int row = 0; row < times.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            byte[] time = TimeFields(row);
            for (int line = 0; line < shape.RowLength; line++)
            {
                (int cell, int variable) = Math.DivRem(line, variables.Length);
                int point = row * shape.RowLength + variable * cells.Length + cell;
                buffer.Add(time);
                buffer.Add(cells[cell]);
                buffer.Add(variables[variable]);
                buffer.Add(summary.Means[point]);
                if (summary.Deviations is null)
                    buffer.Add(","u8);
                else
                    buffer.Add(summary.Deviations[point]);
                foreach (double[] quantile in summary.Quantiles)
                    buffer.Add(quantile[point]);
                buffer.EndLine();
                FlushIfFull();
            }
        }

        buffer.MoveTo(stream);
    }

    private void Header(string[] names)
    {
        buffer.Add(CsvBuffer.Fields(names));
        buffer.EndLine();
    }

    private void FlushIfFull()
    {
        if (buffer.Length >= FlushBytes)
            buffer.MoveTo(stream);
    }

    private byte[] TimeFields(int row)
    {
        var fields = new CsvBuffer();
        fields.Add(times[row]);
        if (times.Date(row) is { } date)
            fields.Add(CsvBuffer.Fields(date.ToString("O", CultureInfo.InvariantCulture)));
        return fields.Written.ToArray();
    }

    private void AddRun(CsvBuffer text, int run, ReadOnlySpan<double> values)
    {
        byte[][] time = timeFields ??= [.. Enumerable.Range(0, times.Count).Select(TimeFields)];
        byte[] number = CsvBuffer.Fields((run + 1).ToString(CultureInfo.InvariantCulture));
        for (int row = 0, length = shape.RowLength; row < time.Length; row++)
            AddRow(text, number, time[row], values.Slice(row * length, length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(CsvBuffer text, ReadOnlySpan<byte> run, ReadOnlySpan<byte> time, ReadOnlySpan<double> values)
    {
        for (int cell = 0; cell < cells.Length; cell++)
        {
            text.Add(run);
            text.Add(time);
            text.Add(cells[cell]);
            for (int at = cell; at < values.Length; at += cells.Length)
                text.Add(values[at]);
            text.EndLine();
        }
    }
}
