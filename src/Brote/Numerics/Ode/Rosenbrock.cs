namespace Brote.Numerics.Ode;

/// <summary>Rodas5P (Steinebach): a linearly implicit, stiffly accurate method of order 5, with dense output of order 4.</summary>
/// <remarks>
/// Stage i solves (I − γhJ) k_i = γh (f(t + c_i h, y + Σ a_ij k_j) + d_i h ∂f/∂t) + γ Σ c_ij k_j.
/// The last stage is the difference from the embedded solution, and so the error estimate.
/// </remarks>
internal sealed class Rosenbrock(IOdeSystem system) : Stepper(system, Scratch + 1)
{
    // The rows of the work area: 8 stages, 4 coefficients of the polynomial, ∂f/∂t, and one to spare.
    private const int Polynomial = 8, TimeDerivative = 12, Scratch = 13;
    private const double Gamma = 0.21193756319429014;

    private static readonly double[] Nodes = [0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1, 1, 1];

    private static readonly double[] TimeWeights = [Gamma, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734, 2.325825639765069, 0, 0, 0];

    // The last three stages are each taken at a leading part of this sum.
    private static readonly double[] Solution =
        [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946, 1, 1, 1];

    private static readonly double[][] Stages =
    [
        [],
        [3],
        [2.849394379747939, 0.45842242204463923],
        [-6.954028509809101, 2.489845061869568, -10.358996098473584],
        [2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641],
        Solution[..5],
        Solution[..6],
        Solution[..7],
    ];

    private static readonly double[][] Corrections =
    [
        [],
        [-14.155112264123755],
        [-17.97296035885952, -2.859693295451294],
        [147.12150275711716, -1.41221402718213, 71.68940251302358],
        [165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306],
        [24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471],
        [30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623, -28.087943162872662],
        [37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002, -54.66780262877968, -9.48861652309627],
    ];

    private static readonly double[][] Dense =
    [
        Solution,
        [25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204,
         0.524948541321073, 1.1241088310450404, 0.4272876194431874, -0.17202221070155493],
        [-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796,
         20.176138334709044, 15.98066361424651, -6.789040303419874, -6.710236069923372],
        [11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643,
         -52.072871366152654, -59.78993625266729, -0.15582684282751913, 4.883087185713722],
    ];

    public override int Order => 5;

    public override double Attempt(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, Span<double> end)
    {
        System.Linearize(time, start, Row(TimeDerivative));
        System.Factor(Gamma * step);
        for (int stage = 0; stage < Polynomial; stage++)
        {
            Span<double> k = Row(stage), state = Row(Scratch)[..System.Dimension];
            if (stage == 0)
            {
                slope.CopyTo(k);
            }
            else
            {
                Spans.Combine(state, start, 1, Stages[stage], Rows(0), Stride);
                System.Derivative(time + Nodes[stage] * step, state, k);
            }

            Spans.Combine(Row(Scratch), k, step, [TimeWeights[stage]], Rows(TimeDerivative), Stride);
            Spans.Combine(k, [], Gamma, Corrections[stage], Rows(0), Stride);
            Spans.AddScaled(k, Gamma * step, Row(Scratch));
            if (!System.Solve(k))
                return double.PositiveInfinity;
        }

        Spans.Combine(end, start, 1, Solution, Rows(0), Stride);
        return Measure(Row(Polynomial - 1), start, end);
    }

    public override void PrepareDense(double time, double step, ReadOnlySpan<double> start, ReadOnlySpan<double> slope, ReadOnlySpan<double> end, ReadOnlySpan<double> endSlope, int first)
    {
        for (int k = 0; k < Dense.Length; k++)
            Spans.Combine(Row(Polynomial + k)[first..], [], 1, Dense[k], Rows(0, first), Stride);
    }

    public override void Interpolate(double share, ReadOnlySpan<double> start, int first, Span<double> values)
    {
        double both = share * (1 - share);
        Spans.Combine(values, start[first..], 1, [share, both, share * both, share * share * both], Rows(Polynomial, first), Stride);
    }
}
