namespace QnmFast;

/// <summary>The form of an objective, and what its three rows hold.</summary>
internal enum ObjectiveKind
{
    /// <summary>Σ w·|S − T|²: w, Re T, Im T.</summary>
    Amplitude,

    /// <summary>Σ w·(|S|² − T)²: w, T.</summary>
    Power,

    /// <summary>Σ w·|S|²: w.</summary>
    Average,

    /// <summary>
    /// The largest ratio by which |S|² passes a limit: the lower limit, and the inverse of the upper one.
    /// </summary>
    Mask,
}

/// <summary>What one value of S adds to an objective, whether the lanes run along frequency or along designs.</summary>
internal static class ObjectivePoint
{
    /// <summary>A floor of −2000 dB keeps a limit over the power finite.</summary>
    private const double LeastPower = 1e-200;

    /// <summary>
    /// Adds to the total, from the objective's three rows; returns ∂J/∂Re S + i·∂J/∂Im S if it is smooth.
    /// </summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<T> Add<T>(
        ObjectiveKind kind,
        ComplexLanes<T> s,
        T first,
        ComplexLanes<T> others,
        ref T total)
        where T : unmanaged, ILanes<T>
    {
        if (kind == ObjectiveKind.Amplitude)
            s -= others;
        T power = s.SquaredMagnitude();
        if (kind == ObjectiveKind.Power)
        {
            T miss = power - others.Re;
            total = T.MulAdd(first * miss, miss, total);
            first *= miss + miss;
        }
        else
        {
            total =
                kind == ObjectiveKind.Mask
                    ? T.Max(total, T.Max(power * others.Re, first / T.Max(power, T.Of(LeastPower))))
                    : T.MulAdd(first, power, total);
        }

        return s * (first + first);
    }

    public static double Result(ObjectiveKind kind, double total) =>
        kind == ObjectiveKind.Mask ? -10 * Math.Log10(total) : total;
}
