using Brote;

// Two synthetic towns, with commuters from the smaller to the larger.
Model model = new ModelBuilder("Two towns")
    .Time(end: 150)
    .Compartments("S", "I", "R").Infected("I")
    .Parameter("beta", 0.5).Parameter("gamma", "1/4")
    .Flow("infection", "S -> I @ S * visited(beta * present(I) / present(N))")
    .Flow("recovery", "I -> R @ gamma * I")
    .Patches([new("Port", 4000), new("Hill", 1000)])
    .Commuters([new("Hill", "Port", 300)])
    .Initial("I", "2", where: "Hill")
    .Build();

ModelAnalysis analysis = model.Analyze();
Console.WriteLine($"R0 is {analysis.R0:0.00}. An outbreak has a chance of {analysis.OutbreakProbability:P0}, and infects {analysis.FinalSize?.Total:N0}.");

Ensemble runs = model.Simulate(new Gillespie(), runs: 1000, seed: 1, new() { Total = true });
Console.WriteLine($"Of {runs.Count:N0} random runs, {runs.Count(run => run["R"][^1] > 500)} took off.");

Choice? best = model.Prioritize(["beta = 0.5 * beta"]).Strategies["best"];
Console.WriteLine($"Halving transmission averts most in {best?.Patches[0]}: {best?.Averted:N0} cases.");

if (args is [string page])
    model.SaveReport(page, new() { Seed = 1 });
