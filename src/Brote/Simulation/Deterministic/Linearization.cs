using Brote.Expressions;
using Brote.Kernels;
using Brote.Models;
using Brote.Numerics;

namespace Brote.Simulation.Deterministic;

/// <summary>Solves with I − hJ for the implicit method, without forming J.</summary>
/// <remarks>
/// With residence times or <c>total</c>, J is nearly dense, but a product with it is as cheap as the derivative. So GMRES does
/// the solving, preconditioned by the exact factors of each cell's own block, which is where fast stages live. If that
/// is not enough, the stiffness is in the migration, and its sparse factors are applied as well.
/// </remarks>
internal sealed class Linearization
{
    private const int MostProducts = 60, ProductsBeforeMigration = 12;

    private readonly ModelOde ode;
    private readonly Equations model;
    private readonly CellLayout layout;
    private readonly List<(int Row, int Column)> entries = [];
    private readonly BlockLu blocks;
    private readonly Gmres gmres;
    private readonly LinearMap preconditioned;
    private readonly double[] state, scale, inverseScale, direction, product;
    private readonly SparseFactors?[] migration;
    private readonly int compartments, flows;
    private bool factorsMigration;
    private double step, migrationStep;

    public Linearization(ModelOde ode)
    {
        (this.ode, model, layout) = (ode, ode.Dynamics.Model, ode.Layout);
        (compartments, flows) = (ode.Variables.Length, ode.Terms.Rates.Length);
        Term[] all = [.. ode.Terms.Rates, .. ode.Changes], changes = Array.ConvertAll(ode.Variables, _ => model.Graph.Variable("change", Tier.Direction));
        Term[] along = Derivatives.Along(all, ode.Variables.Zip(changes).ToDictionary());

        // The rows kept: J·v and ∂/∂t of the rates, ∂/∂t of the derivatives, the mobilities, and the entries of the blocks.
        List<Term> kept = [.. along[..flows], .. Derivatives.Partial(all, model.Time), .. ode.Variables.Select((_, k) => ode.Dynamics.Mobility.ElementAtOrDefault(k) ?? model.Graph.Zero)];
        bool[,] pattern = new bool[compartments, compartments];
        for (int column = 0; column < compartments; column++)
        {
            foreach ((int row, Term entry) in Derivatives.Partial(ode.Changes, ode.Variables[column], withinCell: true).Index().Where(pair => !pair.Item.IsZero))
            {
                pattern[row, column] = true;
                entries.Add((row, column));
                kept.Add(entry);
            }
        }

        Dictionary<Term, Slot> inputs = new(layout.Inputs(Bank.State, ode.Variables).Concat(layout.Inputs(Bank.Direction, changes)));
        Program = new CellProgram(new ProgramPlan(layout, inputs, layout.Outputs(along[flows..]), kept, Tier.Direction));
        (blocks, gmres, preconditioned, migration) = (new BlockLu(pattern, layout.Stride), new Gmres(ode.Dimension, MostProducts), Preconditioned, new SparseFactors?[compartments]);
        double[] Vector() => new double[ode.Dimension];
        (state, scale, inverseScale, direction, product) = (Vector(), Vector(), Vector(), Vector(), new double[ode.Length]);
    }

    public CellProgram Program { get; }

    public void MoveTo(double time, ReadOnlySpan<double> point, Span<double> timeDerivative)
    {
        point[..state.Length].CopyTo(state);
        Program.Variable(model.Time).Fill(time);
        Program.Run(Tier.Time);
        Program.Run(Tier.State, state);
        for (int k = 0; k < compartments; k++)
            Program.Kept(2 * flows + k).CopyTo(layout.Row(timeDerivative, k));
        ode.WriteIntegrands(Program, flows, timeDerivative);

        ReadOnlySpan<double> floor = ode.AbsoluteTolerance;
        for (int i = 0; i < state.Length; i++)
            inverseScale[i] = 1 / (scale[i] = floor[i] + ode.RelativeTolerance * Math.Abs(state[i]));
    }

    public void Factor(double length)
    {
        step = length;
        blocks.SetToIdentity();
        for (int k = 0; k < entries.Count; k++)
        {
            // A slope can be infinite, as that of a root at 0. A preconditioner may leave it out.
            Span<double> entry = blocks.Entry(entries[k].Row, entries[k].Column), slopes = Program.Kept(2 * (flows + compartments) + k);
            for (int cell = 0; cell < slopes.Length; cell++)
                entry[cell] -= double.IsFinite(slopes[cell]) ? step * slopes[cell] : 0;
        }

        if (factorsMigration)
            FactorMigration();
        blocks.Factor();
    }

    public bool Solve(Span<double> b)
    {
        // In units of the tolerance, and preconditioned on the left, the residual is close to the error that is left.
        Span<double> x = b[..state.Length];
        Precondition(x);
        Spans.Multiply(x, x, inverseScale);
        bool converged = gmres.Solve(preconditioned, x, Math.Max(1e-4, 1e-13 * Spans.Norm(x)));
        factorsMigration |= model.Migration is not null && gmres.Products > ProductsBeforeMigration;
        if (!converged)
            return false;
        Spans.Multiply(x, x, scale);

        // Nothing depends on the integrals, so their rows need only a product.
        ApplyJacobian(x);
        ode.WriteIntegrands(Program, 0, product);
        Spans.AddScaled(b[state.Length..], step, product.AsSpan(state.Length));
        return true;
    }

    private void ApplyJacobian(ReadOnlySpan<double> x)
    {
        Program.Run(Tier.Direction, state, x, product);
        layout.ClearPadding(product, compartments);
    }

    private void Preconditioned(ReadOnlySpan<double> x, Span<double> y)
    {
        Spans.Multiply(direction, x, scale);
        ApplyJacobian(direction);
        Spans.AddScaled(direction, -step, product);
        Precondition(direction);
        Spans.Multiply(y, direction, inverseScale);
    }

    private void Precondition(Span<double> x)
    {
        for (int k = 0; k < compartments; k++)
            migration[k]?.Solve(layout.Row(x, k));
        blocks.Solve(x);
    }

    /// <summary>Factors I − hM for each compartment that moves, and takes M's diagonal back out of the blocks.</summary>
    private void FactorMigration()
    {
        double[] leaving = model.Constants.PerCell(model.Emigration);
        bool stale = !(step > migrationStep / 1.5 && step < migrationStep * 1.5);
        for (int k = 0; k < model.State.Length; k++)
        {
            double[] mobility = Program.Kept(2 * flows + compartments + k).ToArray();
            for (int cell = 0; cell < leaving.Length; cell++)
                blocks.Entry(k, k)[cell] -= step * mobility[cell] * leaving[cell];
            if (stale && !ode.Dynamics.Mobility[k].IsZero)
            {
                int twin = Array.IndexOf(ode.Dynamics.Mobility, ode.Dynamics.Mobility[k]);
                migration[k] = twin < k ? migration[twin] : SparseFactors.Lu(leaving.Length, Enumerable.Range(0, leaving.Length).SelectMany(from =>
                    model.Migration!.Row(from).Select(link => (link.Cell, from, -step * mobility[from] * link.Weight)).Append((from, from, 1 + step * mobility[from] * leaving[from]))));
            }
        }

        migrationStep = stale ? step : migrationStep;
    }
}
