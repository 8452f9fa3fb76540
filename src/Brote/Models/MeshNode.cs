namespace Brote;

/// <summary>A point of the line or the mesh of a model in space.</summary>
public sealed record MeshNode
{
    internal MeshNode(double x, double? y, double? longitude, double? latitude, double size) => (X, Y, Longitude, Latitude, Size) = (x, y, longitude, latitude, size);

    /// <summary>The km along the line, or east of the region's centroid.</summary>
    public double X { get; }

    /// <summary>The km north of it; null on a line.</summary>
    public double? Y { get; }

    /// <summary>In degrees; null on a line.</summary>
    public double? Longitude { get; }

    /// <summary>In degrees; null on a line.</summary>
    public double? Latitude { get; }

    /// <summary>The km² that it stands for, or on a line the km. A density times this is people.</summary>
    public double Size { get; }
}
