using System.Collections.Concurrent;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using Brote.Expressions;

namespace Brote.Kernels;

/// <summary>Keeps compiled loops by their form, so that a model whose numbers change is not compiled again.</summary>
/// <remarks>
/// A form is first compiled with its numbers in the code, which is fastest. When it comes with other numbers, it is
/// compiled once more to read them from an array. Both give the same bits.
/// </remarks>
internal static class KernelCache
{
    private const int MostForms = 2000;

    private static readonly ConcurrentDictionary<string, Entry> Forms = [];

    /// <param name="terms">What to compute, operands first.</param>
    /// <param name="stores">What to write.</param>
    /// <param name="slotOf">Where to read a term that is not computed here.</param>
    /// <param name="width">The cells in a vector: 1, 2, 4 or 8.</param>
    public static Kernel Get(IReadOnlyList<Term> terms, IReadOnlyList<Store> stores, Func<Term, Slot> slotOf, int width)
    {
        List<Term> constants = [];
        string form = Describe(terms, stores, slotOf, width, constants);
        double[] numbers = new double[constants.Count];
        for (int k = 0; k < numbers.Length; k++)
            numbers[k] = constants[k].Value;

        if (!Forms.TryGetValue(form, out Entry? entry))
        {
            if (Forms.Count >= MostForms)
                Forms.Clear();
            entry = Forms[form] = new Entry(numbers, KernelEmitter.Emit(terms, stores, slotOf, width, []).CreateDelegate<Kernel>(numbers));
        }

        if (entry.Numbers.AsSpan().SequenceEqual(numbers))
            return entry.Kernel;
        lock (entry)
            return (entry.General ??= KernelEmitter.Emit(terms, stores, slotOf, width, constants)).CreateDelegate<Kernel>(numbers);
    }

    /// <summary>All that the code depends on but the values of its constants, which it lists.</summary>
    private static string Describe(IReadOnlyList<Term> terms, IReadOnlyList<Store> stores, Func<Term, Slot> slotOf, int width, List<Term> constants)
    {
        List<int> form = [width, terms.Count];
        Dictionary<Term, int> seen = [];
        void AddSlot(Slot slot) => form.AddRange([(int)slot.Bank, slot.Offset, slot.IsUniform ? 1 : 0]);
        void AddOperand(Term term)
        {
            bool isNew = seen.TryAdd(term, seen.Count);
            form.Add(!isNew ? seen[term] : term.IsZero ? -1 : term.IsConstant ? -2 : -3);
            if (isNew && term.IsConstant)
                constants.Add(term);
            else if (isNew)
                AddSlot(slotOf(term));
        }

        foreach (Term term in terms)
        {
            form.Add((int)term.Op);
            Array.ForEach(term.Operands, AddOperand);
            seen[term] = seen.Count;
        }

        foreach (Store store in stores)
        {
            AddOperand(store.Term);
            AddSlot(store.Slot);
        }

        return new string(MemoryMarshal.Cast<int, char>(CollectionsMarshal.AsSpan(form)));
    }

    private sealed record Entry(double[] Numbers, Kernel Kernel)
    {
        public DynamicMethod? General { get; set; }
    }
}
