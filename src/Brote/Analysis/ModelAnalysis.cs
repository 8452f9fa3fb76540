using System.Numerics;

namespace Brote;

/// <summary>What can be asked of <see cref="Analyzer.Analyze"/>. Combine them with <c>|</c>.</summary>
[Flags]
public enum Questions
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The basic reproduction number.</summary>
    R0 = 1 << 0,

    /// <summary>R0 as a formula.</summary>
    R0Formula = 1 << 1,

    /// <summary>The early growth rate.</summary>
    GrowthRate = 1 << 2,

    /// <summary>The early doubling time.</summary>
    DoublingTime = 1 << 3,

    /// <summary>The herd immunity threshold.</summary>
    HerdImmunityThreshold = 1 << 4,

    /// <summary>The probability of a major outbreak.</summary>
    OutbreakProbability = 1 << 5,

    /// <summary>The elasticities of R0.</summary>
    Elasticities = 1 << 6,

    /// <summary>The next-generation matrix.</summary>
    NextGeneration = 1 << 7,

    /// <summary>The disease-free and the endemic equilibrium.</summary>
    Equilibria = 1 << 8,

    /// <summary>The peak.</summary>
    Peak = 1 << 9,

    /// <summary>The final size.</summary>
    FinalSize = 1 << 10,

    /// <summary>The speed of a front in space.</summary>
    WaveSpeed = 1 << 11,

    /// <summary>Everything.</summary>
    All = ~None,
}

/// <summary>How the solutions near an equilibrium behave.</summary>
public enum EquilibriumKind
{
    /// <summary>They approach or leave it without swinging.</summary>
    Node,

    /// <summary>They swing round it, inwards or outwards.</summary>
    Spiral,

    /// <summary>They approach it in some directions and leave it in others.</summary>
    Saddle,

    /// <summary>They circle it, to first order neither nearing nor leaving it.</summary>
    Centre,

    /// <summary>In some direction they neither approach nor leave it, as along a line of equilibria.</summary>
    Neutral,
}

/// <summary>What the flows of a model imply. What was not asked is null; so is what does not apply, with its reason in <see cref="Notes"/>.</summary>
/// <remarks>Thresholds and equilibria are those of day 0 without interventions. The peak and the final size include them.</remarks>
public sealed record ModelAnalysis
{
    internal ModelAnalysis(Model model, Questions asked, IReadOnlyDictionary<string, string> notes) => (Model, Asked, Notes) = (model, asked, notes);

    /// <summary>The spectral radius of the next-generation matrix at the disease-free state.</summary>
    public double? R0 { get; internal init; }

    /// <summary>For a model with one cell, R0 as an expression of its parameters.</summary>
    public string? R0Formula { get; internal init; }

    /// <summary>The rate per day at which a few cases grow, or if negative fade.</summary>
    public double? GrowthRate { get; internal init; }

    /// <summary>The days in which a few cases double.</summary>
    public double? DoublingTime { get; internal init; }

    /// <summary>The share of susceptible hosts to immunise to bring R0 to 1.</summary>
    public double? HerdImmunityThreshold { get; internal init; }

    /// <summary>The chance that the model's first cases start a major outbreak.</summary>
    public double? OutbreakProbability { get; internal init; }

    /// <summary>∂ln R0 / ∂ln θ, for each parameter and each column that the model uses.</summary>
    public IReadOnlyDictionary<string, double?>? Elasticities { get; internal init; }

    /// <summary>The next-generation matrix, for up to 200 types.</summary>
    public NextGenerationMatrix? NextGeneration { get; internal init; }

    /// <summary>The equilibrium with no infection.</summary>
    public Equilibrium? DiseaseFree { get; internal init; }

    /// <summary>The equilibrium with infection wherever it can persist.</summary>
    public Equilibrium? Endemic { get; internal init; }

    /// <summary>The most hosts infected at once.</summary>
    public Peak? Peak { get; internal init; }

    /// <summary>The hosts ever infected.</summary>
    public FinalSize? FinalSize { get; internal init; }

    /// <summary>The speed of a front in km a day, for a model in space.</summary>
    public double? WaveSpeed { get; internal init; }

