namespace QnmFast.Fitting;

/// <summary>The best baseline and heights for a model, by linear least squares.</summary>
/// <remarks>
/// A trace is exp(i·φ·x)·(polynomial + Σ h·t), with the line t = iγ/(f − w). A smooth factor on a line only changes h
/// and the polynomial, so this holds ripple and tilt too. A power has conj t beside each t.
/// <para>
/// Unlike <see cref="PoleFit"/>, which makes a real circuit of a whole band, this is complex and local.
/// </para>
/// </remarks>
internal sealed class LineFit
{
    /// <summary>A column that loses so much of its length is orthogonalized again.</summary>
    private const double Cancelled = 1e-4;

    private readonly Complex[][] basis;
    private readonly Matrix<Complex> triangle;

    [MethodImpl(Hot)]
    public LineFit(Window window, LineModel model)
    {
        (Window, Model) = (window, model);
        int first = model.Degree + 1, terms = window.Data.IsPower ? 2 : 1;
        basis = new Complex[first + terms * model.Poles.Length][];
        triangle = new Matrix<Complex>(basis.Length, basis.Length);
        for (int j = 0; j < basis.Length; j++)
        {
            basis[j] = j < first ? window.Polynomial(j) : Column(j - first);
            triangle[j, j] = j < first ? 1 : Orthonormalize(j);
        }

        int traces = window.Traces.Length;
        (Residuals, Coefficients) = (new Complex[traces][], new Matrix<Complex>(basis.Length, traces));
        Unturned = new Complex[traces][];
        for (int e = 0; e < traces; e++)
        {
            Unturned[e] = WithoutTurn(e);
            Complex[] residual = Residuals[e] = TraceKernels.Blank(window.Count);
            Unturned[e].CopyTo(residual, 0);
            Span<Complex> coefficients = Coefficients.Column(e);
            Reject(residual, coefficients);
            for (int j = basis.Length - 1; j >= 0; j--)
            {
                coefficients[j] /= triangle[j, j].Real;
                ComplexVector.AddScaled(triangle.Column(j)[..j], -coefficients[j], coefficients[..j]);
            }

            Squares += TraceKernels.Squares(residual);
        }
    }

    public Window Window { get; }

    public LineModel Model { get; }

    public Complex[] Poles => Model.Poles;

    /// <summary>Each trace without its cable.</summary>
    public Complex[][] Unturned { get; }

    public Complex[][] Residuals { get; }

    /// <summary>A column for each trace: the polynomials', the lines', and then any conjugates'.</summary>
    public Matrix<Complex> Coefficients { get; }

    /// <summary>The sum of the squared residuals.</summary>
    public double Squares { get; }

    public double Rms => Math.Sqrt(Squares / Window.Count / Residuals.Length);

    /// <summary>The real numbers that the fit has taken from the data.</summary>
    public int Unknowns => (Parts * (basis.Length + 1) - 1) * Residuals.Length + Model.PerLine * Poles.Length;

    /// <summary>Those that are left.</summary>
    public int Freedom => Parts * Window.Count * Residuals.Length - Unknowns;

    /// <summary>That of one of them.</summary>
    public double Variance => Squares / Math.Max(1, Freedom);

    /// <summary>The number of residuals that tell as much as one independent value: 1 for noise.</summary>
    public double Redundancy => field > 0 ? field : field = Correlated();

    /// <summary>Whether the residual is mostly smooth.</summary>
    public bool IsSystematic => Redundancy > 3;

    private int Parts => Window.Data.IsPower ? 1 : 2;

    public Complex Height(int line, int trace) => Coefficients[Model.Degree + 1 + line, trace];

    /// <summary>A line's largest height in any trace.</summary>
    public double Tallest(int line) => Enumerable.Range(0, Residuals.Length).Max(e => Height(line, e).Magnitude);

    /// <summary>Whether a pole lies on a far taller one, and only corrects that one's shape.</summary>
    public bool IsCorrection(int line)
    {
        const double Share = 0.03, OnTop = 0.5;
        bool Hides(Complex pole, double height) =>
            PoleCandidates.Overlap(pole, Poles[line]) > OnTop && Tallest(line) < Share * height;

        // A line that was taken out is known only roughly, and so is corrected by more.
        return Poles.Index().Any(own => Hides(own.Item, Tallest(own.Index)))
            || Window.Known.Any(known => Hides(known.Pole, 10 * known.Heights.Max(Complex.Abs)));
    }

    /// <summary>A line as other windows see it, with this one's cable.</summary>
    public KnownLine Known(int line) =>
        new(Poles[line], [.. Residuals.Select((_, e) => Height(line, e) * Turn(e, Poles[line]))]);

    public Complex Turn(int trace, Complex frequency) =>
        Complex.Exp(Complex.ImaginaryOne * Model.Turns[trace] * Window.PlaceOf(frequency));

    /// <summary>Takes from a vector its parts along the basis, and adds those to some coefficients.</summary>
    [MethodImpl(Hot)]
    public void Reject(Span<Complex> vector, Span<Complex> parts = default) => Reject(vector, parts, basis.Length);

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

    /// <summary>What one more line would take from the squares, with nothing else moved.</summary>
    public double GainOf(Complex pole)
    {
        Complex[] line = Line(pole);
        Reject(line);
        double gain = Residuals.Sum(residual => TraceKernels.Dot(line, residual).SquaredMagnitude());
        return gain / TraceKernels.Squares(line) * (Window.Data.IsPower ? 2 : 1);
    }

    private double Correlated()
    {
        double neighbours = Residuals.Sum(r => TraceKernels.Dot(r.AsSpan(1), r.AsSpan(..^1)).Real);
        double correlation = Squares > 0 ? Math.Clamp(neighbours / Squares, 0, 0.99) : 0;
        return (1 + correlation) / (1 - correlation);
    }

    private Complex[] Line(Complex pole) => TraceKernels.Line(pole, 0, Window.Frequencies);

    [MethodImpl(Hot)]
    private void Reject(Span<Complex> vector, Span<Complex> parts, int columns)
    {
        for (int j = 0; j < columns; j++)
        {
            Complex along = TraceKernels.Dot(basis[j], vector);
            TraceKernels.AddScaled(basis[j], -along, vector);
            if (!parts.IsEmpty)
                parts[j] += along;
        }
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
