using System.Numerics.Tensors;

namespace QnmFast.Fitting;

/// <summary>The linear fit of one group of traces.</summary>
/// <param name="Group">The traces.</param>
/// <param name="Q">The orthonormal factor of the weighted basis, with the ridge's rows under it.</param>
/// <param name="R">Its triangular factor.</param>
/// <param name="Data">A column for each trace, weighted and with its delay taken out, in the same rows.</param>
/// <param name="Residuals">What the fit leaves of those.</param>
/// <param name="Coefficients">A column for each trace.</param>
internal sealed record GroupFit(
    TraceGroup Group,
    Matrix<double> Q,
    Matrix<double> R,
    Matrix<double> Data,
    Matrix<double> Residuals,
    Matrix<double> Coefficients);

/// <summary>The best residues for given poles and port delays, by linear least squares.</summary>
/// <remarks>
/// Each coefficient is the height of a line, and adds (ridge × height)² to the cost. With a ridge near the noise that
/// barely moves a line that the data shows.
/// But it forbids the tall terms that cancel on the band and have gain everywhere else.
/// </remarks>
internal sealed class PoleFit
{
    public PoleFit(Traces traces, PoleBasis basis, double[] delays, double ridge)
    {
        Traces = traces;
        Basis = basis;
        Delays = delays;
        Ridge = ridge;
        Groups = Array.ConvertAll(traces.Groups, Solve);

        int points = traces.Points;
        TraceSquares = new double[traces.Entries.Length];
        double neighbours = 0;
        foreach (GroupFit fit in Groups)
        {
            for (int e = 0; e < fit.Group.Count; e++)
            {
                Span<double> residual = fit.Residuals.Column(e)[..(2 * points)];
                TraceSquares[fit.Group.First + e] = LeastSquares.SumOfSquares(residual);
                neighbours += TensorPrimitives.Dot<double>(residual[1..], residual[..^1]);
            }

            Cost += LeastSquares.SumOfSquares(fit.Residuals.Data);
        }

        Squares = TraceSquares.Sum();
        Correlation = Squares > 0 ? Math.Clamp(neighbours / Squares, 0, 0.99) : 0;
    }

    public Traces Traces { get; }

    public PoleBasis Basis { get; }

    /// <summary>One for each port; empty if delays are not fitted.</summary>
    public double[] Delays { get; }

    public double Ridge { get; }

    public GroupFit[] Groups { get; }

    /// <summary>The sum of the squared, weighted residuals.</summary>
    public double Squares { get; }

    /// <summary>The same, trace by trace.</summary>
    public double[] TraceSquares { get; }

    /// <summary>That and the ridge's penalty.</summary>
    public double Cost { get; }

    /// <summary>
    /// That of neighbouring residuals: near 0 for noise, and near 1 for detail that the fit has missed.
    /// </summary>
    public double Correlation { get; }

    /// <summary>The number of residuals that, at this correlation, tell as much as one independent value.</summary>
    public double Redundancy => (1 + Correlation) / (1 - Correlation);

    public Complex[] Poles => Basis.Poles;

    public double Rms => RmsOf(Squares);

    /// <summary>The real numbers in a trace that the fit has not used up.</summary>
    public double Freedom =>
        2 * Traces.Points - Basis.Columns - (double)(Basis.Order + Delays.Length) / Traces.Entries.Length;

    public double RmsOf(double squares) => Math.Sqrt(squares / Traces.Points / Traces.Entries.Length);

    public PoleFit With(Complex[] poles, double[]? delays = null, double? ridge = null) =>
        new(Traces, new PoleBasis(poles, Basis.Mirror), delays ?? Delays, ridge ?? Ridge);

    /// <summary>The residual of each trace.</summary>
    public IEnumerable<Complex[]> Residuals()
    {
        int points = Traces.Points;
        foreach (GroupFit fit in Groups)
        {
            for (int e = 0; e < fit.Group.Count; e++)
            {
                var residual = new Complex[points];
                for (int i = 0; i < points; i++)
                    residual[i] = new(fit.Residuals[i, e], fit.Residuals[points + i, e]);
                yield return residual;
            }
        }
    }

    /// <summary>A column for each trace.</summary>
    public Matrix<double> Coefficients() =>
        new(Basis.Columns, Traces.Entries.Length, [.. Groups.SelectMany(fit => fit.Coefficients.Data)]);

    [MethodImpl(Hot)]
    private GroupFit Solve(TraceGroup group)
    {
        int points = Traces.Points;
        Matrix<double> columns = Basis.Values(Traces.Frequencies, group.Weights, spareRows: Basis.Columns);
        for (int j = 0; j < Basis.Columns; j++)
            columns[2 * points + j, j] = Ridge;

        var data = new Matrix<double>(columns.Rows, group.Count);
        Complex[][] advances = Array.ConvertAll(Delays, Advance);
        for (int e = 0; e < group.Count; e++)
        {
            Complex[] trace = Traces.Values[group.First + e];
            PortPair entry = Traces.Entries[group.First + e];
            for (int i = 0; i < points; i++)
            {
                Complex value = group.Weights[i] * trace[i];
                if (advances.Length > 0)
                    value *= advances[entry.Output][i] * advances[entry.Input][i];
                data[i, e] = value.Real;
                data[points + i, e] = value.Imaginary;
            }
        }

        (Matrix<double> q, Matrix<double> r) = Lapack.Provider.ThinQr(columns);
        Matrix<double> residuals = data.Copy();
        Matrix<double> coefficients = LeastSquares.Reject(q, residuals);
        for (int e = 0; e < group.Count; e++)
            Triangular.Solve(r, coefficients.Column(e));
        return new GroupFit(group, q, r, data, residuals, coefficients);
    }

    private Complex[] Advance(double delay) =>
        Array.ConvertAll(Traces.Frequencies, f => Complex.FromPolarCoordinates(1, -Math.Tau * f * delay));
}
