using Brote.Errors;
using Brote.Models;

namespace Brote.Simulation.Stochastic;

/// <summary>Turns a model's real numbers of people into whole ones.</summary>
internal static class WholePeople
{
    /// <summary>Well within what doubles count exactly, and what the sums of squares in a summary can hold.</summary>
    private const double Most = 1e14;

    /// <summary>Rounds each cell's hosts, and its vectors, and shares them among the compartments by largest remainder.</summary>
    public static double[][] Start(Equations model, Action<Diagnostic>? warn)
    {
        double[][] real = model.Initial, whole = Array.ConvertAll(real, row => new double[row.Length]);
        foreach (bool vectors in (ReadOnlySpan<bool>)[false, true])
        {
            int[] compartments = [.. Enumerable.Range(0, real.Length).Where(k => model.Structure.IsVector[k] == vectors)];
            for (int cell = 0; cell < model.Cells.Count; cell++)
                Round(real, whole, compartments, cell);
        }

        if (whole.Sum(row => row.Sum()) > Most)
            throw new InputException(Code.MethodDoesNotApply, model.Draft.Origin, $"a stochastic method counts at most {Wording.Number(Most)} people; use --method ode");

        // Without an `infected` list, any compartment may hold the first cases.
        int[] all = [.. Enumerable.Range(0, real.Length)], infected = Array.FindAll(all, k => model.Structure.IsInfected[k]);
        foreach (int[] cases in infected.Length > 0 ? [infected] : Array.ConvertAll(all, k => new[] { k }))
        {
            if (cases.Sum(k => real[k].Sum()) is > 0 and double wanted && cases.All(k => whole[k].Sum() == 0))
            {
                warn?.Invoke(new Diagnostic(Code.CasesRoundToZero, model.Draft.Origin, $"the start has {Wording.Number(wanted)} in "
                    + $"{Wording.List(cases.Select(k => model.Structure.Compartments[k]))}, which rounds to no one; a stochastic method counts whole people, so start with at least 1 in a cell"));
            }
        }

        return whole;
    }

    private static void Round(double[][] real, double[][] whole, int[] compartments, int cell)
    {
        double left = 0;
        foreach (int k in compartments)
            left += real[k][cell] - (whole[k][cell] = Math.Floor(real[k][cell]));

        for (int extra = (int)Math.Round(left, MidpointRounding.AwayFromZero); extra > 0; extra--)
        {
            int largest = compartments[0];
            foreach (int k in compartments)
                largest = real[k][cell] - whole[k][cell] > real[largest][cell] - whole[largest][cell] ? k : largest;
            whole[largest][cell]++;
        }
    }
}
