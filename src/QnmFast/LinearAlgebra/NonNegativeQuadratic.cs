using System.Numerics.Tensors;

namespace QnmFast.LinearAlgebra;

/// <summary>
/// The x ≥ 0 that minimizes xᵗKx/2 − vᵗx, for a semidefinite K with a unit diagonal: the active-set method of Lawson
/// and Hanson, with the Cholesky factor of the free variables kept up to date.
/// </summary>
internal sealed class NonNegativeQuadratic
{
    /// <summary>Added to the diagonal, so that variables that depend on each other can still be exchanged.</summary>
    private const double Shift = 1e-14;

    private readonly Matrix<double> k, factor;
    private readonly double[] v, x;
    private readonly List<int> free = [];

    private NonNegativeQuadratic(Matrix<double> k, double[] v, double[] x)
    {
        this.k = k;
        this.v = v;
        this.x = x;
        factor = new Matrix<double>(v.Length, v.Length);
    }

    /// <summary>Starts from x, and ends when no entry of v − Kx is over its tolerance.</summary>
    public static void Minimize(
        Matrix<double> k,
        double[] v,
        double[] tolerances,
        double[] x,
        CancellationToken cancellation)
    {
        var problem = new NonNegativeQuadratic(k, v, x);
        foreach (int i in Enumerable.Range(0, x.Length).Where(i => x[i] > 0))
            problem.Release(i);
        problem.Descend();

        // Rounding can bring back a variable that has just left, so each gets only a few turns.
        int[] turns = new int[x.Length];
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] slopes = [.. v];
            foreach (int i in problem.free)
                TensorPrimitives.MultiplyAdd(k.Column(i), -x[i], slopes, slopes);
            int steepest = -1;
            for (int i = 0; i < x.Length; i++)
            {
                if (x[i] == 0
                    && turns[i] < 4
                    && slopes[i] > tolerances[i]
                    && (steepest < 0 || slopes[i] > slopes[steepest]))
                    steepest = i;
            }

            if (steepest < 0)
                return;
            turns[steepest]++;
            problem.Release(steepest);
            problem.Descend();
        }
    }

    /// <summary>
    /// Goes toward the minimum over the free variables, and fixes at zero each one that would turn negative on the way.
    /// </summary>
    private void Descend()
    {
        while (true)
        {
            double[] target = [.. free.Select(i => v[i])];
            Triangular.SolveTransposed(factor, target);
            Triangular.Solve(factor, target);
            double share = 1;
            int blocking = -1;
            for (int j = 0; j < target.Length; j++)
            {
                double reach = x[free[j]] / (x[free[j]] - target[j]);
                if (target[j] < 0 && reach <= share)
                    (share, blocking) = (reach, j);
            }

            for (int j = 0; j < target.Length; j++)
                x[free[j]] = Math.Max(double.Lerp(x[free[j]], target[j], share), double.Epsilon);
            if (blocking < 0)
                return;
            Fix(blocking);
        }
    }

    private void Release(int variable)
    {
        Span<double> column = factor.Column(free.Count)[..free.Count];
        for (int j = 0; j < column.Length; j++)
            column[j] = k[free[j], variable];
        Triangular.SolveTransposed(factor, column);
        factor[free.Count, free.Count] = Math.Sqrt(Math.Max(1 - LeastSquares.SumOfSquares(column), 0) + Shift);
        free.Add(variable);
    }

    /// <summary>Takes a column out of the factor, and rotates what follows it back to a triangle.</summary>
    [MethodImpl(Hot)]
    private void Fix(int place)
    {
        x[free[place]] = 0;
        free.RemoveAt(place);
        var rotations = new (double Cos, double Sin)[free.Count];
        for (int j = place; j < free.Count; j++)
        {
            Span<double> column = factor.Column(j);
            factor.Column(j + 1)[..(j + 2)].CopyTo(column);
            for (int i = place; i < j; i++)
            {
                (double cos, double sin) = rotations[i];
                (column[i], column[i + 1]) =
                    (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
            }

            double length = double.Hypot(column[j], column[j + 1]);
            rotations[j] = (column[j] / length, column[j + 1] / length);
            column[j] = length;
        }
    }
}
