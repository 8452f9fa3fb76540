using System.Reflection.Emit;
using Brote.Expressions;

namespace Brote.Kernels;

/// <summary>Operations on single doubles, for uniform terms and for models of one cell.</summary>
internal sealed class ScalarInstructions(ILGenerator il) : Instructions(il)
{
    public override Type Type => typeof(double);

    public override void Broadcast()
    {
    }

    public override void Compute(Term term, Action<Term> push)
    {
        Term[] operands = term.Operands;
        if (term.Op == Op.If)
        {
            Branch(() => push(operands[0]), () => push(operands[1]), () => push(operands[2]));
        }
        else if (term.Op == Op.Divide && CanBeZeroOverZero(term))
        {
            Branch(() => push(operands[0]), () => Operate(term, push), () => Constant(0));
        }
        else
        {
            Operate(term, push);
        }
    }

    private void Operate(Term term, Action<Term> push)
    {
        Array.ForEach(term.Operands, push);
        switch (term.Op)
        {
            case Op.Add: Il.Emit(OpCodes.Add); break;
            case Op.Subtract: Il.Emit(OpCodes.Sub); break;
            case Op.Multiply: Il.Emit(OpCodes.Mul); break;
            case Op.Divide: Il.Emit(OpCodes.Div); break;
            case Op.Negate: Il.Emit(OpCodes.Neg); break;
            case Op.Less: Compare(OpCodes.Clt, negate: false); break;
            case Op.LessOrEqual: Compare(OpCodes.Cgt_Un, negate: true); break;
            case Op.Equal: Compare(OpCodes.Ceq, negate: false); break;
            case Op.NotEqual: Compare(OpCodes.Ceq, negate: true); break;
            default:
                string name = term.Op == Op.Power ? nameof(Math.Pow) : term.Op.ToString();
                Il.Emit(OpCodes.Call, typeof(Math).GetMethod(name, Array.ConvertAll(term.Operands, _ => Type))!);
                break;
        }
    }

    private void Compare(OpCode test, bool negate)
    {
        Il.Emit(test);
        if (negate)
        {
            Il.Emit(OpCodes.Ldc_I4_0);
            Il.Emit(OpCodes.Ceq);
        }

        Il.Emit(OpCodes.Conv_R8);
    }

    private void Branch(Action condition, Action whenNotZero, Action whenZero)
    {
        Label zero = Il.DefineLabel(), done = Il.DefineLabel();
        condition();
        Constant(0);
        Il.Emit(OpCodes.Beq, zero);
        whenNotZero();
        Il.Emit(OpCodes.Br, done);
        Il.MarkLabel(zero);
        whenZero();
        Il.MarkLabel(done);
    }
}
