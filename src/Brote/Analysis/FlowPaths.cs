using Brote.Models;

namespace Brote.Analysis;

/// <summary>Where the flows and moves that are not switched off can take a person.</summary>
internal sealed class FlowPaths(Equations model)
{
    private readonly (int Source, int Target)[] arrows =
        [.. model.Structure.Flows.Where((_, k) => !model.Rates[k].IsZero).Select(flow => (flow.Source, flow.Target)), .. model.Moves.Select(move => (move.Source, move.Target))];

    /// <summary>True if someone who has left the infected compartments can come back to them.</summary>
    public bool Reinfects(bool hosts) => LeadsToInfection(arrows.Where(arrow => model.Structure.CarriesInfection(arrow.Source) && !model.Structure.CarriesInfection(arrow.Target) && model.Structure.IsHost(arrow.Source) == hosts));

    /// <summary>True if newcomers can be infected.</summary>
    public bool Replenishes(bool hosts) => LeadsToInfection(arrows.Where(arrow => arrow.Source < 0 && model.Structure.IsHost(arrow.Target) == hosts));

    private bool LeadsToInfection(IEnumerable<(int Source, int Target)> first)
    {
        HashSet<int> reached = [];
        for (Stack<int> pending = new(first.Select(arrow => arrow.Target)); pending.TryPop(out int compartment);)
        {
            foreach ((_, int target) in compartment >= 0 && reached.Add(compartment) ? arrows.Where(arrow => arrow.Source == compartment) : [])
                pending.Push(target);
        }

        return reached.Any(model.Structure.CarriesInfection);
    }
}
