namespace QnmFast.Structures;

/// <summary>A point or a vector in the plane of the layers.</summary>
internal readonly record struct Planar(double X, double Y)
{
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>The vector turned by a quarter, from x toward y.</summary>
    public Planar Left => new(-Y, X);

    /// <summary>X for axis 0, and Y for axis 1.</summary>
    public double this[int axis] => axis == 0 ? X : Y;

    /// <summary>The unit vector at so many degrees from x toward y; exact at the multiples of 90.</summary>
    public static Planar AtAngle(double degrees) => new(double.CosPi(degrees / 180), double.SinPi(degrees / 180));

    public static Planar operator +(Planar a, Planar b) => new(a.X + b.X, a.Y + b.Y);

    public static Planar operator -(Planar a, Planar b) => new(a.X - b.X, a.Y - b.Y);

    public static Planar operator *(double scale, Planar a) => new(scale * a.X, scale * a.Y);

    public double Dot(Planar other) => X * other.X + Y * other.Y;

    /// <summary>The coordinates in the frame whose first axis is a given unit vector.</summary>
    public Planar InFrame(Planar axis) => new(Dot(axis), Dot(axis.Left));

    /// <summary>The inverse of <see cref="InFrame"/>.</summary>
    public Planar FromFrame(Planar axis) => X * axis + Y * axis.Left;

    /// <summary>The shortest vector that differs from this one by a vector of the lattice.</summary>
    public Planar Wrapped(Planar period) =>
        new(X - period.X * Math.Round(X / period.X), Y - period.Y * Math.Round(Y / period.Y));
}
