using System.Reflection.Emit;
using Brote.Expressions;

namespace Brote.Kernels;

/// <summary>The IL for each operation, at one vector width. <see cref="Arithmetic"/> says what each must give.</summary>
internal abstract class Instructions(ILGenerator il)
{
    /// <summary>The type of a value.</summary>
    public abstract Type Type { get; }

    protected ILGenerator Il { get; } = il;

    public static Instructions For(int width, ILGenerator il) => width == 1 ? new ScalarInstructions(il) : VectorInstructions.OfWidth(width, il);

    /// <summary>Turns the number on the stack into a value.</summary>
    public abstract void Broadcast();

    /// <summary>Leaves the term's value on the stack; <paramref name="push"/> puts an operand there.</summary>
    public abstract void Compute(Term term, Action<Term> push);

    public void Constant(double value)
    {
        Il.Emit(OpCodes.Ldc_R8, value);
        Broadcast();
    }

    /// <summary>False when a quotient cannot be 0/0, and so needs no test for it.</summary>
    protected static bool CanBeZeroOverZero(Term quotient) => !Array.Exists(quotient.Operands, operand => operand.IsConstant && !operand.IsZero);
}
