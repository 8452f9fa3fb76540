using System.Text.Json.Nodes;
using Brote.Errors;
using Brote.Exact;
using Brote.Exact.States;
using Brote.Files.Output;
using Brote.Models;
using Brote.Reports.Page;
using Brote.Reports.Results;
using Brote.Simulation.Stochastic;

using static Brote.Files.Output.TextPage;

namespace Brote.Reports.Sections;

/// <summary>What the master equation gives, for a model that is small enough to solve in a few seconds.</summary>
internal sealed class ExactChances : ISection
{
    /// <summary>Work is states × people × days, since each person has about an event a day. Rates that change smoothly cost more.</summary>
    private const double MostWork = 2e10, SmoothCost = 60, MostPeopleIfOpen = 300;

    private const int MostStates = 400_000, MostRows = 120, MostFrames = 30, MostBins = 60, MostPatches = 4;

    public string Title => "Exact probabilities";

    public bool AppliesTo(Study study)
    {
        if (!study.HasInfection || study.Model.Draft.Space is not null || study.IsInShares || study.Model.End == 0 || study.Equations.Initial.Sum(cells => cells.Sum()) > MostStates
            || Study.Quietly(() => Horizon.EventsOf(study.Model, study.Model.End, new())) is not { } events)
        {
            return false;
        }

        var census = new Census(events);
        return !census.Exceeds(Math.Min(MostStates, MostWork / (1 + census.People * study.Model.End * (events.ChangesInTime ? SmoothCost : 1))))
            && (Array.TrueForAll(events.Dynamics.Flows, flow => flow.Source >= 0) || (census.People < MostPeopleIfOpen && Workload.Events(study.Model, study.Options.CancellationToken) < 20 * MostPeopleIfOpen));
    }

    public void Write(Study study, Html html)
    {
        // A multiple of the curves' step, so that the deterministic values are at hand.
        Curves curves = study.Curves;
        int every = (curves.Times.Length - 2) / MostRows + 1;
        var model = new Model(curves.Model.Draft with { Step = Expressions.Formula.Of(every * curves.Model.Times.Step, "step") }, new Problems());
        var options = new ExactOptions { Only = ExactQuestions.All & ~ExactQuestions.Sd & ~ExactQuestions.Mean, MostStates = 4 * MostStates, Threads = study.Options.Threads, CancellationToken = study.Options.CancellationToken };
        ExactSolution solution = model.Solve(options);
        Chart OverTime(string title, string y, bool shaded = true) => Chart.OverTime(title, y, curves, shaded).With("at", Chart.Numbers(solution.Times));

        var inquiry = new ExactInquiry(model, options);
        (Structure structure, int[] patches) = (inquiry.Equations.Structure, model.Patches.Count is > 0 and <= MostPatches ? [.. Enumerable.Range(0, model.Patches.Count)] : [-1]);
        bool IsSusceptible(int k) => structure.IsHost(k) && !structure.IsInfected[k] && Array.Exists(structure.Flows, flow => flow.Source == k && flow.Target >= 0 && structure.IsInfected[flow.Target]);
        (Tally infected, Tally[][] pairs) = (Tally.InfectedHosts(inquiry.Equations), [.. patches.Select(patch => new[] { Tally.Of(inquiry.Equations, IsSusceptible, patch), Tally.InfectedHosts(inquiry.Equations, patch) })]);
        (List<List<(long[] Counts, double Chance)>> laws, List<(double Time, List<(long[] Counts, double Chance)>[] ByPatch)> frames) = ([], []);
        inquiry.Follow([infected, .. pairs.SelectMany(pair => pair)], (row, law) =>
        {
            laws.Add(law.Joint([infected]));
            if (row % ((solution.Times.Count - 2) / MostFrames + 1) == 0 || row == solution.Times.Count - 1)
                frames.Add((solution.Times[row], Array.ConvertAll(pairs, pair => law.Joint(pair).FindAll(line => line.Chance > 1e-9))));
        });

        html.Paragraph($"These come from the master equation, which follows the probability of each of {Wording.Count(solution.States, "state")}, so they have no sampling error. "
            + $"The chance that no one is infected on {study.Day(model.End)} is {Percent(solution.Extinct![^1])}"
            + (ExactText.Duration(solution) is { } duration ? $", and the mean time until that happens is {duration}" : ""));
        Heat(OverTime("The chance of each number infected, over time", "Infected (people)", shaded: false), laws).WriteTo(html, "Colours stop at the highest chance of a number above 0 after the first tenth of the run");
        OverTime("The exact mean against the curve without chance", "Infected (people)")
            .Add("Exact mean", laws.Select(law => law.Sum(line => line.Counts[0] * line.Chance)))
            .Add("Without chance", solution.Times.Select((_, row) => curves.Infected[Math.Min(row * every, curves.Infected.Length - 1)]))
            .WriteTo(html, "The mean counts the outbreaks that have died out too");
        OverTime("The chance that no one is infected", "Chance (%)").With("canLog", false).Add("No one infected", solution.Extinct.Select(chance => 100 * chance)).WriteTo(html);
        WriteInvasion(solution, OverTime("The chance that infection has reached each place", "Chance (%)").With("canLog", false), html);
        if (solution.FinalSizeDistribution is { Count: > 1 } sizes)
        {
            int count = sizes.Index().Last(size => size.Item > 1e-7).Index + 1;
            new Chart("columns", "The chance of each final size", "Hosts ever infected (people)", "Chance (%)").With("width", 1)
                .With("at", Chart.Numbers(Enumerable.Range(0, count).Select(size => (double)size))).Add("Chance (%)", sizes.Take(count).Select(chance => 100 * chance)).WriteTo(html);
        }

        foreach ((int k, int patch) in patches.Index().Where(_ => pairs[0][0].Entries.Length > 0))
            WriteJoint(study, patch < 0 ? "" : $" in {(model.Cells.Patches!.Names ?? model.Cells.Patches.Ids)[patch]}", [.. frames.Select(frame => (frame.Time, frame.ByPatch[k]))], html);
    }

