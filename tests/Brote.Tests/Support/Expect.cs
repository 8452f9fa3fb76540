using System.Diagnostics.CodeAnalysis;
using CsCheck;

namespace Brote.Tests;

internal static class Expect
{
    /// <summary>Within a share of the expected value, plus a floor.</summary>
    public static void Close(double expected, [NotNull] double? actual, double relative = 1e-7, double floor = 0) =>
        Assert.True(actual is not null && Math.Abs(actual.Value - expected) <= relative * Math.Abs(expected) + floor, $"expected {expected:R}, but got {actual:R}");

    /// <summary>The one error of some bad input, which must have this code and these words.</summary>
    public static Diagnostic Refused(Func<object?> action, string code, params string[] words)
    {
        Diagnostic error = Assert.Single(Assert.ThrowsAny<BroteException>(action).Diagnostics, found => !found.IsWarning);
        Assert.True(error.Code == code && words.All(error.Message.Contains), error.ToString());
        return error;
    }

    /// <summary>Checks a property on values drawn from one fixed stream, so that every run sees the same ones.</summary>
    public static void ForAll<T>(Gen<T> values, int count, Action<T> property)
    {
        var stream = new PCG(1, 2026);
        for (int k = 0; k < count; k++)
        {
            T value = values.Generate(stream, null, out _);
            Exception? failure = Record.Exception(() => property(value));
            Assert.True(failure is null, $"case {k}: {Check.Print(value)}\n{failure}");
        }
    }
}
