using Brote.Errors;
using Brote.Expressions;
using Brote.Spatial;

namespace Brote.Models;

/// <summary>Compares the step of a mesh with the width of the front where cases grow fastest.</summary>
internal static class StepCheck
{
    /// <summary>In widths. On a line, a step of h makes the front faster by h²/24 of its speed, which here is 2 %.</summary>
    private const double Coarsest = 0.7;

    private const int MostInfected = 12;

    public static void WarnIfCoarse(Equations model, Problems problems)
    {
        int[] infected = [.. Enumerable.Range(0, model.State.Length).Where(model.Structure.CarriesInfection)];
        if (model.Diffusion is null || infected.Length is 0 or > MostInfected)
            return;

        Evaluator values = model.Triggers.Aggregate(model.Constants.Branch().With(model.Time, 0), (given, trigger) => given.With(trigger.On, 0));
        foreach ((int k, Term variable) in model.State.Index())
            values.With(variable, infected.Contains(k) ? [0] : model.Initial[k]);
        Term[] changes = Array.ConvertAll(infected, k => model.Graph.Sum(model.Structure.Flows.Zip(model.Rates, (flow, rate) => ((flow.Target == k ? 1 : 0) - (flow.Source == k ? 1 : 0)) * rate)));
        Term[][] slopes = Array.ConvertAll(infected, k => Derivatives.Partial(changes, model.State[k]));
        double[] sums = values.Values(model.Graph.Sum(slopes.SelectMany(column => column)));
        int cell = Array.IndexOf(sums, sums.Max());

        double[,] growth = new double[infected.Length, infected.Length];
        for (int k = 0; k < growth.Length; k++)
            growth[k / infected.Length, k % infected.Length] = values.At(slopes[k % infected.Length][k / infected.Length], cell);
        double[] diffusion = Array.ConvertAll(infected, k => values.At(model.Mobility[k], cell));
        if (double.IsFinite(sums[cell] + diffusion.Sum()) && Front.Of(growth, diffusion) is { } front && model.Cells.Mesh!.Step > Coarsest * front.Width)
        {
            double unit = Math.Pow(10, Math.Floor(Math.Log10(front.Width / 3))), better = unit * (front.Width / 3 / unit) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
            problems.Add(Code.CoarseMesh, model.Draft.Space!.Step!.Place,
                $"the step of {Wording.Number(model.Cells.Mesh.Step)} km is too coarse for a front that is {front.Width:G2} km wide, which it makes too fast; use a step of {Wording.Number(better)}");
        }
    }
}
