namespace QnmFast;

/// <summary>T₀, T₁, T₂, … at points in [−1, 1], two to a term, by T_{k+1} = 2t·T_k − T_{k−1}.</summary>
internal unsafe struct ChebyshevBasis<T>(double* points) : IBasis<T>
    where T : unmanaged, ILanes<T>
{
    private BasisValues<T> pair;
    private T twice0, twice1;

    /// <summary>A series is short, and always read from its first term.</summary>
    [MethodImpl(Inline)]
    public void MoveTo(int term, nint point)
    {
        pair = new() { U0 = T.Of(1), V0 = T.Load(points + point), U1 = T.Of(1), V1 = T.Load(points + point + T.Count) };
        twice0 = pair.V0 + pair.V0;
        twice1 = pair.V1 + pair.V1;
    }

    [MethodImpl(Inline)]
    public BasisValues<T> Next()
    {
        BasisValues<T> current = pair;
        pair.U0 = T.MulAdd(twice0, pair.V0, -pair.U0);
        pair.U1 = T.MulAdd(twice1, pair.V1, -pair.U1);
        pair.V0 = T.MulAdd(twice0, pair.U0, -pair.V0);
        pair.V1 = T.MulAdd(twice1, pair.U1, -pair.V1);
        return current;
    }
}

/// <summary>
/// A Chebyshev series for each entry of a tile, on the frequencies within <see cref="HalfWidth"/> of <see cref="Center"/>.
/// </summary>
internal unsafe struct ChebyshevSeries
{
    public const int Nodes = Tile.Step, Terms = Nodes / 2;

    /// <summary>cos((j + ½)π/16).</summary>
    public static readonly double[] NodePositions = [.. Enumerable.Range(0, Nodes).Select(j => double.CosPi((j + 0.5) / Nodes))];

    /// <summary>The discrete cosine transform: what node j adds to coefficient k, at <c>[j * Nodes + k]</c>.</summary>
    private static readonly double[] Transform =
    [
        .. Enumerable
            .Range(0, Nodes * Nodes)
            .Select(i => (i % Nodes == 0 ? 1.0 : 2.0) / Nodes * double.CosPi(i % Nodes * (i / Nodes + 0.5) / Nodes)),
    ];

    private static readonly Complex[] Zeros = new Complex[Sweeper.MaxEntries];

    /// <summary>Null when there is no series yet.</summary>
    public TermWeights* Coefficients;
    public double Center, HalfWidth;

    /// <summary>Interpolates a tile that holds values at the nodes.</summary>
    [MethodImpl(Hot)]
    public readonly void Fit<T>(in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        double* re = stackalloc double[2 * Nodes], im = re + Nodes;
        fixed (double* transform = Transform)
        {
            for (int e = 0; e < tile.EntryCount; e++)
            {
                for (int k = 0; k < Nodes; k += T.Count)
                {
                    T real = default, imaginary = default;
                    for (int j = 0; j < Nodes; j++)
                    {
                        T share = T.Load(transform + j * Nodes + k);
                        real = T.MulAdd(share, T.Of(tile.Re(e)[j]), real);
                        imaginary = T.MulAdd(share, T.Of(tile.Im(e)[j]), imaginary);
                    }

                    T.Store(real, re + k);
                    T.Store(imaginary, im + k);
                }

                for (int term = 0; term < Terms; term++)
                    Coefficients[e * Terms + term] = new(re[2 * term], re[2 * term + 1], im[2 * term], im[2 * term + 1]);
            }
        }
    }

    /// <summary>Overwrites a tile with the series at the frequencies <c>origin + points[i]</c>.</summary>
    [MethodImpl(Hot)]
    public readonly void Evaluate<T>(double origin, double* points, double* work, in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        T center = T.Of(Center - origin), inverse = T.Of(1 / HalfWidth);
        for (nint i = 0, padded = tile.Padded; i < padded; i += T.Count)
            T.Store((T.Load(points + i) - center) * inverse, work + i);
        fixed (Complex* zeros = Zeros)
        {
            var pass = new SumPass { Weights = Coefficients, Stride = Terms, Terms = Terms, ByPosition = true, Start = zeros };
            WeightedSum.Add<T, ChebyshevBasis<T>>(new(work), pass, tile);
        }
    }
}
