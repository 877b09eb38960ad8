namespace QnmFast.Families;

/// <summary>S over one box, as N(f, p)/d(f, p) with one denominator.</summary>
/// <remarks>
/// S itself cannot be interpolated over a parameter, since a line moves by many widths. Nor can single poles, which
/// cross, meet and leave the band. But the polynomial whose roots are the poles is smooth through all of that.
/// </remarks>
/// <param name="Box">Where it holds.</param>
/// <param name="Terms">The terms of every series.</param>
/// <param name="Cutoffs">The cutoff of each root.</param>
/// <param name="Coefficients">A column for d, and then one for each entry of N, row by row.</param>
internal sealed record Patch(Box Box, Terms Terms, Cutoff[] Cutoffs, Matrix<Complex> Coefficients)
{
    /// <summary>A second fit with other terms and samples. Its distance gives the errors of the poles.</summary>
    public Patch? Rival { get; init; }

    public int Entries => Coefficients.Columns - 1;

    public double X(double frequency) => Box.Scaled(Box.Parameters, frequency);

    public Complex Frequency(Complex x) => Box.Band.Center + x * Box.Radius(Box.Parameters);

    /// <summary>Sums one series over the parameters, into its polynomials in x.</summary>
    public void Collapse(int series, ReadOnlySpan<double> weights, Span<Complex> slots)
    {
        ReadOnlySpan<Complex> column = Coefficients.Column(series);
        ReadOnlySpan<int> slotOf = Terms.Slots;
        slots.Clear();
        for (int j = 0; j < column.Length; j++)
            slots[slotOf[j]] += column[j].Times(weights[j]);
    }

    /// <summary>All of it at some parameters; or with the derivatives of its coefficients in one of them.</summary>
    public Slice At(ReadOnlySpan<double> parameters, int differentiated = -1)
    {
        double[] weights = new double[Terms.Count], cutoffs = new double[Cutoffs.Length];
        Terms.Weigh(Box, parameters, weights, differentiated);
        var collapsed = new Matrix<Complex>(Terms.SlotCount, Coefficients.Columns);
        for (int series = 0; series < collapsed.Columns; series++)
            Collapse(series, weights, collapsed.Column(series));
        for (int m = 0; m < cutoffs.Length; m++)
            cutoffs[m] = X(Cutoffs[m].At(parameters));
        return new Slice(collapsed.Data, cutoffs, Terms.Length);
    }

    /// <summary>S at one point.</summary>
    public Complex[] S(double[] point)
    {
        var s = new Complex[Entries];
        At(point.AsSpan(..^1)).Ratios(X(point[^1]), s);
        return s;
    }

    /// <summary>How fast each cutoff moves in x with one parameter.</summary>
    public double[] CutoffSpeeds(double[] parameters, int parameter) =>
        Array.ConvertAll(Cutoffs, cutoff => cutoff.At(parameters, parameter) / Box.Radius(Box.Parameters));

    /// <summary>A series' derivative in a parameter, from the slices of its coefficients and of theirs.</summary>
    public static Complex Change(Slice slice, Slice changes, double[] cutoffSpeeds, int series, Complex x) =>
        changes.At(series, x).Value + (cutoffSpeeds.Length == 0 ? 0 : slice.At(series, x, cutoffSpeeds).Slope);

    /// <summary>The derivative of a pole in one parameter, in x.</summary>
    public Complex PoleSpeed(double[] parameters, int parameter, Complex pole)
    {
        Slice slice = At(parameters);
        Complex change = Change(slice, At(parameters, parameter), CutoffSpeeds(parameters, parameter), 0, pole);
        return -change / slice.At(0, pole).Slope;
    }
}
