using System.Reflection.Emit;
using Brote.Expressions;

namespace Brote.Kernels;

/// <summary>Compiles terms within a cell into one loop over cells, as IL that the JIT turns into machine code.</summary>
/// <remarks>Emitting IL directly starts in a few milliseconds, where the first compiled LINQ expression takes up to a hundred.</remarks>
internal sealed class KernelEmitter
{
    private readonly ILGenerator il;
    private readonly Instructions instructions;
    private readonly Func<Term, Slot> slotOf;
    private readonly LocalBuilder position;
    private readonly Dictionary<Term, LocalBuilder> locals = [];

    private KernelEmitter(ILGenerator il, int width, Func<Term, Slot> slotOf) =>
        (this.il, instructions, this.slotOf, position) = (il, Instructions.For(width, il), slotOf, il.DeclareLocal(typeof(nint)));

    /// <param name="terms">What to compute, operands first.</param>
    /// <param name="stores">What to write.</param>
    /// <param name="slotOf">Where to read a term that is not computed here.</param>
    /// <param name="width">The cells in a vector: 1, 2, 4 or 8.</param>
    /// <param name="loose">The constants to read from the array that is the method's first argument. The others go into the code.</param>
    public static DynamicMethod Emit(IReadOnlyList<Term> terms, IReadOnlyList<Store> stores, Func<Term, Slot> slotOf, int width, IReadOnlyList<Term> loose)
    {
        Type bank = typeof(double).MakeByRefType();

        // The first argument also makes the delegate a closed one, which is called without shuffling registers.
        var method = new DynamicMethod("kernel", null, [typeof(double[]), bank, bank, bank, bank, typeof(int), typeof(int)], typeof(KernelEmitter).Module, skipVisibility: true);
        var emitter = new KernelEmitter(method.GetILGenerator(), width, slotOf);
        for (int k = 0; k < loose.Count; k++)
            emitter.Load(loose[k], k);
        emitter.EmitLoop(terms, stores, width);
        return method;
    }

    private void Load(Term constant, int index)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldc_I4, index);
        il.Emit(OpCodes.Ldelem_R8);
        instructions.Broadcast();
        il.Emit(OpCodes.Stloc, locals[constant] = il.DeclareLocal(instructions.Type));
    }

    private void EmitLoop(IReadOnlyList<Term> terms, IReadOnlyList<Store> stores, int width)
    {
        Label top = il.DefineLabel();
        PushBytes(argument: 6);
        il.Emit(OpCodes.Stloc, position);
        il.MarkLabel(top);
        ILookup<Term, Store> storesOf = stores.ToLookup(store => store.Term);
        foreach (Term term in terms)
        {
            instructions.Compute(term, Push);
            il.Emit(OpCodes.Stloc, locals[term] = il.DeclareLocal(instructions.Type));
            foreach (Store store in storesOf[term])
                Write(store);
        }

        foreach (Store store in stores.Where(store => store.Term.IsConstant || !locals.ContainsKey(store.Term)))
            Write(store);

        il.Emit(OpCodes.Ldloc, position);
        il.Emit(OpCodes.Ldc_I4, width * sizeof(double));
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, position);
        PushBytes(argument: 5);
        il.Emit(OpCodes.Blt, top);
        il.Emit(OpCodes.Ret);
    }

    /// <summary>Pushes an argument that counts cells, in bytes.</summary>
    private void PushBytes(byte argument)
    {
        il.Emit(OpCodes.Ldarg_S, argument);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Ldc_I4, sizeof(double));
        il.Emit(OpCodes.Mul);
    }

    private void Write(Store store)
    {
        PushAddress(store.Slot);
        Push(store.Term);
        il.Emit(OpCodes.Stobj, instructions.Type);
    }

    private void Push(Term term)
    {
        if (locals.TryGetValue(term, out LocalBuilder? local))
        {
            il.Emit(OpCodes.Ldloc, local);
        }
        else if (term.IsConstant)
        {
            instructions.Constant(term.Value);
        }
        else
        {
            Slot slot = slotOf(term);
            PushAddress(slot);
            il.Emit(OpCodes.Ldobj, slot.IsUniform ? typeof(double) : instructions.Type);
            if (slot.IsUniform)
                instructions.Broadcast();
        }
    }

    private void PushAddress(Slot slot)
    {
        il.Emit(OpCodes.Ldarg_S, (byte)(1 + (int)slot.Bank));
        if (!slot.IsUniform)
        {
            il.Emit(OpCodes.Ldloc, position);
            il.Emit(OpCodes.Add);
        }

        il.Emit(OpCodes.Ldc_I8, (long)slot.Offset * sizeof(double));
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Add);
    }
}
