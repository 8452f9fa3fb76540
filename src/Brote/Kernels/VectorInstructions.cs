using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Kernels;

/// <summary>Operations on vectors. They call the framework's intrinsics directly, so nothing depends on the JIT's will to inline.</summary>
internal sealed class VectorInstructions(ILGenerator il, Type vector, Type intrinsics, Type laneMath) : Instructions(il)
{
    private readonly Dictionary<string, MethodInfo> methods = [];
    private readonly HashSet<Term> comparisons = [];
    private LocalBuilder[]? arguments;

    public override Type Type => vector;

    public static VectorInstructions OfWidth(int width, ILGenerator il) => width switch
    {
        8 => new(il, typeof(Vector512<double>), typeof(Vector512), typeof(LaneMath<Lanes512>)),
        4 => new(il, typeof(Vector256<double>), typeof(Vector256), typeof(LaneMath<Lanes256>)),
        _ => new(il, typeof(Vector128<double>), typeof(Vector128), typeof(LaneMath<Lanes128>)),
    };

    public override void Broadcast() => Il.Emit(OpCodes.Call, Cached("Create", () => intrinsics.GetMethod("Create", 0, [typeof(double)])!));

    public override void Compute(Term term, Action<Term> push)
    {
        Term[] operands = term.Operands;
        if (term.IsComparison)
        {
            comparisons.Add(term);
            Select(term, push, () => Constant(1), () => Constant(0));
        }
        else if (term.Op == Op.If)
        {
            Select(operands[0], push, () => push(operands[1]), () => push(operands[2]));
        }
        else if (term.Op == Op.Divide && CanBeZeroOverZero(term))
        {
            Select(operands[0], push, () => Operate(term, push), () => Constant(0));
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
            case Op.Add: Operator("op_Addition", 2); break;
            case Op.Subtract: Operator("op_Subtraction", 2); break;
            case Op.Multiply: Operator("op_Multiply", 2); break;
            case Op.Divide: Operator("op_Division", 2); break;
            case Op.Negate: Operator("op_UnaryNegation", 1); break;
            case Op.Sqrt or Op.Abs or Op.Min or Op.Max: Intrinsic(term.Op.ToString()); break;
            default: Function(term.Op.ToString(), term.Operands.Length); break;
        }
    }

    /// <summary>Chooses by a comparison's own mask if this kernel made the comparison, and else by whether the condition is 0.</summary>
    private void Select(Term condition, Action<Term> push, Action then, Action otherwise)
    {
        Op test = comparisons.Contains(condition) ? condition.Op : Op.NotEqual;
        if (comparisons.Contains(condition))
        {
            Array.ForEach(condition.Operands, push);
        }
        else
        {
            push(condition);
            Constant(0);
        }

        Intrinsic(test switch { Op.Less => "LessThan", Op.LessOrEqual => "LessThanOrEqual", _ => "Equals" });
        bool inverted = test == Op.NotEqual;
        (inverted ? otherwise : then)();
        (inverted ? then : otherwise)();
        Intrinsic("ConditionalSelect");
    }

    private void Operator(string name, int arity) =>
        Il.Emit(OpCodes.Call, Cached(name, () => vector.GetMethod(name, arity == 1 ? [vector] : [vector, vector])!));

    private void Intrinsic(string name) => Il.Emit(OpCodes.Call, Cached(name, () =>
        intrinsics.GetMember(name, MemberTypes.Method, BindingFlags.Public | BindingFlags.Static)
            .Cast<MethodInfo>().Single(method => method.IsGenericMethodDefinition).MakeGenericMethod(typeof(double))));

    /// <summary>Calls <see cref="LaneMath{T}"/>, which works in place on its first argument.</summary>
    private void Function(string name, int arity)
    {
        arguments ??= [Il.DeclareLocal(vector), Il.DeclareLocal(vector)];
        for (int k = arity - 1; k >= 0; k--)
            Il.Emit(OpCodes.Stloc, arguments[k]);
        for (int k = 0; k < arity; k++)
            Il.Emit(OpCodes.Ldloca, arguments[k]);
        Il.Emit(OpCodes.Call, Cached(name, () => laneMath.GetMethod(name)!));
        Il.Emit(OpCodes.Ldloc, arguments[0]);
    }

    private MethodInfo Cached(string name, Func<MethodInfo> find) => methods.TryGetValue(name, out MethodInfo? method) ? method : methods[name] = find();
}
