namespace QnmFast.Fitting;

/// <summary>A fit's least squares to first order in its poles and cables, with all else projected out.</summary>
/// <remarks>
/// The unknowns are δ log γ and δω/γ of each line, with its distortion if it has one, and then each trace's turn. Apart
/// from t itself, a linear line's two derivatives are −t² and −i·t².
/// <para>
/// An enriched tangent goes on to what a richer model would add: two more degrees of each trace's baseline, and each
/// line's distortion α, whose derivative at 0 is −t²·(|t|² − 1). Such a model is then foretold, and need not be fitted.
/// </para>
/// </remarks>
internal sealed class LineTangent
{
    /// <summary>The degrees of baseline that an enriched tangent adds.</summary>
    private const int AddedDegrees = 2;

    /// <summary>A step of up to this in every unknown leaves a second order of about a tenth of the first.</summary>
    private const double LinearReach = 0.2;

    private readonly LineFit fit;
    private readonly List<Slope> slopes = [];

    public LineTangent(LineFit fit, bool isEnriched = false)
    {
        this.fit = fit;
        bool addsDistortion = isEnriched && !fit.Model.IsDistorted && !fit.Window.Data.IsPower;
        for (int column = 0; column < fit.Coefficients.Rows - fit.Model.Degree - 1; column++)
            AddLine(column, addsDistortion);
        for (int e = 0; e < fit.Traces && !HoldsCables(fit.Model); e++)
            slopes.Add(new(fit.Projected(fit.CableSlope(e)), OnlyIn(e), FirstCable + e, Across: 0));
        for (int added = 0; isEnriched && added < AddedDegrees; added++)
        {
            Projection polynomial = fit.Projected([.. fit.Window.Polynomial(fit.Model.Degree + 1 + added)]);
            for (int e = 0; e < fit.Traces; e++)
                slopes.Add(new(polynomial, OnlyIn(e), BaselineAt(added, e), Across: 1));
        }

        int count = isEnriched ? FirstDistortion + 2 * fit.Poles.Length : Own;
        (Curvature, Descent) = (new Matrix<double>(count, count), new double[count]);
        FillEquations();
    }

    public LineFit Fit => fit;

    /// <summary>JᵗJ.</summary>
    public Matrix<double> Curvature { get; }

    /// <summary>−Jᵗr.</summary>
    public double[] Descent { get; }

    /// <summary>The unknowns of the fit's own model, which come first.</summary>
    public int Own => FirstCable + fit.Traces;

    private int FirstCable => fit.Model.PerLine * fit.Poles.Length;

    private int FirstDistortion => BaselineAt(AddedDegrees, 0);

    /// <summary>The fit after a small change of its own unknowns.</summary>
    public LineSolution After(double[] change) => After(change, fit.Model, fit.Squares);

    /// <summary>The least squares of a richer model; null if it lies too far off to be foretold.</summary>
    public LineSolution? Foretold(LineModel richer)
    {
        int firstUnused = BaselineAt(richer.Degree - fit.Model.Degree, 0);
        bool IsFree(int k) =>
            k < FirstCable || (k < Own ? !HoldsCables(richer) : k < firstUnused)
            || (k >= FirstDistortion && richer.IsDistorted != fit.Model.IsDistorted);
        bool IsLinear(int k) => k >= Own && k < FirstDistortion;

        int[] free = [.. Enumerable.Range(0, Descent.Length).Where(IsFree)];
        var damped = new Matrix<double>(free.Length, free.Length);
        double[] step = new double[free.Length];
        for (int j = 0; j < free.Length; j++)
        {
            for (int i = j; i < free.Length; i++)
                damped[i, j] = Curvature[free[i], free[j]];
            damped[j, j] += IsLinear(free[j]) ? 0 : LineRefinement.FirstRidge(fit, damped[j, j]);
            step[j] = Descent[free[j]];
        }

        if (free.Length == 0 || !LeastSquares.CholeskySolve(damped, step))
            return null;
        double[] change = new double[Descent.Length];
        double gain = 0;
        for (int j = 0; j < free.Length; j++)
        {
            if (!(IsLinear(free[j]) || Math.Abs(step[j]) <= LinearReach))
                return null;
            change[free[j]] = step[j];
            gain += step[j] * Descent[free[j]];
        }

        return After(change, richer, fit.Squares - gain);
    }

    /// <summary>Powers have no cable. Under one line, a baseline with a slope can stand for any change of it.</summary>
    private bool HoldsCables(LineModel model) =>
        model.HoldsCables || fit.Window.Data.IsPower || (model.Degree > 0 && model.Poles.Length == 1);

    private int BaselineAt(int added, int trace) => Own + 2 * (added * fit.Traces + trace);

    private Complex[] OnlyIn(int trace)
    {
        var weights = new Complex[fit.Traces];
        weights[trace] = 1;
        return weights;
    }

