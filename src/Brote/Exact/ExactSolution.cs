namespace Brote;

/// <summary>Probabilities with no sampling error. What was not asked is null; so is what does not apply, with its reason in <see cref="Notes"/>.</summary>
public sealed record ExactSolution
{
    internal ExactSolution(Model model, ExactOptions options, IReadOnlyDictionary<string, string> notes) =>
        (Model, Options, Notes, Times) = (model, options, notes, Array.AsReadOnly(model.Times.ToArray()));

    /// <summary>The states of the largest chain that was solved, without what the questions did not need.</summary>
    public int States { get; internal init; }

    /// <summary>The output times, which every list over time follows.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>Each compartment's mean, summed over the cells.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Mean { get; internal init; }

    /// <summary>The standard deviation of each of those sums.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? StandardDeviation { get; internal init; }

    /// <summary>The chance that no host or vector is infected at each time.</summary>
    public IReadOnlyList<double>? Extinct { get; internal init; }

    /// <summary>For each patch, the chance that it has had an infected host by each time.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Invasion { get; internal init; }

    /// <summary>For two patches joined by migration, the rules of thumb for that chance.</summary>
    public InvasionShortcuts? InvasionShortcuts { get; internal init; }

    /// <summary>The mean days until no one is infected, whatever the model's last day is. Null too if it is past 10^308.</summary>
    public double? MeanExtinctionTime { get; internal init; }

    /// <summary>Its logarithm to base 10, however large it is.</summary>
    public double? Log10MeanExtinctionTime { get; internal init; }

    /// <summary>The chance that 0, 1, 2 … hosts are ever infected, the first cases included.</summary>
    public IReadOnlyList<double>? FinalSizeDistribution { get; internal init; }

    /// <summary>The law to which the outbreaks that have not yet died out settle.</summary>
    public QuasiStationaryLaw? QuasiStationary { get; internal init; }

    /// <summary>The most by which any probability here, or any sum of them at one time, can be wrong.</summary>
    public double ErrorBound { get; internal init; }

    /// <summary>Why a field is null, or what to know about it, by its name in the JSON output.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    internal Model Model { get; }

    internal ExactOptions Options { get; }
}

/// <summary>What the next-generation matrix K suggests about an outbreak in patch 1 reaching patch 2.</summary>
public sealed record InvasionShortcuts
{
    internal InvasionShortcuts(string patch, double bound, IReadOnlyList<double>? estimate) => (Patch, Bound, Estimate) = (patch, bound, estimate);

    /// <summary>K_21, in use as a bound over short times.</summary>
    public double Bound { get; }

    /// <summary>1 − K_21^(−n) at each time, with n the expected arrivals. Null where K_21 is below 1.</summary>
    public IReadOnlyList<double>? Estimate { get; }

    /// <summary>The id of patch 2.</summary>
    internal string Patch { get; }
}

/// <summary>The state of the outbreaks that have lasted a long time.</summary>
public sealed record QuasiStationaryLaw
{
    internal QuasiStationaryLaw(IReadOnlyDictionary<string, double> mean, double? decayRate) => (Mean, DecayRate) = (mean, decayRate);

    /// <summary>Each compartment's mean, summed over the cells.</summary>
    public IReadOnlyDictionary<string, double> Mean { get; }

    /// <summary>The rate per day at which they die out. Null if it is below 10^−308.</summary>
    public double? DecayRate { get; }
}

/// <summary>One line of a joint law: the chance of some counts at a time.</summary>
public sealed record JointChance
{
    internal JointChance(double time, IReadOnlyList<long> counts, double probability) => (Time, Counts, Probability) = (time, counts, probability);

    /// <summary>The day.</summary>
    public double Time { get; }

    /// <summary>The people in each compartment that was asked for.</summary>
    public IReadOnlyList<long> Counts { get; }

    /// <summary>The chance of just those counts.</summary>
    public double Probability { get; }
}
