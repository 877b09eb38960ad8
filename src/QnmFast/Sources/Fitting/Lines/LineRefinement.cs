namespace QnmFast.Fitting;

/// <summary>Moves a window's poles and cables to a least sum of squares, with all else projected out.</summary>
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

    /// <summary>What a first step adds to an unknown's curvature.</summary>
    public static double FirstRidge(LineFit fit, double curvature) => FirstDamping * StiffnessAt(fit, curvature);

    /// <summary>The model after a change of the unknowns of its <see cref="LineTangent"/>.</summary>
    public static LineModel Changed(LineFit fit, double[] change)
    {
        (LineModel model, FrequencyBand band) = (fit.Model, fit.Window.Band);
        Complex[] poles = [.. model.Poles], distortions = [.. model.Distortions];
        double reach = Farthest * band.Width;
        for (int n = 0, k = 0; n < poles.Length; n++, k += model.PerLine)
        {
            double center = poles[n].Real - Math.Clamp(change[k + 1], -MostShift, MostShift) * poles[n].Imaginary;
            double decay = -poles[n].Imaginary * Math.Exp(Math.Clamp(change[k], -MostWidening, MostWidening));

            // No spacing is wider than the band, so most steps need not look theirs up.
            bool isWide = decay > Narrowest * band.Width;
            poles[n] = new(
                Math.Clamp(center, band.Center - reach, band.Center + reach),
                -Math.Clamp(decay, isWide ? 0 : Narrowest * fit.Window.SpacingAt(center), reach));
            if (model.IsDistorted)
                distortions[n] = DistortedLine.Bounded(distortions[n] + new Complex(change[k + 2], change[k + 3]));
        }

        double[] turns = [.. model.Turns];
        for (int e = 0; e < turns.Length; e++)
            turns[e] += Math.Clamp(change[model.PerLine * poles.Length + e], -MostTurn, MostTurn);
        return model with { Poles = poles, Turns = turns, Distortions = distortions };
    }

    protected override double CostOf(LineFit point) => point.Squares;

    protected override (Matrix<double> Curvature, double[] Descent) Linearize(LineFit point)
    {
        var tangent = new LineTangent(point);
        return (tangent.Curvature, tangent.Descent);
    }

    protected override LineFit Moved(LineFit point, double[] change) => new(point.Window, Changed(point, change));

    protected override double Stiffness(LineFit point, double curvature) => StiffnessAt(point, curvature);

    /// <summary>A whole step also costs a little of the squares, which holds back what the data hardly sees.</summary>
    private static double StiffnessAt(LineFit fit, double curvature) => curvature + 10 * fit.Squares;
}