    private void AddLine(int column, bool addsDistortion)
    {
        int line = column % fit.Poles.Length, first = fit.Model.PerLine * line;
        Complex[] values = fit.Column(column), heights = fit.Heights(column);
        if (fit.Model.IsDistorted)
        {
            Complex[][] four =
                DistortedLine.Slopes(fit.Poles[line], fit.Model.Distortions[line], fit.Window.Frequencies, values);
            for (int k = 0; k < four.Length; k++)
                slopes.Add(new(fit.Projected(four[k]), heights, first + k, Across: 0));
            return;
        }

        Complex[] distortion = addsDistortion ? TraceKernels.Blank(values.Length) : [];
        DistortedLine.ToSlopesAtZero(values, distortion);
        slopes.Add(new(fit.Projected(values), heights, first, Across: column == line ? 1 : -1));
        if (addsDistortion)
            slopes.Add(new(fit.Projected(distortion), heights, FirstDistortion + 2 * line, Across: 1));
    }

    [MethodImpl(Hot)]
    private void FillEquations()
    {
        for (int j = 0; j < slopes.Count; j++)
        {
            Slope one = slopes[j];
            Complex along = 0;
            for (int e = 0; e < fit.Traces; e++)
                along += one.Weights[e] == 0 ? 0 : one.Weights[e] * TraceKernels.Dot(fit.Residuals[e], one.Values.Rest);
            for (int part = 0; part < one.Parts; part++)
                Descent[one.First + part] += (one.Factor(part) * along).Real;
            for (int k = 0; k <= j; k++)
                AddCurvature(one, slopes[k], isMirrored: k < j);
        }
    }

    [MethodImpl(Inline)]
    private void AddCurvature(in Slope one, in Slope other, bool isMirrored)
    {
        Complex weight = ComplexVector.Dot(one.Weights, other.Weights);
        if (weight == 0)
            return;
        Complex product = weight * TraceKernels.Dot(one.Values.Rest, other.Values.Rest);
        for (int row = 0; row < one.Parts; row++)
        {
            for (int column = 0; column < other.Parts; column++)
            {
                double entry = (one.Factor(row).Conjugate() * other.Factor(column) * product).Real;
                Curvature[one.First + row, other.First + column] += entry;
                Curvature[other.First + column, one.First + row] += isMirrored ? entry : 0;
            }
        }
    }

    /// <summary>What a change adds along the fit's own basis is taken back by its coefficients.</summary>
    private LineSolution After(double[] change, LineModel form, double squares)
    {
        LineModel moved = LineRefinement.Changed(fit, change) with { Degree = form.Degree };
        if (form.IsDistorted != moved.IsDistorted)
        {
            var distortions = new Complex[fit.Poles.Length];
            for (int n = 0; n < distortions.Length; n++)
                distortions[n] = new(change[FirstDistortion + 2 * n], change[FirstDistortion + 2 * n + 1]);
            moved = moved with { Distortions = distortions };
        }

        var solution = new LineSolution(fit.Window, moved) { Squares = squares };
        int polynomials = fit.Model.Degree + 1, added = form.Degree - fit.Model.Degree;
        for (int e = 0; e < fit.Traces; e++)
        {
            Span<Complex> all = solution.Coefficients.Column(e), own = all[..fit.Coefficients.Rows];
            fit.Coefficients.Column(e).CopyTo(own);

            // The term t of a linear line's derivative in log γ.
            for (int j = 0; !fit.Model.IsDistorted && polynomials + j < own.Length; j++)
                own[polynomials + j] *= 1 - change[2 * (j % fit.Poles.Length)];
            foreach (Slope slope in slopes)
                ComplexVector.AddScaled(slope.Values.Coefficients, -slope.Weights[e] * slope.Of(change), own);

            own[polynomials..].CopyTo(all[(polynomials + added)..]);
            for (int k = 0; k < added; k++)
                all[polynomials + k] = new(change[BaselineAt(k, e)], change[BaselineAt(k, e) + 1]);
        }

        return solution;
    }

    /// <summary>The derivative of the traces in one unknown, or in two that differ by a factor of ±i.</summary>
    /// <param name="Values">Its shape.</param>
    /// <param name="Weights">Its factor in each trace.</param>
    /// <param name="First">The unknown.</param>
    /// <param name="Across">The sign of the next unknown's factor i; 0 if there is none.</param>
    private readonly record struct Slope(Projection Values, Complex[] Weights, int First, int Across)
    {
        public int Parts => Across == 0 ? 1 : 2;

        public Complex Factor(int part) => part == 0 ? 1 : new Complex(0, Across);

        /// <summary>Its share in a change, which may end before it.</summary>
        public Complex Of(double[] change) =>
            First >= change.Length ? 0 : new Complex(change[First], Across == 0 ? 0 : Across * change[First + 1]);
    }
}
