namespace QnmFast.Filters;

/// <summary>A network, with its residuals and what they were made from.</summary>
internal sealed record NetworkPoint(
    FilterNetwork Network, Matrix<Complex>[] Driven, Complex[] Values, double[] Residuals)
{
    public double Cost { get; } = LeastSquares.SumOfSquares(Residuals);
}

/// <summary>Fits a folded network's couplings, its loss and its feeds to a filter's S.</summary>
/// <remarks>
/// With the driven columns x, a change of the matrix changes its inverse by −xₚᵗ·δA·x_q. Each entry's error is split
/// into that of its size and that of its phase, so that the sizes can be made to count for more.
/// </remarks>
internal sealed class NetworkFit(FilterSamples samples, CancellationToken cancellation)
    : LevenbergMarquardt<NetworkPoint>(DampingSchedule.Nielsen, cancellation)
{
    /// <summary>A network that misses no |S| by more is left as least squares gives it.</summary>
    private const double Close = 3e-3;

    /// <summary>Otherwise phases count by this share, and the weights follow the misses for so many rounds.</summary>
    private const double PhaseWeight = 0.05;
    private const int Rounds = 40;

    /// <summary>If one loss for all misses by more than this, each resonator may have its own.</summary>
    private const double Unequal = 0.01;

    /// <summary>Those are kept if they leave no more than this share of the miss, which chance would not.</summary>
    private const double Earned = 0.75;

    private static readonly (int P, int Q)[] Entries = [(0, 0), (1, 0), (1, 1)];

    private readonly double[] weights = [.. Enumerable.Repeat(1.0, 2 * Entries.Length * samples.Detunings.Length)];
    private (int Row, int Column)[] couplings = [];

    /// <summary>The losses that are fitted: one for all resonators, or one for each.</summary>
    private int losses;

    /// <summary>The best network, and its largest miss in any |S|.</summary>
    public (FilterNetwork Network, double Miss) From(IEnumerable<FilterNetwork> starts)
    {
        NetworkPoint start = starts.Select(At).MinBy(each => double.IsNaN(each.Cost) ? double.MaxValue : each.Cost)!;
        int size = start.Network.Size;
        couplings =
        [
            .. from i in Enumerable.Range(0, size)
               from j in Enumerable.Range(i, size - i)
               where FoldedForm.Has(i, j, size)
               select (i, j),
        ];
        (FilterNetwork Network, double Miss) equal = Fit(start.Network, 1);
        return equal.Miss > Unequal && Fit(equal.Network, size - 2) is var own && own.Miss < Earned * equal.Miss
            ? own
            : equal;
    }

    private (FilterNetwork Network, double Miss) Fit(FilterNetwork start, int lossCount)
    {
        losses = lossCount;
        Array.Fill(weights, 1);
        NetworkPoint point = Descend(At(start), damping: 1e-2, steps: 200, leastGain: 1e-4), best = point;

        // Lawson's iteration. Couplings that do not change with frequency leave some error to share out.
        for (int round = 0; round < Rounds && Misses(best).Max() > Close; round++)
        {
            double[] misses = Misses(point);
            double largest = misses.Max();
            for (int k = 0; k < misses.Length; k++)
                (weights[2 * k], weights[2 * k + 1]) = (weights[2 * k] * (1 + misses[k] / largest / 2), PhaseWeight);
            point = Descend(At(point.Network), damping: 1e-6, steps: 8, leastGain: 1e-3);
            best = Misses(point).Max() < Misses(best).Max() ? point : best;
        }

        return (best.Network, Misses(best).Max());
    }

    protected override double CostOf(NetworkPoint point) => point.Cost;

    protected override double Stiffness(NetworkPoint point, double curvature) => curvature + point.Cost;

    protected override bool IsHeld(NetworkPoint point, int unknown, double descent) =>
        unknown - couplings.Length is >= 0 and var n && n < losses && point.Network.Losses[n] == 0 && descent <= 0;

    protected override (Matrix<double> Curvature, double[] Descent) Linearize(NetworkPoint point)
    {
        int terms = point.Network.Feeds[0].Length, firstFeed = couplings.Length + losses;
        int firstAttenuation = firstFeed + 2 * terms;
        var slopes = new Matrix<double>(firstAttenuation + 2, weights.Length);
        var row = new Complex[slopes.Rows];
        for (int k = 0; k < point.Values.Length; k++)
        {
            (int i, int entry) = Math.DivRem(k, Entries.Length);
            ((int p, int q), Matrix<Complex> x) = (Entries[entry], point.Driven[i]);
            Complex factor = -FilterNetwork.Factor(p, q) * Feeds(point.Network, i, p, q);
            Array.Clear(row);
            foreach ((int c, (int a, int b)) in couplings.Index())
                row[c] = factor * (x[a, p] * x[b, q] + (a == b ? 0 : x[b, p] * x[a, q]));
            for (int a = 1; a < x.Rows - 1; a++)
                row[couplings.Length + (a - 1) % losses] += factor * Complex.ImaginaryOne * x[a, p] * x[a, q];
            for (int term = 0; term < terms; term++)
            {
                Complex turned = point.Values[k] * new Complex(0, Math.Pow(samples.Places[i], term));
                row[firstFeed + p * terms + term] += turned;
                row[firstFeed + q * terms + term] += turned;
            }

            row[firstAttenuation + p] -= point.Values[k];
            row[firstAttenuation + q] -= point.Values[k];
            for (int c = 0; c < row.Length; c++)
                (slopes[c, 2 * k], slopes[c, 2 * k + 1]) = Weighted(k, row[c]);
        }

        return (slopes.Times(slopes.Transpose()), slopes.Times(point.Residuals));
    }

    protected override NetworkPoint Moved(NetworkPoint point, double[] change)
    {
        FilterNetwork old = point.Network;
        Matrix<double> m = old.Couplings.Copy();
        foreach ((int c, (int a, int b)) in couplings.Index())
            m[b, a] = m[a, b] += change[c];
        double[][] steps = [.. change[(couplings.Length + losses)..^2].Chunk(old.Feeds[0].Length)];
        double[][] feeds = [.. old.Feeds.Zip(steps, (feed, step) => feed.Zip(step, (a, b) => a + b).ToArray())];
        double Lossier(double loss, int n) => Math.Max(0, loss + change[couplings.Length + n % losses]);
        double[] attenuations = [old.Attenuations[0] + change[^2], old.Attenuations[1] + change[^1]];
        return At(new FilterNetwork(m, [.. old.Losses.Select(Lossier)], feeds) { Attenuations = attenuations });
    }

    private Complex Measured(int k)
    {
        (int p, int q) = Entries[k % Entries.Length];
        return samples.S[4 * (k / Entries.Length) + 2 * p + q];
    }

    private double[] Misses(NetworkPoint point) =>
        [.. point.Values.Select((value, k) => Math.Abs(value.Magnitude - Measured(k).Magnitude))];

    private Complex Feeds(FilterNetwork network, int i, int p, int q) =>
        network.Feed(p, samples.Places[i]) * network.Feed(q, samples.Places[i]);

    /// <summary>A change's parts along a sample and across it, with their weights.</summary>
    private (double Along, double Across) Weighted(int k, Complex change)
    {
        Complex measured = Measured(k);
        Complex turned = measured == 0 ? change : change * measured.Conjugate() / measured.Magnitude;
        return (weights[2 * k] * turned.Real, weights[2 * k + 1] * turned.Imaginary);
    }

    private NetworkPoint At(FilterNetwork network)
    {
        Matrix<Complex>[] driven = Array.ConvertAll(samples.Detunings, network.Driven);
        var values = new Complex[Entries.Length * driven.Length];
        double[] residuals = new double[weights.Length];
        for (int k = 0; k < values.Length; k++)
        {
            (int i, int entry) = Math.DivRem(k, Entries.Length);
            (int p, int q) = Entries[entry];
            values[k] = FilterNetwork.Entry(driven[i], p, q) * Feeds(network, i, p, q);
            (residuals[2 * k], residuals[2 * k + 1]) = Weighted(k, Measured(k) - values[k]);
        }

        return new NetworkPoint(network, driven, values, residuals);
    }
}
