namespace Brote.Spatial;

/// <summary>Lambert's azimuthal equal-area projection about the middle of some places. It keeps areas, and has no seam at 180°.</summary>
internal sealed class Projection
{
    /// <summary>The mean radius of the Earth, in km.</summary>
    public const double Radius = 6371.0088;

    private readonly double longitude, sine, cosine;

    public Projection(IEnumerable<(double Lon, double Lat)> places)
    {
        (double x, double y, double z) = (0, 0, 0);
        foreach ((double lon, double lat) in places)
            (x, y, z) = (x + double.CosPi(lat / 180) * double.CosPi(lon / 180), y + double.CosPi(lat / 180) * double.SinPi(lon / 180), z + double.SinPi(lat / 180));
        (longitude, (sine, cosine)) = (double.Atan2Pi(y, x), Math.SinCos(Math.Atan2(z, double.Hypot(x, y))));
    }

    public static bool IsDegrees(double lon, double lat) => Math.Abs(lat) <= 90 && lon is >= -180.001 and <= 360;

    /// <summary>East and north, in km.</summary>
    public (double X, double Y) Apply(double lon, double lat)
    {
        ((double up, double across), (double east, double towards)) = (double.SinCosPi(lat / 180), double.SinCosPi(lon / 180 - longitude));
        double scale = Radius * Math.Sqrt(2 / Math.Max(1e-9, 1 + sine * up + cosine * across * towards));
        return (scale * across * east, scale * (cosine * up - sine * across * towards));
    }

    /// <summary>The longitude is within 180° of the middle's, so it can pass ±180°.</summary>
    public (double Lon, double Lat) Invert(double x, double y)
    {
        double square = (x * x + y * y) / (Radius * Radius), along = 1 - square / 2, scale = Math.Sqrt(1 - square / 4) / Radius;
        return (180 * (longitude + double.Atan2Pi(scale * x, along * cosine - scale * y * sine)), 180 * double.AsinPi(Math.Clamp(along * sine + scale * y * cosine, -1, 1)));
    }
}
