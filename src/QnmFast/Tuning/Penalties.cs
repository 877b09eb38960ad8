namespace QnmFast;

/// <summary>A penalty Σₙ |ρₙ|² on the distance from the eigensolver's couplings, with ρₙ a vector made from Dₙ and Kₙ.</summary>
internal abstract class Penalty
{
    public double[] Residuals(TuningPoint point) => Flatten(point.D.Select((d, n) => Residual(n, d, point.K[n])));

    public double Value(TuningPoint point) => Residuals(point).Sum(residual => residual * residual);

    public Matrix<double> Jacobian(TuningPoint point, TuningChart chart)
    {
        var still = new Complex[point.Ports];
        double[][] columns =
        [
            .. chart.Axes.Select((axis, j) => Flatten(
                point.D.Select((d, n) => Change(n, d, point.K[n], n == axis.Mode ? axis.Direction : still, chart.InputChanges[j][n])))),
        ];
        return Matrix.From(columns[0].Length, columns.Length, (i, j) => columns[j][i]);
    }

    protected abstract IEnumerable<Complex> Residual(int mode, Complex[] d, Complex[] k);

    /// <summary>dρ, for a change of the unit vector d at right angles to itself.</summary>
    protected abstract IEnumerable<Complex> Change(int mode, Complex[] d, Complex[] k, Complex[] dChange, Complex[] kChange);

    private static double[] Flatten(IEnumerable<IEnumerable<Complex>> parts) =>
        System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, double>(parts.SelectMany(part => part).ToArray().AsSpan()).ToArray();
}

/// <summary>ρ is the part of D at right angles to the original, whose length is the sine between them.</summary>
internal sealed class AnglePenalty(TuningPoint original) : Penalty
{
    protected override IEnumerable<Complex> Residual(int mode, Complex[] d, Complex[] k)
    {
        Complex[] across = [.. d];
        ComplexVector.Reject(original.D[mode], across);
        return across;
    }

    protected override IEnumerable<Complex> Change(int mode, Complex[] d, Complex[] k, Complex[] dChange, Complex[] kChange) =>
        Residual(mode, dChange, k);
}

/// <summary>ρ = σ − σᶜ, the paper's first penalty.</summary>
internal sealed class CouplingPenalty(TuningPoint original) : Penalty
{
    /// <summary>Port 1, unless the mode barely couples to it.</summary>
    public static int ReferencePort(ReadOnlySpan<Complex> d) =>
        d[0].Magnitude >= 1e-3 * ComplexVector.Norm(d) ? 0 : ComplexVector.IndexOfLargest(d);

    protected override IEnumerable<Complex> Residual(int mode, Complex[] d, Complex[] k)
    {
        int r = ReferencePort(original.D[mode]);
        return d.Select((z, p) => z / d[r] - original.D[mode][p] / original.D[mode][r]);
    }

    protected override IEnumerable<Complex> Change(int mode, Complex[] d, Complex[] k, Complex[] dChange, Complex[] kChange)
    {
        int r = ReferencePort(original.D[mode]);
        return d.Select((z, p) => (dChange[p] - z * dChange[r] / d[r]) / d[r]);
    }
}

/// <summary>
/// The paper's second penalty, Σ_{p≠q} |R_pq − Rᶜ_pq|²/γ². A symmetric R is as far from Rᶜ_pq and Rᶜ_qp together as from their
/// mean, plus a constant; so ρ compares the symmetric parts, and vanishes at the exact solutions that two ports have.
/// </summary>
internal sealed class ResiduePenalty(TuningPoint original) : Penalty
{
    protected override IEnumerable<Complex> Residual(int mode, Complex[] d, Complex[] k) =>
        OffDiagonal(mode, d, k).Zip(OffDiagonal(mode, original.D[mode], original.K[mode]), Complex.Subtract);

    protected override IEnumerable<Complex> Change(int mode, Complex[] d, Complex[] k, Complex[] dChange, Complex[] kChange) =>
        OffDiagonal(mode, dChange, k).Zip(OffDiagonal(mode, d, kChange), Complex.Add);

    private IEnumerable<Complex> OffDiagonal(int mode, Complex[] d, Complex[] k)
    {
        for (int p = 1; p < d.Length; p++)
        {
            for (int q = 0; q < p; q++)
                yield return (d[p] * k[q] + d[q] * k[p]) / (2 * original.Decay(mode));
        }
    }
}
