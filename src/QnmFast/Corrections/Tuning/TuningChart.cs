namespace QnmFast;

/// <summary>
/// Real coordinates around a <see cref="TuningPoint"/>: each mode moves at right angles to its couplings, so that
/// neither its scale nor its phase is an unknown. A mode on the axis moves along real directions only.
/// </summary>
internal sealed class TuningChart
{
    private readonly int[] modes;
    private readonly Complex[] directions;

    /// <summary>Column j holds dK of every listed mode along axis j.</summary>
    private Matrix<Complex>? inputChanges;

    public TuningChart(TuningPoint point)
    {
        Point = point;
        TuningSpace space = point.Space;
        int ports = point.Ports;
        modes =
        [
            .. Enumerable.Range(0, space.Count)
                .SelectMany(n => Enumerable.Repeat(n, (ports - 1) * (space.OnAxis[n] ? 1 : 2))),
        ];
        directions = new Complex[modes.Length * ports];
        for (int n = 0, axis = 0; n < space.Count; n++)
            axis += WriteComplement(point.D(n), real: space.OnAxis[n], directions.AsSpan(axis * ports));
    }

    public TuningPoint Point { get; }

    /// <summary>The number of axes.</summary>
    public int Count => modes.Length;

    private Matrix<Complex> InputChanges => inputChanges ??= InputDerivatives.Along(Point, modes, directions);

    public int ModeOf(int axis) => modes[axis];

    public ReadOnlySpan<Complex> Direction(int axis) => directions.AsSpan(axis * Point.Ports, Point.Ports);

    public ReadOnlySpan<Complex> InputChange(int axis, int mode) =>
        InputChanges.Column(axis).Slice(mode * Point.Ports, Point.Ports);

    /// <summary>
    /// At a fixed point, the derivative J of an involution is a reflection. So (I + J)/2 projects, obliquely, onto the
    /// directions that keep S symmetric.
    /// </summary>
    [MethodImpl(Hot)]
    public Matrix<double> TangentProjector()
    {
        int ports = Point.Ports;
        Complex[] gradients = CoordinateGradients();
        var projector = new Matrix<double>(Count, Count);
        for (int j = 0; j < Count; j++)
        {
            Span<double> column = projector.Column(j);
            ReadOnlySpan<Complex> changes = InputChanges.Column(j);
            for (int i = 0; i < Count; i++)
                column[i] = ComplexVector.Dot(
                    gradients.AsSpan(i * ports, ports),
                    changes.Slice(modes[i] * ports, ports)).Real / 2;
            column[j] += 0.5;
        }

        return projector;
    }

    /// <summary>The transpose of that projector times a vector, at the cost of one adjoint.</summary>
    public double[] ProjectTransposed(double[] vector)
    {
        double[] reflected = Coordinates(InputDerivatives.PullBack(Point, Combined(CoordinateGradients(), vector)));
        return [.. vector.Zip(reflected, (own, image) => (own + image) / 2)];
    }

    /// <summary>A vector in the coordinates of a chart nearby, in ours.</summary>
    public double[] From(TuningChart other, double[] vector) => Coordinates(other.Combined(other.directions, vector));

    public TuningPoint? Move(double[] step, double fraction)
    {
        Complex[] moved = [.. Point.Couplings];
        ComplexVector.AddScaled(Combined(directions, step), fraction, moved);
        return Point.With(moved);
    }

    /// <summary>
    /// Coordinate i of K is e†K/d†K for the axis's direction e, so its change is gᵢ†·dK with these g.
    /// </summary>
    private Complex[] CoordinateGradients()
    {
        int ports = Point.Ports;
        var gradients = new Complex[directions.Length];
        for (int i = 0; i < Count; i++)
        {
            ReadOnlySpan<Complex> d = Point.D(modes[i]), k = Point.K(modes[i]);
            Span<Complex> gradient = gradients.AsSpan(i * ports, ports);
            Complex along = ComplexVector.Dot(d, k);
            Complex across = ComplexVector.Dot(Direction(i), k);
            ComplexVector.AddScaled(Direction(i), (1 / along).Conjugate(), gradient);
            ComplexVector.AddScaled(d, -(across / along / along).Conjugate(), gradient);
        }

        return gradients;
    }

    /// <summary>For each mode, the sum of its axes' vectors, each times its factor.</summary>
    private Complex[] Combined(Complex[] vectors, double[] factors)
    {
        int ports = Point.Ports;
        var sums = new Complex[Point.Couplings.Length];
        for (int i = 0; i < Count; i++)
            ComplexVector.AddScaled(vectors.AsSpan(i * ports, ports), factors[i], sums.AsSpan(modes[i] * ports, ports));
        return sums;
    }

    private double[] Coordinates(Complex[] changes)
    {
        int ports = Point.Ports;
        return [.. modes.Select((n, i) => ComplexVector.Dot(Direction(i), changes.AsSpan(n * ports, ports)).Real)];
    }

    /// <summary>
    /// Writes the other columns of the Householder reflection that takes a port's axis to the unit vector d, each
    /// followed by i times itself unless they are to be real. Returns how many vectors that makes.
    /// </summary>
    private static int WriteComplement(ReadOnlySpan<Complex> d, bool real, Span<Complex> vectors)
    {
        int ports = d.Length, pivot = ComplexVector.IndexOfLargest(d), written = 0;
        Complex[] normal = [.. d];
        normal[pivot] += d[pivot] / d[pivot].Magnitude;
        ComplexVector.Normalize(normal);
        for (int p = 0; p < ports; p++)
        {
            if (p == pivot)
                continue;
            Span<Complex> column = vectors.Slice(written++ * ports, ports);
            ComplexVector.AddScaled(normal, -2 * normal[p].Conjugate(), column);
            column[p] += 1;
            if (!real)
                ComplexVector.AddScaled(column, Complex.ImaginaryOne, vectors.Slice(written++ * ports, ports));
        }

        return written;
    }
}
