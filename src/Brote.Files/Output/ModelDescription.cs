using System.Text;
using Brote.Errors;
using Brote.Expressions;
using Brote.Files.Tables;
using Brote.Models;

namespace Brote.Files.Output;

/// <summary>What was understood of a model and its tables, as text for a person to check.</summary>
internal sealed class ModelDescription
{
    private readonly StringBuilder text = new();
    private readonly Equations model;
    private readonly Draft draft;

    private ModelDescription(Equations model) => (this.model, draft) = (model, model.Draft);

    public static string Write(Model model, IReadOnlyList<TableReport> tables)
    {
        var description = new ModelDescription(model.Bind());
        description.Describe(tables);
        return description.text.ToString();
    }

    /// <summary>The equations, parameters and the like, each as lines under a title. A part with nothing to say has no lines.</summary>
    public static (string Title, IEnumerable<string> Lines)[] Parts(Equations model) => new ModelDescription(model).Parts();

    private static IEnumerable<string> Describe(TableReport table)
    {
        yield return table.Format;
        yield return $"{Wording.Count(table.RowsRead, "row")} read" + (table.RowsUsed < table.RowsRead ? $", of which {table.RowsUsed:#,0} used" : "");
        yield return table.Skipped.Count == 0 ? "none skipped" : $"skipped {string.Join("; ", table.Skipped)}";
        foreach (string line in table.Contents)
            yield return line;
    }

    private static string Describe(Intervention intervention)
    {
        string where = string.Concat(((IReadOnlyList<SourceText>?[])[intervention.Patches, intervention.Groups]).Select(ids => ids is null ? "" : $" in {Wording.List(ids.Select(id => id.Text))}"));
        return $"{intervention.Name}: " + intervention switch
        {
            Period { When: { } when } period => $"when {when}, {(period.Release is { } release ? $"until {release}" : "for good")}{where}, {Describe(period.Changes)}"
                + ((period.From ?? period.Until) is null ? "" : $", between {period.From?.Source.Text ?? "the start"} and {period.Until?.Source.Text ?? "the end"}"),
            Period period => $"from {period.From?.Source.Text ?? "the start"} until {period.Until?.Source.Text ?? "the end"}{where}, {Describe(period.Changes)}",
            Transfer move => $"at {move.At}{where}, {move.Arrow} for {(move.IsShare ? $"a share of {move.Amount}" : $"{move.Amount} people")}",
            _ => "",
        };
    }

    private static string Describe(IReadOnlyList<Definition> changes) => changes.Count == 0 ? "no change" : string.Join(", ", changes.Select(change => $"{change.Name} = {change.Value}"));

    private void Describe(IReadOnlyList<TableReport> tables)
    {
        OutputTimes times = model.Times;
        Line(draft.Name ?? draft.Origin.Source);
        Line($"Days 0 to {Wording.Number(times.End)}{(times.StartDate is { } start ? $" ({start:O} to {times.Date(times.Count - 1):O})" : "")}, with output every {Wording.Number(times.Step)}"
            + (draft.Patches is { } patches ? $"; {Wording.Count(patches.Count, "patch", "patches")}" : "") + (draft.Groups is { } groups ? $"; {Wording.Count(groups.Count, "group")}" : ""));

        foreach ((string title, IEnumerable<string> lines) in Parts())
            Part(title, lines);
        foreach (TableReport table in tables)
            Part($"Table of {table.Role}: {table.Source}", Describe(table));
        Line("");
        Line("No mistakes found.");
    }

