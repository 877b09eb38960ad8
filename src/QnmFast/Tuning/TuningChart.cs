namespace QnmFast;

/// <summary>
/// Real coordinates around a <see cref="TuningPoint"/>: each mode moves at right angles to its couplings, so that neither its
/// scale nor its phase is an unknown. A mode on the axis moves along real directions only.
/// </summary>
internal sealed class TuningChart
{
    private readonly TuningPoint point;
    private readonly List<(int Mode, Complex[] Direction)> axes = [];

    public TuningChart(TuningPoint point)
    {
        this.point = point;
        for (int n = 0; n < point.D.Length; n++)
        {
            foreach (Complex[] direction in Complement(point.D[n]))
            {
                axes.Add((n, direction));
                if (!point.Modes.IsOnAxis(n))
                    axes.Add((n, [.. direction.Select(z => z * Complex.ImaginaryOne)]));
            }
        }

        var linear = point.Linearize();
        InputChanges = [.. axes.Select(axis => linear(axis.Mode, axis.Direction))];
    }

    public IReadOnlyList<(int Mode, Complex[] Direction)> Axes => axes;

    /// <summary>dK of every mode along each axis.</summary>
    public Complex[][][] InputChanges { get; }

    /// <summary>
    /// The derivative of (coordinates of K) − (coordinates of D). At a fixed point of an involution it is −2 times a projector,
    /// so its singular values are zero or at least 2: the rank needs no guessing.
    /// </summary>
    public Matrix<double> ConstraintJacobian() => Matrix.From(axes.Count, axes.Count, (i, j) =>
    {
        (int n, Complex[] direction) = axes[i];
        Complex along = Along(n, point.K), across = ComplexVector.Dot(direction, point.K[n]);
        Complex change = (ComplexVector.Dot(direction, InputChanges[j][n]) - across * Along(n, InputChanges[j]) / along) / along;
        return change.Real - (i == j ? 1 : 0);
    });

    public TuningPoint? Move(double[] step, double fraction)
    {
        Complex[][] moved = [.. point.D.Select(d => d.ToArray())];
        for (int i = 0; i < axes.Count; i++)
            ComplexVector.AddScaled(axes[i].Direction, fraction * step[i], moved[axes[i].Mode]);
        return point.With(moved);
    }

    /// <summary>The other columns of the Householder reflection that takes a port's axis to the unit vector d.</summary>
    private static IEnumerable<Complex[]> Complement(Complex[] d)
    {
        int pivot = ComplexVector.IndexOfLargest(d);
        Complex[] normal = [.. d];
        normal[pivot] += d[pivot] / d[pivot].Magnitude;
        ComplexVector.Normalize(normal);
        return Enumerable.Range(0, d.Length).Where(p => p != pivot)
            .Select(p => normal.Select((z, q) => (p == q ? 1 : 0) - 2 * z * normal[p].Conjugate()).ToArray());
    }

    private Complex Along(int mode, Complex[][] vectors) => ComplexVector.Dot(point.D[mode], vectors[mode]);
}
