namespace QnmFast.LinearAlgebra;

/// <summary>Medians and quartiles in linear time.</summary>
internal static class OrderStatistics
{
    /// <summary>Reorders the values.</summary>
    public static double Median(Span<double> values) => Select(values, values.Length / 2);

    /// <summary>Puts the value of a rank in its place, with none larger before it and none smaller after.</summary>
    /// <remarks>
    /// Hoare's selection, with a partition that has no branch: on noise every other one would be mispredicted.
    /// </remarks>
    [MethodImpl(Hot)]
    public static double Select(Span<double> values, int rank)
    {
        // Many equal values would make each pass gain almost nothing, so the rest is then sorted.
        for (int passes = 2 * int.Log2(values.Length); values.Length > 2 && passes > 0; passes--)
        {
            int pivot = Partition(values);
            if (pivot == rank)
                return values[rank];
            values = rank < pivot ? values[..pivot] : values[(pivot + 1)..];
            rank -= rank < pivot ? 0 : pivot + 1;
        }

        values.Sort();
        return values[rank];
    }

    /// <summary>Lomuto's, about the median of the ends and the middle. Returns where that then lies.</summary>
    [MethodImpl(Inline)]
    private static int Partition(Span<double> values)
    {
        ref double first = ref values[0], middle = ref values[values.Length / 2], last = ref values[^1];
        Order(ref first, ref middle);
        Order(ref first, ref last);
        Order(ref last, ref middle);
        double pivot = last;
        int smaller = 0;
        for (int i = 0; i < values.Length - 1; i++)
        {
            double value = values[i];
            values[i] = values[smaller];
            values[smaller] = value;
            smaller += value < pivot ? 1 : 0;
        }

        (last, values[smaller]) = (values[smaller], pivot);
        return smaller;
    }

    [MethodImpl(Inline)]
    private static void Order(ref double low, ref double high) =>
        (low, high) = (double.MinNative(low, high), double.MaxNative(low, high));
}