    private (string Title, IEnumerable<string> Lines)[] Parts() =>
    [
        ("Equations", model.State.Select((_, k) => $"d{model.Structure.Compartments[k]}/dt = {Balance(k)}")),
        ("Flows, in people a day", model.Structure.Flows.Select(flow => $"{flow.Name} = {flow.Draft.Rate}").Concat(draft.Defines.Select(define => $"where {define.Name} = {define.Value}"))),
        ("Changed", draft.Changes.Select(Describe)),
        ("Parameters", model.Parameters.Select(parameter => Parameter(parameter.Key, parameter.Value))),
        ("Start", model.Initial.Select((cells, k) => $"{model.Structure.Compartments[k]} = {Wording.Number(model.Cells.Total(cells))}"
            + (model.Structure.IsInfected[k] ? ", infected" : "") + (model.Structure.IsVector[k] ? ", a vector" : ""))),
        ("Residence", draft.Residence is { } residence ? [$"{Wording.Count(residence.Shares.Entries, "link")} between patches, with away = {residence.Away}"] : []),
        ("Space", draft.Space is { } space ? Describe(space, model.Cells.Mesh!) : []),
        ("Interventions", draft.Interventions.Select(Describe)),
        ("Observations", draft.Observations.Select(series => $"{series.Name}: expected to be {series.Expect}, " + series.Noise switch
        {
            Noise.Normal => series.IsPlain ? "by least squares" : $"with normal noise of sd {series.Spread}",
            Noise.Poisson => "with Poisson noise",
            _ => $"with negative-binomial noise of size {series.Spread}",
        })),
        ("To estimate", model.Unknowns.Select(unknown => unknown.Name + (double.IsFinite(unknown.Min) ? $", from {Wording.Number(unknown.Min)}" : "") + (double.IsFinite(unknown.Max) ? $", up to {Wording.Number(unknown.Max)}" : "")
            + (unknown.Drift > 0 ? $", drifting by {Wording.Number(unknown.Drift)} a day" : ""))),
        ("Scenarios", draft.Scenarios.Select(scenario => $"{scenario.Name}: {Describe(scenario.Changes)}")),
    ];

    private static IEnumerable<string> Describe(Space space, Spatial.Mesh mesh)
    {
        yield return mesh.Y is null ? $"a line from {Wording.Number(mesh.X[0])} to {Wording.Number(mesh.X[^1])} km, with {Wording.Count(mesh.Count, "node")}"
            : $"a region of {TextPage.Number(mesh.Areas.Sum())} km², with {Wording.Count(mesh.Count, "node")} and {Wording.Count(mesh.Elements, "triangle")}; the least angle is {mesh.LeastAngle:0.0}°";
        yield return $"step = {Wording.Number(mesh.Step)} km, and the boundary is {(space.IsAbsorbing ? "absorbing" : "closed")}";
        foreach (Definition diffusion in space.Diffusion)
            yield return $"diffusion of {diffusion.Name} = {diffusion.Value}";
    }

    private string Balance(int compartment)
    {
        string sum = string.Concat(model.Structure.Flows.Select(flow => flow.Target == compartment ? $" + {flow.Name}" : flow.Source == compartment ? $" - {flow.Name}" : ""))
            + (model.Mobility[compartment].IsZero ? "" : draft.Space is not null ? " + diffusion" : (draft.Migration is null ? "" : " + net migration") + (draft.Ageing is null ? "" : " + net ageing"));
        return sum.Length == 0 ? "0" : sum[1] == '+' ? sum[3..] : "-" + sum[3..];
    }

    private string Parameter(string name, Term term)
    {
        double[] values = model.Constants.Values(term.Substitute(model.Time, model.Graph.Zero));
        string value = (values.Min() == values.Max() ? Wording.Number(values[0]) : $"{Wording.Number(values.Min())} to {Wording.Number(values.Max())}") + (term.Tier == Tier.Time ? " on day 0" : "");
        bool IsIt(Definition definition) => Typography.Name(definition.Name.Text) == name;
        return draft.Parameters.FirstOrDefault(IsIt) is { Value.Syntax: not NumberSyntax } given && !draft.Changes.Any(change => change.Any(IsIt)) ? $"{name} = {given.Value} = {value}" : $"{name} = {value}";
    }

    private void Part(string title, IEnumerable<string> lines)
    {
        foreach ((int index, string line) in lines.Index())
        {
            if (index == 0)
            {
                Line("");
                Line(title);
            }

            Line("  " + line);
        }
    }

    private void Line(string line) => text.Append(Wording.Printable(line)).Append('\n');
}
