using Brote.Errors;
using Brote.Expressions;

namespace Brote.Models;

/// <summary>Looks for a compartment that the infected shed into, such as water, and that is not declared as one.</summary>
internal static class ReservoirCheck
{
    public static void Warn(Equations model, Problems problems)
    {
        Structure structure = model.Structure;
        Term[] infected = [.. model.State.Where((_, k) => structure.IsInfected[k])];
        foreach (Flow shedding in structure.Flows.Where(flow => flow is { Source: < 0, Target: >= 0 }).DistinctBy(flow => flow.Target))
        {
            (int k, int store, string name) = (Array.IndexOf(structure.Flows, shedding), shedding.Target, Wording.Quote(structure.Compartments[shedding.Target]));
            if (structure.Flows.Any(flow => flow is { Source: >= 0, Target: >= 0 } && (flow.Source == store || flow.Target == store)) || !model.Rates[k].Variables().Intersect(infected).Any(x => x != model.State[store]))
                continue;

            Dictionary<Term, Term> none = infected.ToDictionary(x => x, _ => model.Graph.Zero);
            bool InfectsAlone(Flow flow, Term rate) => structure.CarriesInfection(flow.Target) && !structure.CarriesInfection(flow.Source) && rate.Substitute(none) is { IsZero: false } alone && alone.Substitute(model.State[store], model.Graph.Zero).IsZero;
            if (!structure.IsInfected[store] && structure.Flows.Zip(model.Rates, InfectsAlone).Contains(true))
                problems.Add(Code.DoubtfulReservoir, shedding.Place, $"the infected fill {name} and it infects, but R0 and the like leave that route out; list it under 'infected' and 'vectors'");
            else if (structure.IsInfected[store] && structure.IsHost(store) && structure.Flows.Any(flow => flow is { Source: >= 0, Target: >= 0 } && structure.IsHost(flow.Source)))
                problems.Add(Code.DoubtfulReservoir, shedding.Place, $"{name} is filled by the infected and no one passes into it, yet it counts as hosts in N, the peak and the final size; if it is a reservoir, list it under 'vectors'");
        }
    }
}
