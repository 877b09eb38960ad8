using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>
/// A penalty Σₙ |ρₙ|² on the distance from the eigensolver's couplings, with ρₙ a vector made from Dₙ and Kₙ.
/// </summary>
internal abstract class Penalty(int length)
{
    /// <summary>The complex numbers in each ρₙ.</summary>
    protected int Length => length;

    public double[] Residuals(TuningPoint point)
    {
        double[] residuals = new double[2 * length * point.Space.Count];
        for (int n = 0; n < point.Space.Count; n++)
            WriteResidual(point, n, PartOf(residuals, n));
        return residuals;
    }

    public double Value(TuningPoint point) => LeastSquares.SumOfSquares(Residuals(point));

    /// <summary>
    /// The change of the residuals along each column of <paramref name="steps"/>, which are in the chart's coordinates.
    /// </summary>
    public abstract Matrix<double> ChangeAlong(TuningChart chart, Matrix<double> steps);

    protected abstract void WriteResidual(TuningPoint point, int mode, Span<Complex> residual);

    protected Span<Complex> PartOf(Span<double> residuals, int mode) =>
        MemoryMarshal.Cast<double, Complex>(residuals).Slice(mode * length, length);
}

/// <summary>A penalty whose ρₙ depends on Dₙ alone, so that its Jacobian has one small block for each mode.</summary>
internal abstract class LocalPenalty(int ports) : Penalty(ports)
{
    /// <summary>The Jacobian's transpose times the residuals.</summary>
    public double[] Gradient(TuningChart chart, double[] residuals)
    {
        double[] blocks = Blocks(chart);
        double Along(int axis) => ComplexVector.Dot(PartOf(blocks, axis), PartOf(residuals, chart.ModeOf(axis))).Real;
        return [.. Enumerable.Range(0, chart.Count).Select(Along)];
    }

    [MethodImpl(Hot)]
    public override Matrix<double> ChangeAlong(TuningChart chart, Matrix<double> steps)
    {
        int width = 2 * Length;
        double[] blocks = Blocks(chart);
        var changes = new Matrix<double>(chart.Point.Space.Count * width, steps.Columns);
        for (int j = 0; j < steps.Columns; j++)
        {
            Span<double> change = changes.Column(j), step = steps.Column(j);
            for (int axis = 0; axis < chart.Count; axis++)
            {
                for (int i = 0, first = chart.ModeOf(axis) * width; i < width; i++)
                    change[first + i] += step[axis] * blocks[axis * width + i];
            }
        }

        return changes;
    }

    /// <summary>dρ, for a change of the unit vector d at right angles to itself.</summary>
    protected abstract void WriteChange(
        int mode, ReadOnlySpan<Complex> d, ReadOnlySpan<Complex> dChange, Span<Complex> change);

    private double[] Blocks(TuningChart chart)
    {
        double[] blocks = new double[chart.Count * 2 * Length];
        for (int axis = 0; axis < chart.Count; axis++)
            WriteChange(
                chart.ModeOf(axis),
                chart.Point.D(chart.ModeOf(axis)),
                chart.Direction(axis),
                PartOf(blocks, axis));
        return blocks;
    }
}

/// <summary>ρ is the part of D at right angles to the original, whose length is the sine between them.</summary>
internal sealed class AnglePenalty(TuningPoint original) : LocalPenalty(original.Ports)
{
    protected override void WriteResidual(TuningPoint point, int mode, Span<Complex> residual) =>
        WriteChange(mode, [], point.D(mode), residual);

    protected override void WriteChange(
        int mode,
        ReadOnlySpan<Complex> d,
        ReadOnlySpan<Complex> dChange,
        Span<Complex> change)
    {
        dChange.CopyTo(change);
        ComplexVector.Reject(original.D(mode), change);
    }
}

/// <summary>ρ = σ − σᶜ, the paper's first penalty.</summary>
internal sealed class CouplingPenalty(TuningPoint original) : LocalPenalty(original.Ports)
{
    /// <summary>Ratios to a coupling under this share of the whole would magnify its noise.</summary>
    private const double FaintCoupling = 1e-3;

    /// <summary>Port 1, unless the mode barely couples to it.</summary>
    public static int ReferencePort(ReadOnlySpan<Complex> d) =>
        d[0].Magnitude >= FaintCoupling * ComplexVector.Norm(d) ? 0 : ComplexVector.IndexOfLargest(d);

    protected override void WriteResidual(TuningPoint point, int mode, Span<Complex> residual)
    {
        ReadOnlySpan<Complex> d = point.D(mode), given = original.D(mode);
        int reference = ReferencePort(given);
        for (int p = 0; p < Length; p++)
            residual[p] = d[p] / d[reference] - given[p] / given[reference];
    }

    protected override void WriteChange(
        int mode,
        ReadOnlySpan<Complex> d,
        ReadOnlySpan<Complex> dChange,
        Span<Complex> change)
    {
        int reference = ReferencePort(original.D(mode));
        for (int p = 0; p < Length; p++)
            change[p] = (dChange[p] - d[p] * dChange[reference] / d[reference]) / d[reference];
    }
}

/// <summary>
/// The paper's second penalty, Σ_{p≠q} |R_pq − Rᶜ_pq|²/γ². A symmetric R is as far from Rᶜ_pq and Rᶜ_qp together as
/// from their mean, plus a constant.
/// So ρ compares the symmetric parts, and vanishes at the exact solutions that two ports have.
/// </summary>
internal sealed class ResiduePenalty(TuningPoint original) : Penalty(original.Ports * (original.Ports - 1) / 2)
{
    public override Matrix<double> ChangeAlong(TuningChart chart, Matrix<double> steps)
    {
        TuningPoint point = chart.Point;
        var jacobian = new Matrix<double>(2 * Length * point.Space.Count, chart.Count);
        for (int axis = 0; axis < chart.Count; axis++)
        {
            int moved = chart.ModeOf(axis);
            AddOffDiagonal(moved, chart.Direction(axis), point.K(moved), 1, PartOf(jacobian.Column(axis), moved));
            for (int n = 0; n < point.Space.Count; n++)
                AddOffDiagonal(n, point.D(n), chart.InputChange(axis, n), 1, PartOf(jacobian.Column(axis), n));
        }

        return jacobian.Times(steps);
    }

    protected override void WriteResidual(TuningPoint point, int mode, Span<Complex> residual)
    {
        AddOffDiagonal(mode, point.D(mode), point.K(mode), 1, residual);
        AddOffDiagonal(mode, original.D(mode), original.K(mode), -1, residual);
    }

    [MethodImpl(Hot)]
    private void AddOffDiagonal(
        int mode,
        ReadOnlySpan<Complex> d,
        ReadOnlySpan<Complex> k,
        double sign,
        Span<Complex> sums)
    {
        double weight = sign / (2 * original.Decay(mode));
        for (int p = 1, entry = 0; p < d.Length; p++)
        {
            for (int q = 0; q < p; q++)
                sums[entry++] += (d[p] * k[q] + d[q] * k[p]) * weight;
        }
    }
}
