using System.Numerics.Tensors;

namespace QnmFast.Fitting;

/// <summary>
/// Gauss–Newton's equations for the poles and delays alone, by Kaufman's variable projection of the residues.
/// </summary>
/// <remarks>
/// A pole's parameters stand in its columns' places: δv = δ log γ, and then δu = δω/γ. After them come the delays, in
/// periods across the band. Each trace's derivative for a pole is a combination of the same two squared lines, so JᵗJ
/// is made of products of the Gram matrix of those lines with the Gram matrix of the coefficients. Unlike a step of
/// vector fitting, no factorization is repeated for each trace.
/// </remarks>
internal sealed class NormalEquations
{
    private readonly PoleFit fit;

    /// <summary>
    /// For each parameter of a pole, the terms sign × coefficient × squared line that make up the derivative.
    /// </summary>
    private readonly (int Line, int Coefficient, int Sign)[][] terms;

    /// <param name="fit">Where the equations are taken.</param>
    /// <param name="traceWeights">Factors on each trace's share of JᵗJ; null for ones.</param>
    public NormalEquations(PoleFit fit, double[]? traceWeights = null)
    {
        this.fit = fit;
        terms = [.. Enumerable.Range(0, fit.Poles.Length).SelectMany(TermsOf)];
        int count = terms.Length + fit.Delays.Length;
        Curvature = new Matrix<double>(count, count);
        Descent = new double[count];
        foreach (GroupFit group in fit.Groups)
            Add(group, traceWeights?[group.Group.First..] ?? [.. Enumerable.Repeat(1.0, group.Group.Count)]);
        for (int k = 0; k < count; k++)
        {
            for (int l = 0; l < k; l++)
                Curvature[l, k] = Curvature[k, l];
        }
    }

    /// <summary>JᵗJ.</summary>
    public Matrix<double> Curvature { get; }

    /// <summary>Jᵗr.</summary>
    public double[] Descent { get; }

    private static int Passes(PortPair entry, int port) =>
        (entry.Output == port ? 1 : 0) + (entry.Input == port ? 1 : 0);

    private (int, int, int)[][] TermsOf(int pole)
    {
        int a = fit.Basis.FirstColumn(pole), b = a + 1;
        return fit.Basis.Width(pole) == 1 ? [[(a, a, -1)]] : [[(a, a, -1), (b, b, -1)], [(a, b, 1), (b, a, -1)]];
    }

    private void Add(GroupFit group, double[] weights)
    {
        int dataRows = 2 * fit.Traces.Points;
        Matrix<double> lines =
            fit.Basis.Squares(fit.Traces.Frequencies, group.Group.Weights, spareRows: fit.Basis.Columns);
        for (int j = 0; j < lines.Columns; j++)
            lines[dataRows + j, j] = fit.Ridge;
        LeastSquares.Reject(group.Q, lines);
        AddPoles(group, lines, weights);
        if (fit.Delays.Length > 0)
            AddDelays(group, lines, weights);
    }

    [MethodImpl(Hot)]
    private void AddPoles(GroupFit group, Matrix<double> lines, double[] weights)
    {
        Matrix<double> c = group.Coefficients;
        Matrix<double> weighted = Matrix.From(c.Columns, c.Rows, (e, j) => weights[e] * c[j, e]);
        Matrix<double> ofCoefficients = c.Times(weighted);
        Matrix<double> ofLines = lines.AdjointTimes(lines);
        Matrix<double> along = lines.AdjointTimes(group.Residuals);
        for (int k = 0; k < terms.Length; k++)
        {
            foreach ((int line, int coefficient, int sign) in terms[k])
            {
                // At a fixed residue, a line's height and so its penalty change with its decay alone.
                double ridgeShare = line == coefficient ? 0 : fit.Ridge;
                for (int e = 0; e < c.Columns; e++)
                    Descent[k] +=
                        sign * c[coefficient, e]
                            * (along[line, e] - ridgeShare * group.Residuals[2 * fit.Traces.Points + line, e]);
                for (int l = 0; l <= k; l++)
                {
                    foreach (var other in terms[l])
                        Curvature[k, l] += sign * other.Sign * ofLines[line, other.Line]
                            * ofCoefficients[coefficient, other.Coefficient];
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private void AddDelays(GroupFit group, Matrix<double> lines, double[] weights)
    {
        Matrix<double> slopes = DelaySlopes(group);
        LeastSquares.Reject(group.Q, slopes);
        Matrix<double> along = lines.AdjointTimes(slopes);
        for (int e = 0; e < slopes.Columns; e++)
        {
            PortPair entry = fit.Traces.Entries[group.Group.First + e];
            double square = weights[e] * LeastSquares.SumOfSquares(slopes.Column(e));
            double pull = TensorPrimitives.Dot<double>(slopes.Column(e), group.Residuals.Column(e));
            foreach (int port in (int[])[entry.Output, entry.Input])
            {
                int row = terms.Length + port;
                Descent[row] += pull;
                for (int other = 0; other <= port; other++)
                    Curvature[row, terms.Length + other] += Passes(entry, other) * square;
                for (int k = 0; k < terms.Length; k++)
                {
                    foreach ((int line, int coefficient, int sign) in terms[k])
                        Curvature[row, k] += weights[e] * sign * group.Coefficients[coefficient, e] * along[line, e];
                }
            }
        }
    }

    /// <summary>
    /// 2πi·f times the model. Without mirrors a constant phase is free, so f is taken from the band's centre.
    /// </summary>
    [MethodImpl(Hot)]
    private Matrix<double> DelaySlopes(GroupFit group)
    {
        int points = fit.Traces.Points;
        double origin = fit.Basis.Mirror ? 0 : fit.Traces.Band.Center, perBand = Math.Tau / fit.Traces.Band.Width;
        var slopes = new Matrix<double>(group.Data.Rows, group.Data.Columns);
        for (int e = 0; e < slopes.Columns; e++)
        {
            for (int i = 0; i < points; i++)
            {
                double rate = (fit.Traces.Frequencies[i] - origin) * perBand;
                slopes[i, e] = -rate * (group.Data[points + i, e] - group.Residuals[points + i, e]);
                slopes[points + i, e] = rate * (group.Data[i, e] - group.Residuals[i, e]);
            }
        }

        return slopes;
    }
}
