namespace QnmFast.Fitting;

/// <summary>A table's model, and how far it is from what it was made to follow.</summary>
internal sealed record Candidate(ScatteringModel Model, Peak Error)
{
    public bool IsWithin(double tolerance) => Error.Value <= tolerance;

    /// <summary>This one, unless the other is closer.</summary>
    public Candidate OrBetter(Candidate? other) => other is not null && !IsWithin(other.Error.Value) ? other : this;
}

/// <summary>What a table has to follow: the fits of one band, or of several side by side.</summary>
internal sealed class Target(params Surrogate[] pieces)
{
    /// <summary>Two pieces may place a pole on their common edge this many decays apart.</summary>
    private const double EdgeMargin = 1e-4;

    public Surrogate[] Pieces => pieces;

    public FrequencyBand Band { get; } = new(pieces[0].Axis.Band.From, pieces[^1].Axis.Band.To);

    public int Ports => pieces[0].Samples[0].Ports;

    /// <summary>The cutoffs in and beside the band.</summary>
    public double[] Cutoffs { get; } = [.. pieces.SelectMany(piece => piece.Axis.Cutoffs).Distinct()];

    /// <summary>The poles of each piece, but for those under another piece, which knows them better.</summary>
    public Complex[] Poles { get; } =
        [.. pieces.SelectMany(piece => piece.PoleFrequencies.Where(pole => Owns(pieces, piece, pole)))];

    /// <summary>Whether the samples are unitary and symmetric so nearly that imposing it costs no accuracy.</summary>
    public (bool Lossless, bool Reciprocal) Constraints(Precision precision)
    {
        double tolerance = precision.Goal / 4;
        Sample[] samples = [.. pieces.SelectMany(piece => piece.Samples)];
        double[] frequencies = [.. samples.Select(sample => sample.Frequency)];
        Complex[] s = [.. samples.SelectMany(sample => sample.S)];
        return (SpectrumChecks.UnitarityError(frequencies, s, Ports).Value <= tolerance,
            SpectrumChecks.Asymmetry(frequencies, s, Ports).Value <= tolerance);
    }

    public Surrogate PieceAt(double frequency) =>
        Array.Find(pieces, piece => frequency <= piece.Axis.Band.To) ?? pieces[^1];

    public Complex[] At(double frequency) => PieceAt(frequency).At(frequency);

    /// <summary>The nearest that double precision can usefully come to a cutoff.</summary>
    public double Resolution(double cutoff) =>
        Math.Max(4 * ErrorBudget.Epsilon * Math.Abs(cutoff), Roundoff.LastPlace * Band.Width);

    /// <summary>
    /// A grid that resolves some points off the axis. A fit is least certain at its ends, so the grid crowds there too.
    /// </summary>
    public static double[] Grid(FrequencyBand band, IEnumerable<Complex> features, int pieces)
    {
        double depth = band.Width / (100 * pieces);
        Complex[] ends = [new(band.From, depth), new(band.To, depth)];
        return FrequencyGrid.Resolving(features.Concat(ends), band, longestStep: 2 * depth, stepsToPole: 3);
    }

    /// <summary>Samples on a grid that resolves the target, and any other poles given.</summary>
    public Sample[] Resolve(IEnumerable<Complex> otherPoles)
    {
        IEnumerable<Complex> cutoffs = Cutoffs.Select(cutoff => new Complex(cutoff, Resolution(cutoff)));
        double[] grid = Grid(Band, [.. Poles, .. otherPoles, .. cutoffs], pieces.Length);
        return Array.ConvertAll(grid, frequency => new Sample(frequency, At(frequency)));
    }

    /// <summary>
    /// A table's largest miss on a grid from <see cref="Resolve"/>, and inside its own lines between those points.
    /// </summary>
    public Candidate Measure(ModeSet table, Sample[] grid)
    {
        var model = ScatteringModel.Create(table);
        IEnumerable<Sample> inLines =
            from frequency in FrequencyGrid.InLines(model.Poles)
            where frequency >= Band.From && frequency <= Band.To
            select new Sample(frequency, At(frequency));
        return new Candidate(model, Misfit.Of(model, [.. grid, .. inLines]));
    }

    /// <summary>
    /// A pole on a border may be put on either side by the two fits, so each piece reaches a little over it.
    /// </summary>
    private static bool Owns(Surrogate[] pieces, Surrogate piece, Complex pole)
    {
        double margin = EdgeMargin * Math.Abs(pole.Imaginary);
        return (piece == pieces[0] || pole.Real >= piece.Axis.Band.From - margin)
            && (piece == pieces[^1] || pole.Real <= piece.Axis.Band.To + margin);
    }
}
