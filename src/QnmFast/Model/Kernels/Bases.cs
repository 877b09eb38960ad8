namespace QnmFast;

/// <summary>A term's two real basis functions, at two vectors of points.</summary>
internal struct BasisValues<T>
{
    public T U0, V0, U1, V1;
}

/// <summary>A sequence of terms for <see cref="WeightedSum"/>, stepped through once per pair of vectors.</summary>
internal interface IBasis<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Goes to a term, and to the two vectors that start at a point of the tile.</summary>
    void MoveTo(int term, nint point);

    BasisValues<T> Next();
}

/// <summary>The U and V of <see cref="PoleTable"/> at the frequencies <c>origin + points[i]</c>.</summary>
/// <remarks>
/// The origin is used only when <typeparamref name="TShifted"/> is set, for points that lie between doubles.
/// </remarks>
internal unsafe struct PoleBasis<T, TFolded, TShifted>(PoleShape* shapes, double* points, double origin) : IBasis<T>
    where T : unmanaged, ILanes<T>
    where TFolded : struct, IFlag
    where TShifted : struct, IFlag
{
    private PoleShape* shape;
    private T f0, f1;

    [MethodImpl(Inline)]
    public void MoveTo(int term, nint point)
    {
        shape = shapes + term;
        f0 = T.Load(points + point);
        f1 = T.Load(points + point + T.Count);
    }

    [MethodImpl(Inline)]
    public BasisValues<T> Next()
    {
        T below = T.Of(TShifted.IsSet ? shape->Frequency - origin : shape->Frequency), z0 = f0 - below, z1 = f1 - below;
        if (TFolded.IsSet)
        {
            // (f − Ω)(f + Ω) keeps the digits of a high-Q line that f² − Ω² would lose.
            T above = TShifted.IsSet
                ? T.Of(shape->Frequency + origin)
                : below, squaredDecay = T.Of(shape->SquaredDecay);
            z0 = T.MulAdd(z0, f0 + above, squaredDecay);
            z1 = T.MulAdd(z1, f1 + above, squaredDecay);
        }

        T squaredWidth = T.Of(shape->SquaredWidth);
        T v0 = T.Of(1) / T.MulAdd(z0, z0, squaredWidth), v1 = T.Of(1) / T.MulAdd(z1, z1, squaredWidth);
        shape++;
        return new() { U0 = z0 * v0, V0 = v0, U1 = z1 * v1, V1 = v1 };
    }
}
