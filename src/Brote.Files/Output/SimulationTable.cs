using System.Globalization;
using System.Runtime.CompilerServices;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Files.Output;

/// <summary>Writes runs and summaries as tidy tables.</summary>
internal sealed class SimulationTable
{
    private readonly Layout layout;
    private readonly TableWriter table;
    private readonly byte[][] cells;

    private SimulationTable(Layout layout, Outlet outlet, bool hasRuns, IEnumerable<(string, Holds)> values)
    {
        List<(string, Holds)> columns = [];
        void Add(bool isThere, Holds holds, params string[] names)
        {
            foreach (string name in isThere ? names : [])
                columns.Add((name, holds));
        }

        Add(hasRuns, Holds.Whole, "run");
        Add(true, Holds.Number, "time");
        Add(layout.Times.StartDate is not null, Holds.Date, "date");
        Add(layout.Patches.Length > 0, Holds.Text, "patch");
        Add(layout.Groups.Length > 0, Holds.Text, "group");
        Add(layout.Mesh is not null, Holds.Number, "x");
        Add(layout.Mesh?.Y is not null, Holds.Number, "y", "lon", "lat");
        columns.AddRange(values);
        (this.layout, table) = (layout, new TableWriter(outlet, columns));
        byte[][] Ids(string[] ids) => ids.Length == 0 ? [[]] : Array.ConvertAll(ids, id => table.Fields(id));
        (byte[][] groups, cells) = (Ids(layout.Groups), new byte[layout.Cells][]);
        byte[][] places = layout.Mesh is not { } mesh ? Ids(layout.Patches)
            : [.. mesh.X.Select((x, k) => mesh.Y is null ? table.Fields(x) : table.Fields(x, mesh.Y[k], Math.IEEERemainder(mesh.Places[k].Lon, 360), mesh.Places[k].Lat))];
        for (int cell = 0; cell < cells.Length; cell++)
            cells[cell] = layout.Mesh is null ? [.. places[cell / groups.Length], .. groups[cell % groups.Length]] : [.. groups[cell % groups.Length], .. places[cell / groups.Length]];
    }

    /// <summary>Writes one trajectory, whose rows <paramref name="produce"/> hands over in order. To a .vtu file it goes as a mesh.</summary>
    public static void WriteRun(Layout layout, Action<RowSink> produce, Outlet outlet)
    {
        if (outlet.Format == ".vtu")
        {
            VtuFile.Write(layout, produce, outlet);
            return;
        }

        SimulationTable own = OfRuns(layout, outlet, hasRuns: false);
        produce((row, values) => own.AddRows(own.table.Rows, [], own.TimeFields(row), values));
        own.table.Finish();
    }

    /// <summary>Makes a job's runs and writes them in order. The thread that makes a run also turns it into text.</summary>
    public static void WriteRuns(EnsembleJob job, Outlet outlet)
    {
        (SimulationTable own, int length) = (OfRuns(job.Layout, outlet, hasRuns: true), job.Layout.RowLength);
        byte[][] times = [.. Enumerable.Range(0, job.Layout.RunLength / length).Select(own.TimeFields)];
        job.RunInOrder(0, job.Runs, own.table.NewBuffer, (rows, run, values) =>
        {
            byte[] number = own.table.Fields(run + 1.0);
            for (int row = 0; row < times.Length; row++)
                own.AddRows(rows, number, times[row], values.Slice(row * length, length));
        }, own.table.Append);
        own.table.Finish();
    }

    public static void WriteSummary(Layout layout, Statistics summary, Outlet outlet, CancellationToken cancellation = default)
    {
        var own = new SimulationTable(layout, outlet, hasRuns: false,
            [("variable", Holds.Text), ("mean", Holds.Number), ("sd", Holds.Optional), .. summary.Levels.Select(level => ("q" + ((decimal)level).ToString(CultureInfo.InvariantCulture), Holds.Number))]);
        (RowBuffer rows, byte[][] variables) = (own.table.Rows, Array.ConvertAll(layout.Variables, name => own.table.Fields(name)));
        for (int row = 0; row < layout.Times.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            byte[] time = own.TimeFields(row);
            for (int line = 0; line < layout.RowLength; line++)
            {
                (int cell, int variable) = Math.DivRem(line, variables.Length);
                int point = row * layout.RowLength + variable * layout.Cells + cell;
                rows.Add(time);
                rows.Add(own.cells[cell]);
                rows.Add(variables[variable]);
                rows.Add(summary.Means[point]);
                rows.Add(summary.Deviations?[point] ?? double.NaN);
                foreach (double[] quantile in summary.Quantiles)
                    rows.Add(quantile[point]);
                own.table.EndRow();
            }
        }

        own.table.Finish();
    }

    private static SimulationTable OfRuns(Layout layout, Outlet outlet, bool hasRuns) => new(layout, outlet, hasRuns, Array.ConvertAll(layout.Variables, name => (name, Holds.Number)));

    private byte[] TimeFields(int row) => layout.Times.Date(row) is { } date ? table.Fields(layout.Times[row], date) : table.Fields(layout.Times[row]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(RowBuffer rows, ReadOnlySpan<byte> run, ReadOnlySpan<byte> time, ReadOnlySpan<double> values)
    {
        for (int cell = 0; cell < cells.Length; cell++)
        {
            rows.Add(run);
            rows.Add(time);
            rows.Add(cells[cell]);
            for (int at = cell; at < values.Length; at += cells.Length)
                rows.Add(values[at]);
            if (rows == table.Rows)
                table.EndRow();
            else
                rows.EndRow();
        }
    }
}
