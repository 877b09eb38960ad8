namespace QnmFast.Families;

/// <summary>
/// Products of Chebyshev polynomials, one in each parameter and one in the frequency, each times some of the square
/// roots that the cutoffs bring.
/// </summary>
internal sealed class Terms
{
    public const int MostOrder = 63;

    private readonly int[] slots;
    private readonly int[] highest;

    /// <summary>Whether a term has the same orders in the parameters as the one before it.</summary>
    private readonly bool[] repeats;

    /// <param name="rows">For each term: its order in each variable, and then a bit for each of its roots.</param>
    /// <param name="roots">The number of roots.</param>
    public Terms(int[][] rows, int roots)
    {
        Rows = rows;
        Roots = roots;
        Parameters = rows[0].Length - 2;
        highest = [.. Enumerable.Range(0, Parameters + 1).Select(k => rows.Max(row => row[k]))];
        slots = Array.ConvertAll(rows, row => row[^1] * Length + row[^2]);
        repeats = [.. rows.Select((row, j) => j > 0 && row.AsSpan(..^2).SequenceEqual(rows[j - 1].AsSpan(..^2)))];
    }

    public int[][] Rows { get; }

    public int Count => Rows.Length;

    public int Parameters { get; }

    public int Roots { get; }

    /// <summary>The coefficients of one polynomial in the frequency.</summary>
    public int Length => highest[^1] + 1;

    /// <summary>Those of all the polynomials that a series collapses to: one for each product of roots.</summary>
    public int SlotCount => Length << Roots;

    /// <summary>Where each term falls among those.</summary>
    public ReadOnlySpan<int> Slots => slots;

    /// <summary>
    /// All terms with Σ orderₖ/degreeₖ ≤ 1. The coefficients of a smooth function fall geometrically in each order, so
    /// these are its largest.
    /// </summary>
    public static Terms Simplex(int[] degrees, int roots)
    {
        IEnumerable<int[]> Extended(int[] row) => Enumerable.Range(0, degrees[row.Length] + 1)
            .Select(order => (int[])[.. row, order])
            .TakeWhile(longer => IsWithin(longer, degrees));
        IEnumerable<int[]> rows = [[]];
        foreach (int _ in degrees)
            rows = rows.SelectMany(Extended);
        IEnumerable<int[]> rooted =
            from row in rows from bits in Enumerable.Range(0, 1 << roots) select (int[])[.. row, bits];
        return new Terms([.. rooted.Where(row => IsWithin(row, degrees))], roots);
    }

    /// <summary>Whether a row, or its start, lies in a simplex. A root counts as an order in frequency.</summary>
    public static bool IsWithin(int[] row, int[] degrees)
    {
        double share = 0;
        for (int k = 0; k < row.Length; k++)
        {
            int order = k < degrees.Length ? row[k] : int.PopCount(row[k]);
            share += order == 0 ? 0 : (double)order / degrees[Math.Min(k, degrees.Length - 1)];
        }

        return share <= 1 + Roundoff.Computed;
    }

    /// <summary>Writes each term's factor from the parameters; or its derivative in one of them.</summary>
    public void Weigh(Box box, ReadOnlySpan<double> parameters, Span<double> weights, int differentiated = -1)
    {
        const int Stride = MostOrder + 1;
        Span<double> table = stackalloc double[Stride * Parameters];
        for (int k = 0; k < Parameters; k++)
        {
            Span<double> orders = table.Slice(k * Stride, highest[k] + 1);
            if (k == differentiated)
                Slopes(box.Scaled(k, parameters[k]), 1 / box.Radius(k), orders);
            else
                Chebyshev(box.Scaled(k, parameters[k]), orders);
        }

        double product = 1;
        for (int j = 0; j < weights.Length; j++)
        {
            if (!repeats[j])
            {
                int[] row = Rows[j];
                product = 1;
                for (int k = 0; k < Parameters; k++)
                    product *= table[k * Stride + row[k]];
            }

            weights[j] = product;
        }
    }

    /// <summary>T₀(x), T₁(x), and so on.</summary>
    public static void Chebyshev(double x, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = i == 0 ? 1 : i == 1 ? x : 2 * x * values[i - 1] - values[i - 2];
    }

    /// <summary>Tᵢ′ = i·Uᵢ₋₁, with the polynomials of the second kind.</summary>
    private static void Slopes(double x, double scale, Span<double> slopes)
    {
        double before = -1, second = 0;
        for (int i = 0; i < slopes.Length; i++)
        {
            slopes[i] = scale * i * second;
            (before, second) = (second, 2 * x * second - before);
        }
    }
}
