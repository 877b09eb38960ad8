namespace QnmFast;

/// <summary>Everything that a sweep reads. A model fills one for good; a batch refills one for each design.</summary>
internal sealed class SweepPlan(int ports, VectorWidth width, Complex[] direct)
{
    public int Ports => ports;

    public VectorWidth Width => width;

    /// <summary>S at infinite frequency, row by row.</summary>
    public Complex[] Direct => direct;

    /// <summary>What the caller's frequencies are multiplied by to reach the tables' unit.</summary>
    public double Scale { get; set; } = 1;

    /// <summary>Null when every port delay is zero.</summary>
    public double[]? Delays { get; init; }

    /// <summary>The pole sum's table; null to take the product form.</summary>
    public PoleTable? Poles { get; set; }

    /// <summary>The same sum in a quicker form, for where panels do not pay; null if the model has none.</summary>
    public RatioTable? Ratio { get; init; }

    public FactorTable? Factors { get; init; }

    /// <summary>
    /// Whether far poles may be interpolated on dense grids, which needs <see cref="Poles"/> in rising frequency.
    /// </summary>
    public bool UsesPanels { get; init; }

    /// <summary>
    /// Grids are cut into blocks of this length whatever the number of threads, so the bits do not depend on it. Each
    /// block of a panel sweep starts by summing every pole at 16 nodes.
    /// Growing with the poles keeps that a constant per point.
    /// </summary>
    public int BlockLength =>
        UsesPanels && (Poles!.Count >= Panels.ManyTerms || ports <= 2)
            ? Math.Max(16384, Tile.Points * Poles.Count)
            : 2048;
}
