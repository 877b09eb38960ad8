using QnmFast.Fitting;

namespace QnmFast.Filters;

/// <summary>A filter's network from its poles and residues, for a fit to start from.</summary>
/// <remarks>
/// Without its feed lines, S = −1 + Σ 2i·k·kᵗ/(Ω − w), with k = (M_Sn, −M_Ln). The resonators' matrix with the
/// ports' loss in it has the eigenvalues −w, so in its eigenvectors M = −diag(w) − i·KᵗK. Folding that leaves the
/// couplings as its real part, and the loss on its imaginary diagonal.
/// </remarks>
internal static class FirstNetwork
{
    /// <summary>
    /// The feeds are first taken as plain delays in Ω. They are that only near the pass band, yet there broad poles can
    /// stand for them. So windows of several reaches are tried.
    /// </summary>
    private static readonly double[] Reaches = [2.5, 4, 8];

    /// <summary>Their phases at its ends are scanned to so many radians, in so many steps to each side.</summary>
    private const double MostTurn = 10;
    private const int Steps = 50;

    /// <summary>A network from each window.</summary>
    public static IEnumerable<FilterNetwork> Of(FilterSamples samples, int order, CancellationToken cancellation)
    {
        Complex[] poles = Poles(samples, order, cancellation);
        (double lowest, double highest) = (poles.Min(pole => pole.Real), poles.Max(pole => pole.Real));
        return Reaches.Select(reach =>
            Within(new(Math.Min(-reach, lowest - 1), Math.Max(reach, highest + 1)), samples, poles));
    }

    /// <summary>The turn at which the poles fit a reflection best: by a scan, and then a finer one.</summary>
    private static double BestTurn(Window window, Complex[] poles, int entry)
    {
        const double Step = MostTurn / Steps;
        const int Finer = 10;
        double Misfit(double turn) =>
            ComplexVector.Norm(new LineFit(window, new(poles, [turn, turn, turn, turn])).Residuals[entry]);
        double BestAround(double turn, double step, int steps) =>
            Enumerable.Range(-steps, 2 * steps + 1).Select(k => turn + k * step).MinBy(Misfit);
        return BestAround(BestAround(0, Step, Steps), Step / Finer, Finer);
    }

    private static FilterNetwork Within(FrequencyBand near, FilterSamples samples, Complex[] poles)
    {
        var data = new LineData(samples.Detunings, samples.S, 2, near, isPower: false);
        var window = new Window(data, .., [], narrowest: 0);
        (double front, double back) = (BestTurn(window, poles, 0), BestTurn(window, poles, 3));

        // The transmission has half of each line, whatever was taken from it before.
        double across = (front + back) / 2
            + Math.PI * window.Band.Width * ((data.Delays[0] + data.Delays[3]) / 2 - data.Delays[1]);
        var fit = new LineFit(window, new(poles, [front, across, across, back]));

        // Each reflection's constant is minus the square of its feed's factor at the window's middle.
        Complex Constant(int e) => fit.Coefficients[0, e] * window.Polynomial(0)[0];
        Complex[] feeds = [Complex.Sqrt(-Constant(0)), Complex.Sqrt(-Constant(3))];
        Matrix<Complex> m = Transversal(fit, feeds);
        FoldedForm.Fold(m);

        double[] Feed(int port)
        {
            int e = 3 * port;
            double Phase(double detuning) =>
                feeds[port].Phase
                + (fit.Model.Turns[e] / window.Band.Width + Math.PI * data.Delays[e]) * (detuning - window.Band.Center);
            return samples.LineThrough(Phase);
        }

        int size = m.Rows;
        double loss = Enumerable.Range(1, poles.Length).Average(k => m[k, k].Imaginary);
        return new FilterNetwork(
            Matrix.From(size, size, (i, j) => FoldedForm.Has(i, j, size) ? m[i, j].Real : 0),
            [.. poles.Select(_ => Math.Max(0, loss))],
            [Feed(0), Feed(1)])
        {
            Attenuations = Array.ConvertAll(feeds, feed => -Math.Log(feed.Magnitude)),
        };
    }

    private static Complex[] Poles(FilterSamples samples, int order, CancellationToken cancellation)
    {
        var run = new RunOptions { Threads = 1, Cancellation = cancellation };
        var lines = ResonanceList.Of(samples.Frequencies, samples.S, 2, new() { Count = order }, run);
        return lines.Resonances.Count == order
            ? [.. lines.Resonances.Select(line => samples.Detuning(line.Pole))]
            : throw new NumericalException(
                $"The data shows {lines.Resonances.Count} of the {order} resonances. "
                + "Check the order, the time convention, and that the sweep covers the whole filter.");
    }

    private static Matrix<Complex> Transversal(LineFit fit, Complex[] feeds)
    {
        int order = fit.Poles.Length;
        var couplings = new Complex[order][];
        foreach ((int n, Complex pole) in fit.Poles.Index())
        {
            // A line's residue is iγ times its height.
            Complex Product(int p, int q) => -pole.Imaginary / 2 * fit.Height(n, 2 * p + q) / (feeds[p] * feeds[q]);
            int strong = Product(0, 0).Magnitude > Product(1, 1).Magnitude ? 0 : 1;
            Complex root = Complex.Sqrt(Product(strong, strong));
            couplings[n] = strong == 0 ? [root, Product(0, 1) / root] : [Product(0, 1) / root, root];
        }

        var m = new Matrix<Complex>(order + 2, order + 2);
        foreach ((int n, Complex[] k) in couplings.Index())
        {
            m[0, n + 1] = m[n + 1, 0] = k[0];
            m[order + 1, n + 1] = m[n + 1, order + 1] = -k[1];
            for (int l = 0; l < order; l++)
                m[n + 1, l + 1] = -Complex.ImaginaryOne * (k[0] * couplings[l][0] + k[1] * couplings[l][1]);
            m[n + 1, n + 1] -= fit.Poles[n];
        }

        return m;
    }
}
