namespace Brote.Reports.Drawing;

/// <summary>Lambert's azimuthal equal-area projection about the middle of some places. It keeps areas, and has no seam at 180°.</summary>
internal sealed class Projection
{
    private readonly double longitude, sine, cosine;

    public Projection(IEnumerable<(double Lon, double Lat)> places)
    {
        (double x, double y, double z) = (0, 0, 0);
        foreach ((double lon, double lat) in places)
            (x, y, z) = (x + double.CosPi(lat / 180) * double.CosPi(lon / 180), y + double.CosPi(lat / 180) * double.SinPi(lon / 180), z + double.SinPi(lat / 180));
        (longitude, (sine, cosine)) = (double.Atan2Pi(y, x), Math.SinCos(Math.Atan2(z, double.Hypot(x, y))));
    }

    public static bool IsDegrees(double lon, double lat) => Math.Abs(lat) <= 90 && lon is >= -180.001 and <= 360;

    /// <summary>East and north, in radii of the Earth.</summary>
    public (double X, double Y) Apply(double lon, double lat)
    {
        ((double up, double across), (double east, double towards)) = (double.SinCosPi(lat / 180), double.SinCosPi(lon / 180 - longitude));
        double scale = Math.Sqrt(2 / Math.Max(1e-9, 1 + sine * up + cosine * across * towards));
        return (scale * across * east, scale * (cosine * up - sine * across * towards));
    }
}
