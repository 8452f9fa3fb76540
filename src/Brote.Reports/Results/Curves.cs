using Brote.Models;
using Brote.Numerics;
using Brote.Simulation.Deterministic;

namespace Brote.Reports.Results;

/// <summary>The solution of the differential equations, reduced as it comes to what the page shows.</summary>
/// <remarks>Incidence is per day, as the mean since the time before, so it has no value at the first.</remarks>
internal sealed class Curves
{
    private const int MostFrameValues = 400_000;

    private readonly Cells recorded;
    private readonly RowReader reader;
    private readonly int cells, groups, rowsPerFrame;
    private readonly double[] sinceFrame;

    public Curves(Model model, SimulationOptions options)
    {
        recorded = options.Total ? new Cells(null, null) : model.Cells;
        (Model, Equations, Times, cells, groups) = (model, model.Bind(), model.Times.ToArray(), options.Total ? 1 : model.Cells.Count, options.Total ? 1 : model.Cells.GroupCount);
        double[][] Rows(int count) => [.. Enumerable.Range(0, count).Select(_ => new double[Times.Length])];
        (Totals, InfectedByGroup, Infected, Incidence) = (Rows(model.Compartments.Count + model.Flows.Count), Rows(groups), new double[Times.Length], new double[Times.Length]);
        (reader, Cases, sinceFrame) = (new RowReader(Equations.Structure, cells), new double[cells], new double[cells / groups]);
        rowsPerFrame = (int)Math.Ceiling((double)Times.Length * sinceFrame.Length / MostFrameValues);
        Residents = [.. Enumerable.Range(0, model.Cells.Count).Select(cell => Equations.Initial.Where((_, k) => Equations.Structure.IsHost(k)).Sum(start => start[cell]))];

        Calendar = [.. Equations.Calendar.Where(span => span.From <= model.End && span.Until >= 0).Select(span => (span.Name, Math.Max(span.From, 0), Math.Min(span.Until, model.End)))];
        Film = recorded.Mesh is null ? null : new Film(recorded, Residents, Times);
        OdeSimulation.Run(model, new Ode(), options, Take, (time, name, isOn) =>
        {
            if (isOn)
                Calendar.Add((name, time, model.End));
            else if (Calendar.FindLastIndex(span => span.Name == name) is var last)
                Calendar[last] = Calendar[last] with { Until = time };
        });
    }

    public Model Model { get; }

    public Equations Equations { get; }

    public double[] Times { get; }

    public DateOnly? StartDate => Model.StartDate;

    /// <summary>When each intervention held.</summary>
    public List<(string Name, double From, double Until)> Calendar { get; }

    /// <summary>Each compartment, and then each flow's count, over all cells.</summary>
    public double[][] Totals { get; }

    public double[] Infected { get; }

    public double[] Incidence { get; }

    public double[][] InfectedByGroup { get; }

    /// <summary>Each cell's hosts at the start.</summary>
    public double[] Residents { get; }

    /// <summary>Each cell's first cases and infections, up to the end.</summary>
    public double[] Cases { get; }

    /// <summary>The infected and the incidence in each patch, at as many of the times as the page has room for.</summary>
    public List<(double Time, float[] Infected, float[] Incidence)> Frames { get; } = [];

    /// <summary>The most infected at any of the times.</summary>
    public Peak Highest => new(Times[Array.IndexOf(Infected, Infected.Max())], Infected.Max());

    /// <summary>In space, in place of the frames.</summary>
    public Film? Film { get; }

    private void Take(int row, ReadOnlySpan<double> values)
    {
        reader.Read(values);
        for (int variable = 0; variable < Totals.Length; variable++)
            Totals[variable][row] = recorded.Total(values.Slice(variable * cells, cells));
        (Infected[row], Incidence[row]) = (recorded.Total(reader.Infected), row == 0 ? double.NaN : recorded.Total(reader.Infections) / (Times[row] - Times[row - 1]));
        Spans.AddScaled(Cases, 1, row == 0 ? reader.Infected : reader.Infections);
        foreach ((int group, double infected) in recorded.Collapse(reader.Infected, byPatch: false).Index())
            InfectedByGroup[group][row] = infected;

        Spans.AddScaled(sinceFrame, 1, recorded.Collapse(reader.Infections, byPatch: true));
        Film?.Take(row, reader.Infected, Cases);
        if (Film is null && (row % rowsPerFrame == 0 || row == Times.Length - 1))
        {
            double days = row == 0 ? double.NaN : Times[row] - Frames[^1].Time;
            Frames.Add((Times[row], Array.ConvertAll(recorded.Collapse(reader.Infected, byPatch: true), infected => (float)infected), Array.ConvertAll(sinceFrame, count => (float)(count / days))));
            Array.Clear(sinceFrame);
        }
    }
}
