using Brote.Errors;
using Brote.Models;
using Brote.Numerics;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Reports.Results;

/// <summary>Stochastic runs, by the method and in the number that fit about a second of work, reduced to what the page shows.</summary>
/// <remarks>The choice goes by counts and not by a clock, so the same seed gives the same page on any machine.</remarks>
internal sealed class Runs
{
    private const int MostRuns = 1000, EnoughRuns = 200, FewestRuns = 8;
    private const double Seconds = 1, SecondsPerDraw = 8e-9, LongestStep = 0.25;

    private readonly Curves curves;
    private readonly float[][] arrivals;

    /// <exception cref="NoAnswerException">The model has no whole people to follow.</exception>
    public Runs(Curves curves, ulong seed, int? count, SimulationOptions options)
    {
        (this.curves, Model model) = (curves, curves.Model);
        double[][] start = WholePeople.Start(curves.Equations, warn: null);
        if (start.Sum(cells => cells.Sum()) < 2 || (curves.Infected[0] > 0 && start.Where((_, k) => curves.Equations.Structure.IsInfected[k]).Sum(cells => cells.Sum()) == 0))
            throw new NoAnswerException("chance acts on whole people, and this model starts with less than one case; give it a population and first cases in people");

        (StochasticMethod method, Step, int affordable) = Choose(new Dynamics(curves.Equations, start, model.End), count);
        Count = count ?? affordable;
        (Infected, Incidence, Cases, arrivals) = (new double[Count][], new double[Count][], new double[Count], new float[Count][]);
        var job = new EnsembleJob(model, method, Count, seed, options with { Warn = null });
        job.Run(0, Count, (_, run, values) => Take(run, values, job.Layout.RowLength));
    }

    public int Count { get; }

    /// <summary>The step of the binomial chain, or null if the runs are exact.</summary>
    public double? Step { get; }

    /// <summary>By run and time.</summary>
    public double[][] Infected { get; }

    public double[][] Incidence { get; }

    /// <summary>Each run's first cases and infections.</summary>
    public double[] Cases { get; }

    /// <summary>R's type 7.</summary>
    public static double Quantile(IEnumerable<double> values, double level) => Quantiles.OfSorted([.. values.Order()], level);

    /// <summary>Whether a run ended with no one infected, after under a tenth of the cases that the equations give.</summary>
    public bool DiedOutEarly(int run) => Infected[run][^1] == 0 && Cases[run] < 0.1 * curves.Cases.Sum();

    /// <summary>Each patch's median time to its first case, over the runs that did not die out early. It is infinite if most of those never reach it.</summary>
    public double[] Arrivals()
    {
        float[][] lasting = [.. arrivals.Where((_, run) => !DiedOutEarly(run))];
        return [.. Enumerable.Range(0, arrivals[0].Length).Select(patch => lasting.Length == 0 ? double.PositiveInfinity : lasting.Select(run => (double)run[patch]).Order().ElementAt((lasting.Length - 1) / 2))];
    }

    private (StochasticMethod Method, double? Step, int Runs) Choose(Dynamics dynamics, int? wanted)
    {
        (Model model, Flow[] flows) = (curves.Model, dynamics.Flows);
        double recording = (model.Compartments.Count + flows.Length) * (double)model.Cells.Count * curves.Times.Length * SecondsPerDraw / 4;
        int Affordable(double seconds) => (int)Math.Clamp(Seconds / (seconds + recording), FewestRuns, MostRuns);

        double events = curves.Totals[model.Compartments.Count..].Sum(counts => counts.Sum()) + Workload.Migrations(curves.Equations);
        int exact = Affordable(events * Workload.SecondsPerEvent(dynamics, Workload.FitsInLanes(dynamics), EnoughRuns));
        if (exact >= EnoughRuns && !dynamics.Triggers.Any(trigger => Expressions.Walk.InOrder([trigger.Next]).Contains(dynamics.Model.Time)))
            return (new Gillespie(), null, exact);

        // The bias goes with the step times the fastest rate per person.
        double fastest = flows.Select((flow, k) => flow.Source < 0 ? 0 : curves.Totals[model.Compartments.Count + k].Sum() / (curves.Totals[flow.Source].Sum() * model.Times.Step + 1e-300)).DefaultIfEmpty().Max();
        double perDay = (flows.Length + 2.0 * dynamics.Mobility.Count(scale => !scale.IsZero)) * model.Cells.Count * model.End * SecondsPerDraw;
        double step = Math.Clamp(Math.Max(0.005 / fastest, perDay * (wanted ?? EnoughRuns) / Seconds), 0.01, Math.Max(Math.Min(LongestStep, 0.1 / fastest), 0.05));
        step = new StepGrid(model.Times.Step, model.Times).Fitting(Math.Min(step, model.Times.Step)).Step;
        return (new BinomialChain(step), step, Affordable(perDay / step));
    }

    private void Take(int run, ReadOnlySpan<double> values, int rowLength)
    {
        (double[] times, Cells cells) = (curves.Times, curves.Model.Cells);
        var reader = new RowReader(curves.Equations.Structure, cells.Count);
        (Infected[run], Incidence[run], arrivals[run]) = (new double[times.Length], new double[times.Length], new float[cells.PatchCount]);
        Array.Fill(arrivals[run], float.PositiveInfinity);
        List<int> waiting = [.. Enumerable.Range(0, cells.Count)];
        for (int row = 0; row < times.Length; row++)
        {
            reader.Read(values.Slice(row * rowLength, rowLength));
            (Infected[run][row], Incidence[run][row]) = (Spans.Sum(reader.Infected), row == 0 ? double.NaN : Spans.Sum(reader.Infections) / (times[row] - times[row - 1]));
            Cases[run] += Spans.Sum(row == 0 ? reader.Infected : reader.Infections);
            float now = (float)times[row];
            waiting.RemoveAll(cell =>
            {
                bool arrived = reader.Infected[cell] + reader.Infections[cell] > 0;
                arrivals[run][cell / cells.GroupCount] = Math.Min(arrivals[run][cell / cells.GroupCount], arrived ? now : float.PositiveInfinity);
                return arrived;
            });
        }
    }
}
