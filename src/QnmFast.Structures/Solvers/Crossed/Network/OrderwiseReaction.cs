namespace QnmFast.Structures;

/// <summary>
/// The reaction through uniform layers on the rows of some consecutive orders. It mixes only the x and y of one order,
/// so each row takes a share of itself and of one partner.
/// </summary>
internal sealed class OrderwiseReaction<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly (T Own, T Mixed, int Partner)[] entries;

    public OrderwiseReaction(ReadOnlySpan<Order> orders, ReadOnlySpan<(Complex TM, Complex TE)> values, Incidence light)
    {
        int first = orders[0].Row;
        Rows = first..orders[^1].End;
        entries = new (T, T, int)[orders[^1].End - first];
        for (int n = 0; n < orders.Length; n++)
        {
            Order order = orders[n];
            var dyad = Dyad.Of(values[n].TM, values[n].TE, light.Wavevector(order));
            T mixed = order.Axes.Length == 2 ? Dense.From<T>(dyad.XY) : T.Zero;
            for (int i = 0; i < order.Axes.Length; i++)
            {
                int axis = order.Axes[i];
                entries[order.Row + i - first] = (Dense.From<T>(dyad[axis, axis]), mixed, order.End - 1 - i - first);
            }
        }
    }

    /// <summary>The rows of its orders in the sector's matrices.</summary>
    public Range Rows { get; }

    /// <summary>Its product with the waves in those rows, in a corner of the scratch matrix.</summary>
    public Dense<T> Times(Dense<T> waves, Dense<T> scratch)
    {
        Dense<T> product = scratch[..waves.Rows, ..waves.Columns];
        for (int j = 0; j < waves.Columns; j++)
            Multiply(waves.Column(j), product.Column(j));
        return product;
    }

    private void Multiply(ReadOnlySpan<T> source, Span<T> target)
    {
        for (int row = 0; row < target.Length; row++)
        {
            (T own, T mixed, int partner) = entries[row];
            target[row] = own * source[row] + mixed * source[partner];
        }
    }
}
