using System.Numerics.Tensors;

namespace QnmFast.Structures;

/// <summary>
/// The reaction through uniform layers on the rows of some consecutive orders. It mixes only the x and y of one order,
/// which are neighbours, so it is a symmetric tridiagonal matrix.
/// </summary>
internal sealed class OrderwiseReaction<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly T[] diagonal;

    /// <summary>The entry between each row and the next.</summary>
    private readonly T[] beside;

    public OrderwiseReaction(ReadOnlySpan<Order> orders, ReadOnlySpan<(Complex TM, Complex TE)> values, Incidence light)
    {
        int first = orders[0].Row;
        Rows = first..orders[^1].End;
        diagonal = new T[orders[^1].End - first];
        beside = new T[diagonal.Length - 1];
        for (int n = 0; n < orders.Length; n++)
        {
            int[] axes = orders[n].Axes;
            int row = orders[n].Row - first;
            var dyad = Dyad.Of(values[n].TM, values[n].TE, light.Wavevector(orders[n]));
            for (int i = 0; i < axes.Length; i++)
                diagonal[row + i] = Matrix.Entry<T>(dyad[axes[i], axes[i]]);
            if (axes.Length == 2)
                beside[row] = Matrix.Entry<T>(dyad.XY);
        }
    }

    /// <summary>The rows of its orders in the sector's matrices.</summary>
    public Range Rows { get; }

    /// <summary>Its product with the waves in those rows, in a corner of the scratch matrix.</summary>
    public Matrix<T> Times(Matrix<T> waves, Matrix<T> scratch)
    {
        Matrix<T> product = scratch[..waves.Rows, ..waves.Columns];
        for (int j = 0; j < waves.Columns; j++)
        {
            Span<T> source = waves.Column(j);
            Span<T> target = product.Column(j);
            TensorPrimitives.Multiply<T>(diagonal, source, target);
            TensorPrimitives.MultiplyAdd<T>(beside, source[1..], target[..^1], target[..^1]);
            TensorPrimitives.MultiplyAdd<T>(beside, source[..^1], target[1..], target[1..]);
        }

        return product;
    }
}
