using System.CommandLine;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Files.Shards;
using Brote.Simulation;
using Brote.Simulation.Stochastic;

namespace Brote.Cli.Commands;

internal sealed class SimulateCommand : ModelCommand
{
    private static readonly string[] Methods = ["ode", "euler", "semi-implicit", "ssa", "binomial", "dtmc", "sde"];

    private readonly Option<string> method = Flags.Value("--method", "name",
        "Without chance: ode (the default), euler or, in space, semi-implicit. With chance: ssa (exact), binomial (fast for many people), dtmc (one event a step) or sde.");
    private readonly Option<string> dt = Flags.Value("--dt", "days", "The fixed step of euler, semi-implicit, binomial, sde (0.1 by default) and dtmc.");
    private readonly Option<string> rtol = Flags.Value("--rtol", "number", "ode: the relative tolerance; 1e-8 by default, or in space 1e-6.");
    private readonly Option<string> atol = Flags.Value("--atol", "number", "ode: the absolute tolerance; by default it follows the scale of the state.");
    private readonly Option<string> runs = Flags.Value("--runs", "number", "How many stochastic runs to make; 1 by default.");
    private readonly Option<bool> total = Flags.Switch("--total", "Sums over patches and groups, or integrates over space.");
    private readonly Option<bool> summary = Flags.Switch("--summary", "Gives the mean, standard deviation and quantiles over the runs.");
    private readonly Option<string> quantiles = Flags.Value("--quantiles", "0.1,0.9|none", "The levels for --summary; 0.025,0.25,0.5,0.75,0.975 by default.");
    private readonly ShardFlags split = new();

    public SimulateCommand()
        : base("simulate", "Runs a model, and writes each compartment and flow over time as CSV.", "brote simulate sir.yaml --method ssa --runs 1000 --summary") =>
        AddFlags([method, dt, runs, total, summary, quantiles, rtol, atol, .. split.All]);

    protected override string[] Formats(Flags flags) => flags.Text(method)?.Text is null or "ode" or "semi-implicit" ? Outlet.RunFormats : split.Formats(flags, Outlet.TableFormats);

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        string? name = flags.Has(method) ? flags.Choice(flags.Text(method), "method", Methods) : "ode";
        if (name is "ode" or "ssa")
            flags.Forbid($"is for the methods with a fixed step, and {name} has none; remove it", dt);
        if (name is not ("ode" or null))
            flags.Forbid("is for --method ode; remove it", rtol, atol);
        if (name == "dtmc")
            flags.Require("--method dtmc --dt 0.01", dt);

        double step = flags.Number(dt) ?? 0.1;
        return name switch
        {
            "ode" => Deterministic(flags, Tolerances(flags)),
            "euler" => Deterministic(flags, new Euler(step)),
            "semi-implicit" => Deterministic(flags, new SemiImplicit(step)),
            "binomial" => Stochastic(flags, new BinomialChain(step)),
            "dtmc" => Stochastic(flags, new DiscreteChain(step)),
            "sde" => Stochastic(flags, new Langevin(step)),
            _ => Stochastic(flags, new Gillespie()),
        };
    }

    private Ode Tolerances(Flags flags)
    {
        var ode = new Ode { RelativeTolerance = flags.Number(rtol), AbsoluteTolerance = flags.Number(atol) };
        ode.Check(new Place(rtol.Name), new Place(atol.Name), flags.Problems);
        return ode;
    }

    private Action<ModelRun> Deterministic(Flags flags, DeterministicMethod certain)
    {
        flags.Forbid("needs a stochastic method; add --method ssa, or remove it", [runs, summary, quantiles, .. split.All]);
        bool sums = flags.Has(total);
        return run => run.Compute("simulate", writesAsItGoes: true, (options, outlet) =>
            SimulationTable.WriteRun(new Shape(run.Model, sums), sink => certain.Run(run.Model, options with { Total = sums }, sink), outlet));
    }

    private Action<ModelRun> Stochastic(Flags flags, StochasticMethod chance)
    {
        (int count, bool sums, double[]? levels) = ((int)(flags.Whole(runs, 1, 1_000_000_000) ?? 1), flags.Has(total), Levels(flags));
        RunShards Work(ModelRun run) => new(run.Model, chance, count, run.Seed(), sums, levels);
        return split.Read(flags, usesChance: true, Work, run =>
        {
            RunShards work = Work(run);
            run.Compute("simulate", writesAsItGoes: levels is null && (long)count * run.Model.Times.Count > 100_000, (options, outlet) => work.Write(outlet, options));
        });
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
