using Brote.Models;
using Brote.Numerics;

namespace Brote.Inference.Filtering;

/// <summary>Which counts each patch listens to. A few hundred members show correlations by chance, and with many distant counts those would add up.</summary>
internal sealed class Neighbourhoods
{
    /// <summary>The most patches that are heard. With no more than this observed, every patch hears them all in full.</summary>
    private const int Heard = 8;

    private readonly (int Patch, double Weight)[][]? near;

    public Neighbourhoods(Draft draft, IEnumerable<Sample> samples)
    {
        HashSet<int> observed = [.. samples.SelectMany(sample => sample.Counts).Select(count => count.Patch).Where(patch => patch >= 0)];
        if (observed.Count <= Heard)
            return;

        SparseMatrix[] links = [.. new[] { draft.Residence?.Shares, draft.Migration?.Rates }.OfType<SparseMatrix>().SelectMany(matrix => new[] { matrix, matrix.Transposed })];
        double[] people = draft.Patches!.Population;
        near = [.. people.Select((_, patch) =>
        {
            // The links both ways are weighed by the people who use them.
            IEnumerable<int> others = links.SelectMany((matrix, k) => matrix.Columns(patch).ToArray().Select(other => (other, Travellers: (people[k % 2 == 0 ? patch : other] + 1e-9) * matrix.At(patch, other))))
                .Where(link => link.other != patch && observed.Contains(link.other)).GroupBy(link => link.other).OrderByDescending(both => both.Sum(link => link.Travellers)).Select(both => both.Key);
            return others.Prepend(patch).Take(Heard).Select((other, rank) => (other, 1.0 / (1 + rank))).ToArray();
        })];
    }

    public bool IsLocal => near is not null;

    /// <summary>A patch's own counts and those of all patches together at full weight, and those of its closest neighbours at 1/2, 1/3 and so on.</summary>
    public List<(Innovation Count, double Weight)> Of(int patch, ILookup<int, Innovation> counts) =>
        [.. near![patch].Prepend((Patch: -1, Weight: 1.0)).SelectMany(other => counts[other.Patch].Select(count => (count, other.Weight)))];
}