    /// <summary>The counts in each bin, and the bins that hold all but the tails of some laws.</summary>
    private static (int Width, int Count) Bins(IEnumerable<List<(long[] Counts, double Chance)>> laws, int axis, double least, int most)
    {
        long highest = laws.Max(law => law.Where(line => line.Chance > least).Select(line => line.Counts[axis]).DefaultIfEmpty().Max());
        return ((int)(highest / most + 1), (int)(highest / (highest / most + 1) + 1));
    }

    private static Chart Heat(Chart chart, List<List<(long[] Counts, double Chance)>> laws)
    {
        (int width, int count) = Bins(laws, 0, 1e-5, 2 * MostBins);
        double[][] rows = [.. Enumerable.Range(0, count).Select(_ => new double[laws.Count])];
        foreach ((int time, List<(long[] Counts, double Chance)> law) in laws.Index())
        {
            foreach ((long[] counts, double chance) in law.Where(line => line.Counts[0] < (long)width * count))
                rows[counts[0] / width][time] += 100 * chance;
        }

        foreach ((int bin, double[] row) in rows.Index())
            chart.Add($"{bin * width}", row);
        return chart.As("heat").With("canLog", false).With("unit", width == 1 ? "Chance (%)" : $"Chance (%), in bins of {width}")
            .With("top", rows.Skip(1).SelectMany(row => row.Skip(laws.Count / 10)).Append(1e-3).Max());
    }

    private static void WriteInvasion(ExactSolution solution, Chart chart, Html html)
    {
        KeyValuePair<string, IReadOnlyList<double>>[] reached = [.. solution.Invasion?.Where(patch => patch.Value[0] < 1) ?? []];
        foreach ((string patch, IReadOnlyList<double> chances) in reached)
            chart.Add(patch, chances.Select(chance => 100 * chance));
        if (solution.InvasionShortcuts is { Bound: < 1 and var bound })
            chart.Add("The short-time bound K₂₁", solution.Times.Select(_ => 100 * bound));
        if (solution.InvasionShortcuts?.Estimate is { } estimate)
            chart.Add("The estimate from K₂₁", estimate.Select(chance => 100 * chance));
        if (reached.Length > 0)
        {
            chart.With("hasLegend", true).WriteTo(html, solution.InvasionShortcuts is null ? ""
                : $"K₂₁ is a rule of thumb from the next-generation matrix. As a bound, {solution.Notes["invasion_shortcuts.bound"]}. As for the estimate, {solution.Notes["invasion_shortcuts.estimate"]}");
        }
    }

    /// <summary>Each frame lists its cells as a column, a row and a chance.</summary>
    private static void WriteJoint(Study study, string where, (double Time, List<(long[] Counts, double Chance)> Law)[] frames, Html html)
    {
        ((int Width, int Count) across, (int Width, int Count) up) = (Bins(frames.Select(frame => frame.Law), 0, 1e-5, MostBins), Bins(frames.Select(frame => frame.Law), 1, 1e-5, MostBins));
        JsonNode Frame((double Time, List<(long[] Counts, double Chance)> Law) frame) => new JsonObject
        {
            ["when"] = study.Day(frame.Time),
            ["cells"] = Chart.Numbers(frame.Law.GroupBy(line => (X: line.Counts[0] / across.Width, Y: line.Counts[1] / up.Width), line => 100 * line.Chance)
                .Where(cell => cell.Key.X < across.Count && cell.Key.Y < up.Count && cell.Sum() > 1e-4).SelectMany(cell => new[] { cell.Key.X, cell.Key.Y, Math.Round(cell.Sum(), 4) })),
        };

        var chart = new Chart("heat", $"The chance of each number susceptible and infected{where}", "Susceptible (people)", "Infected (people)");
        for (int bin = 0; bin < up.Count; bin++)
            chart.Add($"{bin * up.Width}", []);
        chart.With("at", Chart.Numbers(Enumerable.Range(0, across.Count).Select(bin => (double)bin * across.Width))).With("frames", new JsonArray([.. frames.Select(Frame)]))
            .With("first", frames.Index().MaxBy(frame => frame.Item.Law.Sum(line => line.Counts[1] * line.Chance * (frame.Index > 0 ? 1 : 0))).Index)
            .With("unit", across.Width * up.Width == 1 ? "Chance (%)" : $"Chance (%), in bins of {across.Width} × {up.Width}")
            .WriteTo(html, "Colours stop at the highest chance in which someone is infected");
    }
}
