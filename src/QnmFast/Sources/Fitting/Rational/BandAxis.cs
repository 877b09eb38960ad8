namespace QnmFast.Fitting;

/// <summary>The coordinate x, from −1 to 1 across a band, in which S is fitted.</summary>
/// <remarks>
/// At a cutoff c a channel opens, and S depends on √(f − c): a rational function of f needs dozens of poles to follow
/// that, and one of the root needs none. So x is linear in u, where u is f itself, √(f − a) beside a cutoff below, −√(b
/// − f) beside one above, or the angle with f = a + (b − a)·sin²u between two.
/// </remarks>
internal sealed class BandAxis
{
    /// <summary>A cutoff within this share of an edge was computed to be that edge.</summary>
    private const double SameEdge = 1e-13;

    /// <summary>At a cutoff the slope is infinite, but the root of the rounding bounds the jitter.</summary>
    private const double MostJitter = 1e-4;

    /// <summary>Solvers can be singular at a cutoff, so solves keep this far from one, in x.</summary>
    private const double CutoffMargin = 2e-4;

    private readonly double[] allCutoffs;
    private readonly double? below, above;
    private readonly double middle, half;

    /// <param name="band">The band, with no cutoff inside it.</param>
    /// <param name="cutoffs">Every cutoff known. Those over a band's width away are left to the poles.</param>
    private BandAxis(FrequencyBand band, double[] cutoffs)
    {
        Band = band;
        allCutoffs = cutoffs;
        below = cutoffs.Where(c => c <= band.From && c > band.From - band.Width).Max(c => (double?)c);
        above = cutoffs.Where(c => c >= band.To && c < band.To + band.Width).Min(c => (double?)c);
        middle = (Unfold(band.From) + Unfold(band.To)) / 2;
        half = (Unfold(band.To) - Unfold(band.From)) / 2;
    }

    public FrequencyBand Band { get; }

    /// <summary>The cutoffs that this axis unfolds.</summary>
    public IEnumerable<double> Cutoffs => new[] { below, above }.OfType<double>();

    public bool EndsAtCutoff => below == Band.From || above == Band.To;

    /// <summary>Whether each half would still hold thousands of doubles.</summary>
    public bool HasRoomForHalves =>
        Band.Width > Roundoff.NarrowestBand * Math.Max(Math.Abs(Band.From), Math.Abs(Band.To));

    /// <summary>The lowest x at which to solve.</summary>
    public double First => below == Band.From ? CutoffMargin - 1 : -1;

    /// <summary>The highest x at which to solve.</summary>
    public double Last => above == Band.To ? 1 - CutoffMargin : 1;

    /// <summary>
    /// An axis for each stretch of a band between cutoffs. A cutoff within rounding of an edge is that edge.
    /// </summary>
    public static BandAxis[] Between(FrequencyBand band, ReadOnlySpan<double> cutoffs)
    {
        double rounding = SameEdge * Math.Max(Math.Abs(band.From), Math.Abs(band.To));
        List<double> edges = [band.From], distinct = [];
        foreach (double cutoff in cutoffs.ToArray().Order())
        {
            double snapped =
                Math.Abs(cutoff - band.From) <= rounding ? band.From
                : Math.Abs(cutoff - band.To) <= rounding ? band.To
                : cutoff;
            if (distinct.Count == 0 || snapped - distinct[^1] > rounding)
                distinct.Add(snapped);
        }

        edges.AddRange(distinct.Where(cutoff => cutoff > band.From && cutoff < band.To));
        edges.Add(band.To);
        return [.. edges.Zip(edges.Skip(1), (from, to) => new BandAxis(new FrequencyBand(from, to), [.. distinct]))];
    }

    public BandAxis[] Halves()
    {
        double cut = Frequency(0.0);
        return [new BandAxis(Band with { To = cut }, allCutoffs), new BandAxis(Band with { From = cut }, allCutoffs)];
    }

    public Sample[] Inside(IEnumerable<Sample> samples) =>
        [.. samples.Where(sample => sample.Frequency >= Band.From && sample.Frequency <= Band.To)];

    public double X(double frequency) => (Unfold(frequency) - middle) / half;

    public double Frequency(double x) => x switch
    {
        <= -1 => Band.From,
        >= 1 => Band.To,
        _ => Math.Clamp(Fold(middle + half * x).Real, Band.From, Band.To),
    };

    /// <summary>The complex frequency at x; null if x lies on the other branch of a root.</summary>
    public Complex? Frequency(Complex x)
    {
        Complex u = middle + half * x;
        bool onThisBranch = (below, above) switch
        {
            (null, null) => true,
            (_, null) => u.Real > 0,
            (null, _) => u.Real < 0,
            _ => u.Real is > 0 and < Math.PI / 2,
        };
        return onThisBranch && Complex.IsFinite(Fold(u)) ? Fold(u) : null;
    }

    /// <summary>
    /// A solver's rounding errors act like a shift in frequency of some tens of units in the last place, which inside a
    /// line of quality Q changes S by about that times Q. This is the shift in x.
    /// </summary>
    public double Jitter(double frequency) =>
        Math.Min(30 * ErrorBudget.Epsilon * Math.Abs(frequency) * Slope(frequency), MostJitter);

    /// <summary>dx/df.</summary>
    public double Slope(double frequency) =>
        (below is null && above is null ? 1 : 0.5 / Math.Sqrt((frequency - below ?? 1) * (above - frequency ?? 1)))
            / half;

    private double Unfold(double f) => (below, above) switch
    {
        ({ } a, { } b) => Math.Atan2(Math.Sqrt(f - a), Math.Sqrt(b - f)),
        ({ } a, null) => Math.Sqrt(f - a),
        (null, { } b) => -Math.Sqrt(b - f),
        _ => f - Band.From,
    };

    private Complex Fold(Complex u) => (below, above) switch
    {
        ({ } a, { } b) => a + (b - a) * Complex.Sin(u) * Complex.Sin(u),
        ({ } a, null) => a + u * u,
        (null, { } b) => b - u * u,
        _ => Band.From + u,
    };
}