    /// <summary>Reasons and caveats, under the name of their field in the JSON output, such as <c>equilibria.endemic</c>.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    /// <summary>With the population as it starts, where its settling makes a difference.</summary>
    internal double? R0AtStart { get; init; }

    /// <inheritdoc cref="R0AtStart"/>
    internal double? OutbreakProbabilityAtStart { get; init; }

    internal Model Model { get; }

    internal Questions Asked { get; }
}

/// <summary>The new cases of each type that one case of each type causes.</summary>
public sealed record NextGenerationMatrix
{
    internal NextGenerationMatrix(IReadOnlyList<string> types, IReadOnlyList<IReadOnlyList<double>> matrix) => (Types, Matrix) = (types, matrix);

    /// <summary>As <c>compartment/patch/group</c>, running over the infected compartments, then the patches, then the groups.</summary>
    public IReadOnlyList<string> Types { get; }

    /// <summary>Entry [i][j] is the new cases of type i from one of type j.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Matrix { get; }
}

/// <summary>A steady state, judged within the totals that the model conserves.</summary>
public sealed record Equilibrium
{
    internal Equilibrium(IReadOnlyDictionary<string, double?> state, bool? isStable, EquilibriumKind? kind, IReadOnlyList<Complex>? eigenvalues) =>
        (State, IsStable, Kind, Eigenvalues) = (state, isStable, kind, eigenvalues);

    /// <summary>Each compartment, summed over the cells. One that only counts, and keeps growing, is null.</summary>
    public IReadOnlyDictionary<string, double?> State { get; }

    /// <summary>True if no eigenvalue has a positive real part.</summary>
    public bool? IsStable { get; }

    /// <summary>How nearby solutions behave.</summary>
    public EquilibriumKind? Kind { get; }

    /// <summary>The leading eigenvalues, per day, from the largest real part down.</summary>
    public IReadOnlyList<Complex>? Eigenvalues { get; }
}

/// <summary>The highest number of infected hosts, in continuous time.</summary>
public sealed record Peak
{
    internal Peak(double time, double value) => (Time, Value) = (time, value);

    /// <summary>The day.</summary>
    public double Time { get; }

    /// <summary>The hosts in all infected compartments.</summary>
    public double Value { get; }
}

/// <summary>The hosts ever infected, the first cases included, by where they were infected.</summary>
public sealed record FinalSize
{
    internal FinalSize(double total, IReadOnlyDictionary<string, double>? byPatch, IReadOnlyDictionary<string, double>? byGroup, FinalSizeRelation? relation) =>
        (Total, ByPatch, ByGroup, Relation) = (total, byPatch, byGroup, relation);

    /// <summary>In all cells.</summary>
    public double Total { get; }

    /// <summary>By the id of the patch.</summary>
    public IReadOnlyDictionary<string, double>? ByPatch { get; }

    /// <summary>By the id of the group.</summary>
    public IReadOnlyDictionary<string, double>? ByGroup { get; }

    /// <summary>What the algebraic relation gives, where the flows allow one.</summary>
    public FinalSizeRelation? Relation { get; }
}

/// <summary>The final size from the relation S(∞) = S(0) exp(−θ).</summary>
public sealed record FinalSizeRelation
{
    internal FinalSizeRelation(double total, IReadOnlyDictionary<string, double>? byPatch, bool isExact, int iterations, double? contractionRatio) =>
        (Total, ByPatch, IsExact, Iterations, ContractionRatio) = (total, byPatch, isExact, iterations, contractionRatio);

    /// <summary>In all cells.</summary>
    public double Total { get; }

    /// <summary>By the id of the patch.</summary>
    public IReadOnlyDictionary<string, double>? ByPatch { get; }

    /// <summary>False where susceptible vectors were held fixed, which gives too many.</summary>
    public bool IsExact { get; }

    /// <summary>The steps of Newton's method that solved it.</summary>
    public int Iterations { get; }

    /// <summary>The ratio by which plain iteration is sure to contract, or null if the test for that fails.</summary>
    public double? ContractionRatio { get; }
}
