namespace QnmFast.Fitting;

/// <summary>
/// The best fit with no regard to passivity. It settles the symmetry, and whether to begin with mirrors.
/// </summary>
internal sealed class FreeSearch(
    Measurements data,
    MeasuredFitOptions options,
    IProgress<double> progress,
    CancellationToken cancellation)
{
    /// <summary>
    /// The width, over its centre, under which a band sees its mirrors only as a constant of any phase.
    /// </summary>
    private const double Narrow = 0.1;

    /// <summary>The most of points × order × groups, for some 130 bytes each.</summary>
    private const int MostBasisValues = 6_000_000;

    /// <summary>Whether the order was held down by the number of points, or by a limit.</summary>
    public static bool IsAtLimit(PoleFit fit, MeasuredFitOptions options) =>
        options.Order is null && fit.Rms > options.Accuracy && fit.Basis.Order >= HighestOrder(fit.Traces) - 2;

    public FreeFit Run()
    {
        double asymmetry = data.Asymmetry();
        if (options.Reciprocal == true && double.IsInfinity(asymmetry))
            throw new ArgumentException("A reciprocal fit needs S_qp beside each S_pq.");
        if (options.Mirror == true && data.Band.From < 0)
            throw new ArgumentException("A fit with mirror modes takes no negative frequencies.");
        if (!(options.Reciprocal ?? asymmetry <= NoiseBound()))
            return Search(new Traces(data, symmetric: false, options.Weighting), null);

        FreeFit fit = Search(new Traces(data, symmetric: true, options.Weighting), null);
        return options.Reciprocal == true || asymmetry <= Math.Max(2 * Unweighted(fit.Best), options.Accuracy)
            ? fit
            : Search(new Traces(data, symmetric: false, options.Weighting), fit.Best);
    }

    /// <summary>The rms error in S, with the freedom that the fit has used given back.</summary>
    public static double Unweighted(PoleFit fit)
    {
        IEnumerable<double[]> weights =
            fit.Groups.SelectMany(group => Enumerable.Repeat(group.Group.Weights, group.Group.Count));
        double squares =
            fit.Residuals()
                .Zip(weights, (residual, w) => residual.Select((r, i) => (r / w[i]).SquaredMagnitude()).Sum())
                .Sum();
        return fit.RmsOf(squares * 2 * fit.Traces.Points / fit.Freedom);
    }

    public static int HighestOrder(Traces traces)
    {
        int byData = traces.Entries.Length > 1 ? traces.Points - 2 : 2 * traces.Points / 3;
        return Math.Min(Math.Min(byData, MeasuredFit.MaxOrder), MostBasisValues / traces.Points / traces.Groups.Length);
    }

    /// <summary>More than any fit will leave: twice the rms step between neighbouring samples.</summary>
    private double NoiseBound()
    {
        static double MeanSquareStep(Complex[] trace) =>
            trace.Zip(trace.Skip(1), (a, b) => (a - b).SquaredMagnitude()).Average();
        return Math.Max(2 * Math.Sqrt(data.Entries.Select(data.Trace).Average(MeanSquareStep)), options.Accuracy);
    }

    private FreeFit Search(Traces traces, PoleFit? earlier)
    {
        int highest = HighestOrder(traces);
        if ((options.Order ?? 4) > highest)
            throw new ArgumentException(
                Invariant($"With {traces.Points} points of {traces.Entries.Length} trace(s), ")
                    + Invariant($"the limit of the order is {highest}: a pole needs a point or two, ")
                    + Invariant($"and points × order is at most {MostBasisValues / traces.Groups.Length}."));
        FrequencyBand band = traces.Band;
        bool mirror = options.Mirror != false && band.From >= 0 && band.Width > Narrow * band.Center;
        return new DelaySearch(traces, mirror, options, progress, cancellation).Run(earlier);
    }
}
