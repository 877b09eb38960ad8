namespace QnmFast.Fitting;

/// <summary>A vector as its coefficients in a fit's own terms, and the rest, which is orthogonal to those.</summary>
internal readonly record struct Projection(Complex[] Coefficients, Complex[] Rest);

/// <summary>The best baseline and heights for a model, by linear least squares.</summary>
/// <remarks>
/// A trace is exp(i·φ·x)·(polynomial + Σ h·t), with the line t = iγ/(f − w). A smooth factor on a line only changes h
/// and the polynomial, so this holds ripple and tilt too. A power has conj t beside each t.
/// <para>
/// Unlike <see cref="PoleFit"/>, which makes a real circuit of a whole band, this is complex and local.
/// </para>
/// </remarks>
internal sealed class LineFit : LineSolution
{
    /// <summary>A column that loses so much of its length is orthogonalized again.</summary>
    private const double Cancelled = 1e-4;

    private readonly Complex[][] basis;
    private readonly Matrix<Complex> triangle;

    [MethodImpl(Hot)]
    public LineFit(Window window, LineModel model)
        : base(window, model)
    {
        int first = model.Degree + 1;
        basis = new Complex[Coefficients.Rows][];
        triangle = new Matrix<Complex>(basis.Length, basis.Length);
        for (int j = 0; j < basis.Length; j++)
        {
            basis[j] = j < first ? window.Polynomial(j) : Column(j - first);
            triangle[j, j] = j < first ? 1 : Orthonormalize(j);
        }

        (Residuals, Unturned) = (new Complex[Traces][], new Complex[Traces][]);
        for (int e = 0; e < Traces; e++)
        {
            Unturned[e] = WithoutTurn(e);
            Complex[] residual = Residuals[e] = TraceKernels.Blank(window.Count);
            Unturned[e].CopyTo(residual, 0);
            Project(residual, Coefficients.Column(e));
            Squares += TraceKernels.Squares(residual);
        }
    }

    public Complex[][] Residuals { get; }

    public override double Redundancy => field > 0 ? field : field = Correlated();

    /// <summary>Whether the residual is mostly smooth.</summary>
    public bool IsSystematic => Redundancy > 3;

    /// <summary>Each trace without its cable.</summary>
    public Complex[][] Unturned { get; }

    /// <summary>Splits a vector, which becomes the rest.</summary>
    public Projection Projected(Complex[] vector)
    {
        var coefficients = new Complex[basis.Length];
        Project(vector, coefficients);
        return new(coefficients, vector);
    }

    /// <summary>The derivative of a trace's model in its turn.</summary>
    [MethodImpl(Hot)]
    public Complex[] CableSlope(int trace)
    {
        (Complex[] values, Complex[] residuals, double[] places) = (Unturned[trace], Residuals[trace], Window.Places);
        Complex[] slope = TraceKernels.Blank(values.Length);
        for (int i = 0; i < slope.Length; i++)
        {
            Complex model = values[i] - residuals[i];
            slope[i] = new(-places[i] * model.Imaginary, places[i] * model.Real);
        }

        return slope;
    }

    /// <summary>The standard deviation of each part of Σ weight × coefficient, at a variance of 1.</summary>
    public double Spread(Complex[] weights)
    {
        Complex[] solved = [.. weights];
        for (int j = 0; j < solved.Length; j++)
        {
            for (int i = 0; i < j; i++)
                solved[j] -= triangle[i, j] * solved[i];
            solved[j] /= triangle[j, j].Real;
        }

        return ComplexVector.Norm(solved);
    }

    /// <summary>A line on the window; after the lines come their conjugates.</summary>
    [MethodImpl(Hot)]
    public Complex[] Column(int index)
    {
        if (Model.IsDistorted)
            return DistortedLine.Values(Poles[index], Model.Distortions[index], Window.Frequencies);
        Complex[] column = Line(Poles[index % Poles.Length]);
        if (index >= Poles.Length)
            ComplexVector.Conjugate(column);
        return column;
    }

    /// <summary>The squares with a line less and nothing else moved. Each height adds |h|² over its variance.</summary>
    public double SquaresWithout(int line)
    {
        if (Window.Data.IsPower)
            return new LineFit(Window, Model.Without(line)).Squares;
        var only = new Complex[basis.Length];
        only[Model.Degree + 1 + line] = 1;
        return Squares + Math.Pow(ComplexVector.Norm(Heights(line)) / Spread(only), 2);
    }

    /// <summary>What one more line would take from the squares, with nothing else moved.</summary>
    public double GainOf(Complex pole)
    {
        Complex[] line = Line(pole);
        Reject(line, parts: [], basis.Length);
        double gain = Residuals.Sum(residual => TraceKernels.Dot(line, residual).SquaredMagnitude());
        return gain / TraceKernels.Squares(line) * (Window.Data.IsPower ? 2 : 1);
    }

    private double Correlated()
    {
        double neighbours = Residuals.Sum(residual => TraceKernels.Correlation(residual));
        double correlation = Squares > 0 ? Math.Clamp(neighbours / Squares, 0, 0.99) : 0;
        return (1 + correlation) / (1 - correlation);
    }

    private Complex[] Line(Complex pole) => TraceKernels.Line(pole, 0, Window.Frequencies);

    private void Project(Span<Complex> vector, Span<Complex> coefficients)
    {
        Reject(vector, coefficients, basis.Length);
        for (int j = basis.Length - 1; j >= 0; j--)
        {
            coefficients[j] = coefficients[j].Times(1 / triangle[j, j].Real);
            ComplexVector.AddScaled(triangle.Column(j)[..j], -coefficients[j], coefficients[..j]);
        }
    }

    /// <summary>Takes from a vector its parts along the first columns, and adds those to any that are given.</summary>
    [MethodImpl(Hot)]
    private void Reject(Span<Complex> vector, Span<Complex> parts, int columns)
    {
        for (int j = 0; j + 1 < columns; j += 2)
        {
            (Complex first, Complex second) = TraceKernels.Reject(basis[j], basis[j + 1], vector);
            if (!parts.IsEmpty)
                (parts[j], parts[j + 1]) = (parts[j] + first, parts[j + 1] + second);
        }

        if (columns % 2 == 0)
            return;
        Complex along = TraceKernels.Dot(basis[columns - 1], vector);
        TraceKernels.AddScaled(basis[columns - 1], -along, vector);
        if (!parts.IsEmpty)
            parts[columns - 1] += along;
    }

    private double Orthonormalize(int j)
    {
        Complex[] column = basis[j];
        Span<Complex> parts = triangle.Column(j);
        Reject(column, parts, j);
        double square = TraceKernels.Squares(column);
        if (square < Cancelled * TraceKernels.Squares(parts))
        {
            Reject(column, parts, j);
            square = TraceKernels.Squares(column);
        }

        TraceKernels.Scale(column, 1 / Math.Sqrt(square));
        return Math.Sqrt(square);
    }

    private Complex[] WithoutTurn(int trace) => Model.Turns[trace] == 0
        ? Window.Traces[trace]
        : TraceKernels.Turned(Window.Traces[trace], Window.Places, -Model.Turns[trace] / Math.Tau);
}
