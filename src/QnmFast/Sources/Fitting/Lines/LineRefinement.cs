namespace QnmFast.Fitting;

/// <summary>Moves a window's poles and cables to a least sum of squares, with all else projected out.</summary>
/// <remarks>
/// The unknowns are δ log γ and δω/γ of each line, with its distortion if it has one, and then each trace's turn. Apart
/// from t itself, a linear line's two derivatives are −t² and −i·t².
/// </remarks>
internal sealed class LineRefinement(CancellationToken cancellation)
    : LevenbergMarquardt<LineFit>(Schedule, cancellation)
{
    private const double FirstDamping = 1e-3;

    /// <summary>The most that a step changes the log of a decay, moves a pole in decays, and turns a cable.</summary>
    private const double MostWidening = 1, MostShift = 2, MostTurn = 1;

    /// <summary>How far a pole may go in widths of the window, and how narrow it may get in samples.</summary>
    private const double Farthest = 8, Narrowest = 1e-5;

    /// <summary>A step that gains under this share of one residual's variance moves nothing by its error.</summary>
    private const double LeastGain = 0.5;

    private static readonly DampingSchedule Schedule =
        new(Easing: 1.0 / 8, Stiffening: 10, Attempts: 5) { Least = 1e-12, LeastAfterFailure = 1e-4 };

    /// <param name="window">The data.</param>
    /// <param name="start">The model.</param>
    /// <param name="steps">The most steps.</param>
    /// <param name="enough">A share of the squares that no step needs to gain less than.</param>
    public LineFit Run(Window window, LineModel start, int steps = 30, double enough = 1e-3)
    {
        var fit = new LineFit(window, start);
        return Descend(fit, FirstDamping, steps, Math.Max(enough, LeastGain / Math.Max(1, fit.Freedom)));
    }

    /// <summary>The model after a change of its unknowns.</summary>
    public static LineModel Changed(LineFit fit, double[] change)
    {
        FrequencyBand band = fit.Window.Band;
        int perLine = fit.Model.PerLine;
        Complex Moved(Complex pole, int n)
        {
            double center = pole.Real - Math.Clamp(change[perLine * n + 1], -MostShift, MostShift) * pole.Imaginary;
            double decay = -pole.Imaginary * Math.Exp(Math.Clamp(change[perLine * n], -MostWidening, MostWidening));
            double reach = Farthest * band.Width;
            return new(
                Math.Clamp(center, band.Center - reach, band.Center + reach),
                -Math.Clamp(decay, Narrowest * fit.Window.SpacingAt(center), reach));
        }

        double Turned(double turn, int e) =>
            turn + Math.Clamp(change[perLine * fit.Poles.Length + e], -MostTurn, MostTurn);
        Complex Bent(Complex alpha, int n) =>
            DistortedLine.Bounded(alpha + new Complex(change[4 * n + 2], change[4 * n + 3]));
        return fit.Model with
        {
            Poles = [.. fit.Poles.Select(Moved)],
            Turns = [.. fit.Model.Turns.Select(Turned)],
            Distortions = [.. fit.Model.Distortions.Select(Bent)],
        };
    }

    /// <summary>JᵗJ and Jᵗr.</summary>
    [MethodImpl(Hot)]
    public static (Matrix<double> Curvature, double[] Descent) Equations(LineFit fit)
    {
        Slope[] slopes = [.. Slopes(fit)];
        int traces = fit.Residuals.Length, first = fit.Model.PerLine * fit.Poles.Length;
        var curvature = new Matrix<double>(first + traces, first + traces);
        double[] descent = new double[curvature.Rows];
        foreach ((int j, Slope one) in slopes.Index())
        {
            fit.Reject(one.Values);
            foreach (Slope other in slopes.AsSpan(0, j + 1))
            {
                Complex heights = 0;
                for (int e = 0; e < traces; e++)
                    heights += fit.Height(one.Column, e).Conjugate() * fit.Height(other.Column, e);
                Complex product = heights * TraceKernels.Dot(one.Values, other.Values);
                foreach ((int row, Complex left) in one.Unknowns)
                {
                    foreach ((int column, Complex right) in other.Unknowns)
                    {
                        double entry = (left.Conjugate() * right * product).Real;
                        curvature[row, column] += entry;
                        curvature[column, row] += ReferenceEquals(one, other) ? 0 : entry;
                    }
                }
            }
        }

        for (int e = 0; e < traces; e++)
        {
            Complex[] cable = HoldsCables(fit) ? [] : CableSlope(fit, e);
            curvature[first + e, first + e] = TraceKernels.Squares(cable);
            descent[first + e] = TraceKernels.Dot(cable, fit.Residuals[e]).Real;
            foreach (Slope slope in slopes)
            {
                Complex along = TraceKernels.Dot(fit.Residuals[e], slope.Values);
                Complex across = TraceKernels.Dot(cable, slope.Values);
                foreach ((int row, Complex factor) in slope.Unknowns)
                {
                    Complex weight = factor * fit.Height(slope.Column, e);
                    descent[row] += (weight * along).Real;
                    curvature[row, first + e] = curvature[first + e, row] += (weight * across).Real;
                }
            }
        }

        return (curvature, descent);
    }

    /// <summary>Powers have no cable. Under one line, a baseline with a slope can stand for any change of it.</summary>
    private static bool HoldsCables(LineFit fit) =>
        fit.Model.HoldsCables || fit.Window.Data.IsPower || (fit.Model.Degree > 0 && fit.Poles.Length == 1);

    private static IEnumerable<Slope> Slopes(LineFit fit)
    {
        int lines = fit.Poles.Length;
        for (int j = 0; j < (fit.Window.Data.IsPower ? 2 * lines : lines); j++)
        {
            Complex[] line = fit.Column(j);
            if (!fit.Model.IsDistorted)
            {
                NegateSquares(line);
                yield return new(j, line, [(2 * (j % lines), 1), (2 * (j % lines) + 1, new(0, j < lines ? 1 : -1))]);
                continue;
            }

            Complex[][] slopes =
                DistortedLine.Slopes(fit.Poles[j], fit.Model.Distortions[j], fit.Window.Frequencies, line);
            for (int k = 0; k < slopes.Length; k++)
                yield return new(j, slopes[k], [(4 * j + k, 1)]);
        }
    }

    [MethodImpl(Hot)]
    private static void NegateSquares(Span<Complex> values)
    {
        foreach (ref Complex value in values)
            value *= -value;
    }

    protected override double CostOf(LineFit point) => point.Squares;

    protected override (Matrix<double> Curvature, double[] Descent) Linearize(LineFit point) => Equations(point);

    protected override LineFit Moved(LineFit point, double[] change) => new(point.Window, Changed(point, change));

    /// <summary>A whole step also costs a little of the squares, which holds back what the data hardly sees.</summary>
    protected override double Stiffness(LineFit point, double curvature) => curvature + 10 * point.Squares;

    [MethodImpl(Hot)]
    private static Complex[] CableSlope(LineFit fit, int trace)
    {
        (Complex[] values, Complex[] residuals) = (fit.Unturned[trace], fit.Residuals[trace]);
        double[] places = fit.Window.Places;
        Complex[] slope = TraceKernels.Blank(values.Length);
        for (int i = 0; i < slope.Length; i++)
        {
            Complex model = values[i] - residuals[i];
            slope[i] = new(-places[i] * model.Imaginary, places[i] * model.Real);
        }

        fit.Reject(slope);
        return slope;
    }

    /// <summary>Times a factor and a column's height, its values are part of an unknown's derivative.</summary>
    private sealed record Slope(int Column, Complex[] Values, (int Row, Complex Factor)[] Unknowns);
}
