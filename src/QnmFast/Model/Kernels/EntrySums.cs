namespace QnmFast;

/// <summary>One entry's accumulators in a pole sum, at one vector of points or at two.</summary>
/// <remarks>The JIT keeps a sum that a loop updates even if nothing reads it, so the second's are guarded.</remarks>
internal unsafe struct EntrySums<T, TPaired>
    where T : unmanaged, ILanes<T>
    where TPaired : struct, IFlag
{
    private T re0, re1, im0, im1;

    [MethodImpl(Inline)]
    public void Begin(double* coefficient, nint stride)
    {
        re0 = re1 = T.Of(coefficient[0]);
        im0 = im1 = T.Of(coefficient[stride]);
    }

    [MethodImpl(Inline)]
    public void Horner(double* coefficient, T t0, T t1)
    {
        T re = T.Of(coefficient[0]);
        re0 = T.MulAdd(re0, t0, re);
        if (TPaired.IsSet) re1 = T.MulAdd(re1, t1, re);
        T im = T.Of(coefficient[PanelSeries.Nodes]);
        im0 = T.MulAdd(im0, t0, im);
        if (TPaired.IsSet) im1 = T.MulAdd(im1, t1, im);
    }

    [MethodImpl(Inline)]
    public void Resume(double* row)
    {
        re0 = T.Load(row);
        if (TPaired.IsSet) re1 = T.Load(row + T.Count);
        im0 = T.Load(row + Tile.Points);
        if (TPaired.IsSet) im1 = T.Load(row + Tile.Points + T.Count);
    }

    /// <summary>Adds a term, given its <see cref="TermWeights"/>.</summary>
    [MethodImpl(Inline)]
    public void Add(double* weights, BasisValues<T> basis)
    {
        if (TPaired.IsSet)
        {
            T realU = T.Of(weights[0]), realV = T.Of(weights[1]);
            re0 = T.MulAdd(realU, basis.U0, T.MulAdd(realV, basis.V0, re0));
            re1 = T.MulAdd(realU, basis.U1, T.MulAdd(realV, basis.V1, re1));
            T imaginaryU = T.Of(weights[2]), imaginaryV = T.Of(weights[3]);
            im0 = T.MulAdd(imaginaryU, basis.U0, T.MulAdd(imaginaryV, basis.V0, im0));
            im1 = T.MulAdd(imaginaryU, basis.U1, T.MulAdd(imaginaryV, basis.V1, im1));
            return;
        }

        re0 = T.MulAdd(basis.V0, weights + 1, re0);
        im0 = T.MulAdd(basis.V0, weights + 3, im0);
        re0 = T.MulAdd(basis.U0, weights, re0);
        im0 = T.MulAdd(basis.U0, weights + 2, im0);
    }

    /// <summary>Adds one of a term's two functions, given the place of its real weight.</summary>
    [MethodImpl(Inline)]
    public void Add(double* weight, T first, T second)
    {
        T real = T.Of(weight[0]);
        re0 = T.MulAdd(real, first, re0);
        re1 = T.MulAdd(real, second, re1);
        T imaginary = T.Of(weight[2]);
        im0 = T.MulAdd(imaginary, first, im0);
        im1 = T.MulAdd(imaginary, second, im1);
    }

    /// <summary>Writes both vectors, with a factor on each one's imaginary part.</summary>
    [MethodImpl(Inline)]
    public readonly void Store(double* row, T first, T second)
    {
        Tile.Store(new ComplexLanes<T>(re0, im0 * first), row);
        Tile.Store(new ComplexLanes<T>(re1, im1 * second), row + T.Count);
    }

    /// <summary>Gives the first vector's sum, and at the next call the second's.</summary>
    [MethodImpl(Inline)]
    public ComplexLanes<T> Take(T imaginaryFactor)
    {
        var sum = new ComplexLanes<T>(re0, im0 * imaginaryFactor);
        if (TPaired.IsSet)
        {
            re0 = re1;
            im0 = im1;
        }

        return sum;
    }
}
