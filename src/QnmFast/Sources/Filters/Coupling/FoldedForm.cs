namespace QnmFast.Filters;

/// <summary>Turns any N + 2 coupling matrix into the folded form, by Cameron's sequence of plane rotations.</summary>
internal static class FoldedForm
{
    /// <summary>Whether the form has an entry: on the main line, or straight or diagonally across the fold.</summary>
    public static bool Has(int row, int column, int size) =>
        Math.Abs(row - column) == 1
        || (row == column ? row > 0 && row < size - 1 : row + column == size - 1 || row + column == size);

    /// <summary>Rows are cleared from the right and columns from the top, by complex rotations.</summary>
    public static void Fold(Matrix<Complex> m)
    {
        for (int first = 0, last = m.Rows - 1; last - first > 2; first++, last--)
        {
            for (int column = last - 1; column > first + 1; column--)
                Clear(m, first, column, into: column - 1);
            for (int row = first + 2; row < last - 1; row++)
                Clear(m, last, row, into: row + 1);
        }
    }

    /// <summary>Gives each node the sign that makes its coupling to the one before positive.</summary>
    public static void Orient(Matrix<double> m)
    {
        for (int node = 1; node < m.Rows; node++)
        {
            for (int other = 0, sign = m[node - 1, node] < 0 ? -1 : 1; other < m.Rows; other++)
            {
                if (other != node)
                    m[other, node] = m[node, other] *= sign;
            }
        }
    }

    /// <summary>Moves one node's coupling to a resonator into that to its neighbour.</summary>
    private static void Clear(Matrix<Complex> m, int node, int resonator, int into)
    {
        Complex length = Complex.Sqrt(m[node, into] * m[node, into] + m[node, resonator] * m[node, resonator]);
        if (length == 0)
            return;
        (Complex cos, Complex sin) = (m[node, into] / length, m[node, resonator] / length);
        (Complex, Complex) Turned(Complex kept, Complex cleared) =>
            (cos * kept + sin * cleared, cos * cleared - sin * kept);
        for (int k = 0; k < m.Rows; k++)
            (m[k, into], m[k, resonator]) = Turned(m[k, into], m[k, resonator]);
        for (int k = 0; k < m.Rows; k++)
            (m[into, k], m[resonator, k]) = Turned(m[into, k], m[resonator, k]);
    }
}
