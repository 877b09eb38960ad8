namespace QnmFast.Fitting;

/// <summary>
/// The rational function r(x) = n(x)/d(x), with n = Σ wₖ·Vₖ/(x − xₖ) and d = Σ wₖ/(x − xₖ). It takes the values Vₖ at
/// the nodes xₖ whatever the weights, and all its entries share their poles.
/// </summary>
internal sealed class Barycentric(double[] nodes, Complex[] weights, Complex[][] values)
{
    /// <summary>A longer step of Newton's would leave the eigenvalue for another pole.</summary>
    private const double LongestPolish = 1e-6;

    public int NodeCount => nodes.Length;

    public Complex[] At(double x)
    {
        int node = Array.IndexOf(nodes, x);
        if (node >= 0)
            return [.. values[node]];

        var result = new Complex[values[0].Length];
        Complex denominator = 0;
        for (int k = 0; k < nodes.Length; k++)
        {
            Complex term = weights[k].Times(1 / (x - nodes[k]));
            ComplexVector.AddScaled(values[k], term, result);
            denominator += term;
        }

        ComplexVector.Scale(result, 1 / denominator);
        return result;
    }

    /// <summary>
    /// r′ = Σ wₖ·(r − Vₖ)/(x − xₖ)² / d. The nearest node's term would cancel, but Σ wₖ·(r − Vₖ)/(x − xₖ) = 0 gives it
    /// from the others. With δ = x − xⱼ, even at δ = 0,
    /// r′ = Σ_{k≠j} wₖ·(r − Vₖ)·(xₖ − xⱼ)/(x − xₖ)² / (δ·d).
    /// </summary>
    public Complex[] SlopeAt(double x)
    {
        int nearest = 0;
        for (int k = 1; k < nodes.Length; k++)
            nearest = Math.Abs(x - nodes[k]) < Math.Abs(x - nodes[nearest]) ? k : nearest;

        Complex[] value = At(x);
        var slope = new Complex[value.Length];
        Complex denominator = weights[nearest];
        for (int k = 0; k < nodes.Length; k++)
        {
            if (k == nearest)
                continue;
            double inverse = 1 / (x - nodes[k]);
            Complex term = weights[k].Times(inverse);
            Complex factor = term.Times((nodes[k] - nodes[nearest]) * inverse);
            for (int e = 0; e < slope.Length; e++)
                slope[e] += factor * (value[e] - values[k][e]);
            denominator += term.Times(x - nodes[nearest]);
        }

        ComplexVector.Scale(slope, 1 / denominator);
        return slope;
    }

    /// <summary>
    /// The zeros of d. With y = 1/(x − x₀) they are those of Σ aₖ/(y − yₖ), where aₖ = wₖ·yₖ. Times (y − y_last), that
    /// is Σa + Σ aₖ(yₖ − y_last)/(y − yₖ), whose zeros are the eigenvalues of a diagonal matrix less one of rank one.
    /// </summary>
    public Complex[] Poles()
    {
        int order = nodes.Length - 1;
        if (order == 0)
            return [];

        // Σa = −d(x₀), so x₀ is put between the two nodes where the terms of d cancel least.
        double[] sorted = [.. nodes.Order()];
        double origin = sorted.Zip(sorted.Skip(1), (left, right) => (Middle: (left + right) / 2, Gap: right - left))
            .MaxBy(gap => gap.Gap * gap.Gap * Denominator(gap.Middle).Value.Magnitude).Middle;
        double[] y = Array.ConvertAll(nodes, node => 1 / (node - origin));
        Complex sum = -Denominator(origin).Value;
        Matrix<Complex> matrix =
            Matrix.From(order, order, (i, j) => (i == j ? y[i] : 0) - weights[i] * y[i] * (y[i] - y[order]) / sum);
        return
        [
            .. Lapack.Provider.Eigen(matrix, null).Select(value => Polish(origin + 1 / value)).Where(Complex.IsFinite),
        ];
    }

    /// <summary>The residue n/d′ at a pole.</summary>
    public Complex[] Residue(Complex pole)
    {
        var residue = new Complex[values[0].Length];
        for (int k = 0; k < nodes.Length; k++)
            ComplexVector.AddScaled(values[k], weights[k] / (pole - nodes[k]), residue);
        ComplexVector.Scale(residue, 1 / Denominator(pole).Slope);
        return residue;
    }

    /// <summary>Newton's steps on d, taken while they are small corrections that help.</summary>
    private Complex Polish(Complex pole)
    {
        for (int step = 0; step < 2; step++)
        {
            (Complex value, Complex slope) = Denominator(pole);
            Complex next = pole - value / slope;
            if (!((next - pole).Magnitude < LongestPolish && Denominator(next).Value.Magnitude < value.Magnitude))
                break;
            pole = next;
        }

        return pole;
    }

    private (Complex Value, Complex Slope) Denominator(Complex x)
    {
        Complex value = 0;
        Complex slope = 0;
        for (int k = 0; k < nodes.Length; k++)
        {
            Complex offset = x - nodes[k];
            Complex inverse = offset.Conjugate().Times(1 / offset.SquaredMagnitude());
            value += weights[k] * inverse;
            slope -= weights[k] * inverse * inverse;
        }

        return (value, slope);
    }
}
