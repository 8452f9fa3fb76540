using System.CommandLine;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Cli.Commands;

internal sealed class SimulateCommand : ModelCommand
{
    private static readonly string[] Methods = ["ode", "ssa"];

    private readonly Option<string> method = Flags.Value("--method", "ode|ssa", "ode (the default) solves the differential equations; ssa is Gillespie's exact simulation.");
    private readonly Option<string> rtol = Flags.Value("--rtol", "number", "ode: the relative tolerance; 1e-8 by default.");
    private readonly Option<string> atol = Flags.Value("--atol", "number", "ode: the absolute tolerance; by default it follows the scale of the state.");
    private readonly Option<string> runs = Flags.Value("--runs", "number", "ssa: how many runs to make; 1 by default.");
    private readonly Option<bool> total = Flags.Switch("--total", "Sums over patches and groups.");
    private readonly Option<bool> summary = Flags.Switch("--summary", "Gives the mean, standard deviation and quantiles over the runs.");
    private readonly Option<string> quantiles = Flags.Value("--quantiles", "0.1,0.9|none", "The levels for --summary; 0.025,0.25,0.5,0.75,0.975 by default.");

    public SimulateCommand()
        : base("simulate", "Runs a model, and writes each compartment and flow over time as CSV.", "brote simulate sir.yaml --method ssa --runs 1000 --summary") =>
        AddFlags(method, runs, total, summary, quantiles, rtol, atol);

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        return (flags.Has(method) ? flags.Choice(flags.Text(method), "method", Methods) : "ode") == "ode" ? Deterministic(flags) : Stochastic(flags, new Gillespie());
    }

    private Action<ModelRun> Deterministic(Flags flags)
    {
        flags.Forbid("needs a stochastic method; add --method ssa, or remove it", runs, summary, quantiles);
        var ode = new Ode { RelativeTolerance = flags.Number(rtol) ?? new Ode().RelativeTolerance, AbsoluteTolerance = flags.Number(atol) };
        ode.Check(new Place(rtol.Name), new Place(atol.Name), flags.Problems);
        bool sums = flags.Has(total);
        return run => run.Compute("simulate", writesAsItGoes: true, (options, stream) =>
            new SimulationCsv(new Shape(run.Model, sums), stream).WriteRun(sink => ode.Run(run.Model, options with { Total = sums }, sink)));
    }

    private Action<ModelRun> Stochastic(Flags flags, StochasticMethod chance)
    {
        flags.Forbid("is for --method ode; remove it", rtol, atol);
        (int count, bool sums, double[]? levels) = ((int)(flags.Whole(runs, 1, 1_000_000_000) ?? 1), flags.Has(total), Levels(flags));
        return run =>
        {
            ulong seed = run.Seed();
            run.Compute("simulate", writesAsItGoes: levels is null && (long)count * run.Model.Times.Count > 100_000, (options, stream) =>
            {
                var job = new EnsembleJob(run.Model, chance, count, seed, options with { Total = sums });
                if (levels is null)
                    new SimulationCsv(job.Shape, stream).WriteRuns(job);
                else
                    new SimulationCsv(job.Shape, stream).WriteSummary(Summarizer.Run(job, levels), options.CancellationToken);
            });
        };
    }

    /// <returns>Null if there is to be no summary.</returns>
    private double[]? Levels(Flags flags)
    {
        if (!flags.Has(summary))
        {
            flags.Forbid("goes with --summary; add that, or remove it", quantiles);
            return null;
        }

        if (flags.Text(quantiles) is not { } list)
            return Summarizer.UsualLevels;

        double[] levels = list.Text == "none" ? [] : flags.Numbers(list) ?? [];
        Summarizer.CheckLevels(levels, list.Place, flags.Problems);
        return levels;
    }
}
