using QnmFast.Filters;

namespace QnmFast;

/// <summary>A band-pass filter's real, folded N + 2 coupling matrix. Immutable.</summary>
/// <remarks>
/// The nodes are the source, the resonators, and the load. With A = Ω·U − jR + M in exp(+jωt), and Ω = (f/F − F/f)·F/B,
/// S₁₁ = 1 + 2j·[A⁻¹]_SS and S₂₁ = −2j·[A⁻¹]_LS. So a resonator that is tuned low has a positive diagonal. The loss
/// takes j·F/(B·Q) from each resonator's Ω.
/// </remarks>
public sealed class CouplingMatrix
{
    /// <summary>The highest order.</summary>
    public const int MaxOrder = 24;

    /// <summary>A matrix that misses |S| by more than this warns.</summary>
    private const double Poor = 0.02;

    /// <summary>A loss that absorbs less than this share in the pass band is none.</summary>
    private const double LeastLoss = 1e-5;

    private readonly Matrix<double> couplings;

    /// <summary>A matrix that is known, such as a target.</summary>
    /// <param name="entries">Its (N + 2)² entries, row by row.</param>
    /// <param name="center">F.</param>
    /// <param name="bandwidth">B, in the same unit.</param>
    public CouplingMatrix(ReadOnlySpan<double> entries, double center, double bandwidth)
    {
        int size = (int)Math.Sqrt(entries.Length);
        Check(size - 2, center, bandwidth);
        ModeChecks.CheckLength(entries.Length, size * size, nameof(entries), "(N + 2)²");
        (couplings, Center, Bandwidth) = (new Matrix<double>(size, size, [.. entries]), center, bandwidth);
        Matrix<double> skew = couplings.Transpose();
        skew.Add(-1, couplings);
        if (!(skew.Norm() <= Roundoff.Typed * couplings.Norm()))
            throw new ArgumentException("A coupling matrix must be finite and symmetric.");
        FoldedForm.Orient(couplings);
        UnloadedQs = [.. Enumerable.Repeat(double.PositiveInfinity, Order)];
    }

    /// <summary>The number of resonators.</summary>
    public int Order => couplings.Rows - 2;

    /// <summary>F.</summary>
    public double Center { get; }

    /// <summary>B.</summary>
    public double Bandwidth { get; }

    /// <summary>The Q of the resonators' mean loss; infinite if they have none.</summary>
    public double UnloadedQ => Order / UnloadedQs.Sum(q => 1 / q);

    /// <summary>Each resonator's own. They differ only if one Q for all would miss the data.</summary>
    public IReadOnlyList<double> UnloadedQs { get; private init; }

    /// <summary>What each port's feed line loses on one passage, in dB.</summary>
    public IReadOnlyList<double> FeedLosses { get; private init; } = [0, 0];

    /// <summary>The largest difference between its |S| and the data's; NaN if it was not fitted.</summary>
    public double Miss { get; private init; } = double.NaN;

    /// <summary>Reasons to doubt it.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.AsLines(Miss > Poor
        ? [new(Doubt.MatrixMissesData, $"The matrix misses |S| by {Miss:g2}. Check the order and the band.")]
        : []);

    /// <summary>The entries row by row. Those of the main line are positive.</summary>
    public ReadOnlySpan<double> Entries => couplings.Data;

    /// <summary>An entry. The source is 0, and the load N + 1.</summary>
    public double this[int row, int column] => Entries.Slice(row * (Order + 2), Order + 2)[column];

    /// <summary>Fits a two-port's samples, and takes out the phase and the loss of its feed lines.</summary>
    /// <param name="frequencies">The frequencies, in any order.</param>
    /// <param name="s">S at each in exp(−iωt), laid out as a sweep is.</param>
    /// <param name="order">The number of resonators.</param>
    /// <param name="center">F.</param>
    /// <param name="bandwidth">B.</param>
    /// <param name="run">Cancellation.</param>
    /// <exception cref="NumericalException">The data does not show so many resonances.</exception>
    public static CouplingMatrix Of(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        int order,
        double center,
        double bandwidth,
        RunOptions? run = null)
    {
        Check(order, center, bandwidth);
        CancellationToken cancellation = run?.Cancellation ?? default;
        var samples = new FilterSamples(frequencies, s, center, bandwidth);
        (FilterNetwork network, double miss) =
            new NetworkFit(samples, cancellation).From(FirstNetwork.Of(samples, order, cancellation));
        double QOf(double loss) => loss > LeastLoss ? center / (bandwidth * loss) : double.PositiveInfinity;
        return new CouplingMatrix(network.Couplings.Data, center, bandwidth)
        {
            UnloadedQs = [.. network.Losses.Select(QOf)],
            FeedLosses = [.. network.Attenuations.Select(nepers => 20 * nepers / Math.Log(10))],
            Miss = miss,
        };
    }

    /// <summary>That of a two-port's modes, such as a textbook filter's.</summary>
    public static CouplingMatrix OfModes(
        ModeSet modes, int order, double center, double bandwidth, RunOptions? run = null)
    {
        // The skirts out to this Ω fix the couplings across the fold.
        const double Reach = 4;
        const int Points = 1201;
        ArgumentNullException.ThrowIfNull(modes);
        Check(order, center, bandwidth);
        if (modes.Ports != 2)
            throw new ArgumentException($"A filter has two ports, and this has {modes.Ports}.");
        double[] f = FrequencyGrid.Uniform(
            Math.Max(FilterSamples.Frequency(-Reach, center, bandwidth), modes.Band?.From ?? 0),
            Math.Min(FilterSamples.Frequency(Reach, center, bandwidth), modes.Band?.To ?? double.MaxValue),
            Points);
        var s = new Complex[4 * f.Length];
        ScatteringModel.Create(modes).Sweep(f, s);
        return Of(f, s, order, center, bandwidth, run);
    }

    /// <summary>The frequency at which a resonator, from 1 to N, would ring alone.</summary>
    public double FrequencyOf(int resonator) => resonator >= 1 && resonator <= Order
        ? FilterSamples.Frequency(-couplings[resonator, resonator], Center, Bandwidth)
        : throw new ArgumentOutOfRangeException(nameof(resonator));

    private static void Check(int order, double center, double bandwidth)
    {
        if (order is < 1 or > MaxOrder || !(center > 0 && bandwidth > 0 && double.IsFinite(center + bandwidth)))
            throw new ArgumentException($"A filter needs an order from 1 to {MaxOrder}, and a positive band.");
    }
}
