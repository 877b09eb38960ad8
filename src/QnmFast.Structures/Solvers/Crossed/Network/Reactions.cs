namespace QnmFast.Structures;

/// <summary>
/// The matrix of reactions between the driven faces' unknowns. A real one is symmetric, so only its lower half is
/// computed, and the rest is copied at the end.
/// </summary>
internal static class Reactions<T>
    where T : unmanaged, INumberBase<T>
{
    /// <summary>Narrower panels waste less of the upper half, and multiply more slowly.</summary>
    private const int Panel = 64;

    public static bool AreSymmetric => typeof(T) == typeof(double);

    /// <summary>Adds A†·B to a block on the diagonal.</summary>
    public static void AddOwn(Matrix<T> block, Matrix<T> a, Matrix<T> b)
    {
        int width = AreSymmetric ? Panel : block.Columns;
        for (int first = 0; first < block.Columns; first += width)
        {
            Range columns = first..Math.Min(first + width, block.Columns);
            block[first.., columns].AddAdjointProduct(1, a[.., first..], b[.., columns]);
        }
    }

    public static void Complete(Matrix<T> system)
    {
        for (int first = 0; AreSymmetric && first < system.Rows; first += Panel)
        {
            int end = Math.Min(first + Panel, system.Rows);
            system[..first, first..end].SetToAdjointOf(system[first..end, ..first]);
            for (int j = first; j < end; j++)
            {
                for (int i = first; i < j; i++)
                    system[i, j] = system[j, i];
            }
        }
    }
}
