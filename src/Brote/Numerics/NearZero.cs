namespace Brote.Numerics;

/// <summary>Functions that keep their digits near 0, by Kahan's way of cancelling the rounding error.</summary>
/// <remarks>The framework's compute exp(x) − 1 and ln(1 + x) as written, and MathNet's Expm1 stops its series at five digits.</remarks>
internal static class NearZero
{
    /// <summary>exp(x) − 1.</summary>
    public static double Expm1(double x) => Math.Exp(x) is var u && Math.Abs(x) > 0.5 ? u - 1 : u == 1 ? x : (u - 1) * x / Math.Log(u);

    /// <summary>ln(1 + x).</summary>
    public static double Log1p(double x) => 1 + x is var u && Math.Abs(x) > 0.5 ? Math.Log(u) : u == 1 ? x : Math.Log(u) * x / (u - 1);
}
