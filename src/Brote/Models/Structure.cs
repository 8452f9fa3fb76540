using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>A flow between compartments given by their numbers. −1 is outside the model.</summary>
internal sealed record Flow(string Name, int Source, int Target, FlowDraft Draft)
{
    public Place Place => Draft.Rate.Place;
}

/// <summary>The compartments and the flows between them, with their names checked.</summary>
internal sealed class Structure
{
    private static readonly string[] OutputColumns = ["run", "time", "date", "patch", "group"];

    private readonly Dictionary<string, int> index = [];
    private readonly Problems problems;
    private readonly bool isMissing;

    public Structure(Draft draft, Problems problems)
    {
        (this.problems, isMissing) = (problems, draft.Compartments.Count == 0);
        foreach (SourceText name in draft.Compartments)
        {
            CheckColumn(name, "compartment");
            if (!index.TryAdd(Typography.Name(name.Text), index.Count))
                problems.Add(Code.NameClash, name.Place, $"the compartment {Wording.Quote(name.Text)} is listed twice; remove one");
        }

        Compartments = [.. index.Keys];
        (IsInfected, IsVector) = (Marks(draft.Infected), Marks(draft.Vectors));
        HashSet<string> flowNames = [];
        foreach (FlowDraft flow in draft.Flows)
        {
            CheckColumn(flow.Name, "flow");
            string name = Typography.Name(flow.Name.Text);
            if (index.ContainsKey(name) || !flowNames.Add(name))
                problems.Add(Code.NameClash, flow.Name.Place, $"{Wording.Quote(name)} already names a compartment or a flow, and each has a column in the output; rename this flow");
        }

        Flows = [.. draft.Flows.Select(flow => new Flow(Typography.Name(flow.Name.Text), Find(flow.Arrow.Source), Find(flow.Arrow.Target), flow))];
    }

    public string[] Compartments { get; }

    public bool[] IsInfected { get; }

    public bool[] IsVector { get; }

    public Flow[] Flows { get; }

    /// <summary>Whether a compartment is infected. The outside, −1, is not.</summary>
    public bool CarriesInfection(int compartment) => compartment >= 0 && IsInfected[compartment];

    public bool IsHost(int compartment) => compartment >= 0 && !IsVector[compartment];

    /// <summary>The number of the compartment, or −1 for none. An unknown one is a mistake.</summary>
    public int Find(SourceText? name)
    {
        if (name is null || isMissing)
            return -1;
        if (index.TryGetValue(Typography.Name(name.Text), out int found))
            return found;

        string remedy = Wording.Suggest(name.Text, Compartments, $"the compartments are {Wording.List(Compartments)}");
        problems.Add(Code.UnknownName, name.Place, $"unknown compartment {Wording.Quote(name.Text)}; {remedy}");
        return -1;
    }

    private bool[] Marks(IReadOnlyList<SourceText> names)
    {
        bool[] marks = new bool[Compartments.Length];
        foreach (SourceText name in names)
        {
            if (Find(name) is >= 0 and int compartment)
                marks[compartment] = true;
        }

        return marks;
    }

    private void CheckColumn(SourceText name, string kind)
    {
        if (Array.IndexOf(OutputColumns, name.Text) >= 0)
            problems.Add(Code.NameClash, name.Place, $"{Wording.Quote(name.Text)} is a column of the output; give this {kind} another name");
        else if (kind == "flow" && (name.Text.Length == 0 || name.Text.Any(Wording.IsControl)))
            problems.Add(Code.InvalidName, name.Place, "a flow needs a name of printable characters");
    }
}
