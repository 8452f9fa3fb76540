using Brote.Models;

namespace Brote.Inference.Fitting;

/// <summary>The scale on which a parameter is searched: u = asinh(value / knee), which is a logarithm above the knee and can still pass 0.</summary>
internal sealed class Axis(Unknown unknown)
{
    private readonly double knee = unknown.Min > 0 ? Math.Max(unknown.Min, 1e-6 * unknown.Scale) : unknown.Min == 0 ? 0.02 * unknown.Scale : unknown.Scale;

    public Unknown Unknown { get; } = unknown;

    public double Low => Position(Unknown.Min);

    public double High => Position(Unknown.Max);

    public double Position(double value) => Math.Asinh(value / knee);

    public double Value(double u) => u <= Low ? Unknown.Min : u >= High ? Unknown.Max : Math.Clamp(knee * Math.Sinh(u), Unknown.Min, Unknown.Max);

    /// <summary>The change in the value for a unit of u.</summary>
    public double Unit(double u) => knee * Math.Cosh(u);
}
