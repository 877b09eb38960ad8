using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// S and dS/df together, without port delays, reduced to what a group delay needs. Rows are planar, <c>[entry * points
/// + f]</c> with the entries row by row, and slopes are per unit of scaled frequency.
/// </summary>
/// <remarks>
/// A lossless model differentiates its product form, which holds at any overlap: with g′ = −g/(f − w), a factor takes a
/// column x and its slope x′ to x + u·g(u†x) and x′ + u·g(u†x′ − u†x/(f − w)). Any other differentiates its pole sum.
/// </remarks>
internal readonly unsafe ref struct SlopeKernel(
    ScatteringModel model,
    ReadOnlySpan<double> frequencies,
    Span<double> power,
    Span<double> flux,
    Span<double> squaredSlope) : ILaneJob
{
    private readonly ReadOnlySpan<double> frequencies = frequencies;

    /// <summary>|S|², Im(conj S·S′) and |S′|².</summary>
    private readonly Span<double> power = power, flux = flux, squaredSlope = squaredSlope;

    [MethodImpl(Hot)]
    public void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        int ports = model.Ports, points = frequencies.Length;
        Debug.Assert(
            ports <= ModeSet.MaxPorts && power.Length >= points * ports * ports && flux.Length == power.Length);
        ComplexLanes<T>* x = stackalloc ComplexLanes<T>[2 * ports], slope = x + ports;
        double* lanes = stackalloc double[Lanes.MaxCount];
        for (int first = 0; first < points; first += T.Count)
        {
            int count = Math.Min(T.Count, points - first);
            for (int lane = 0; lane < T.Count; lane++)
                lanes[lane] = ScaledFrequency.Of(frequencies[first + Math.Min(lane, count - 1)], model.Plan.Scale);
            T f = T.Load(lanes);
            for (int q = 0; q < ports; q++)
            {
                for (int p = 0; p < ports; p++)
                    (x[p], slope[p]) = (ComplexLanes<T>.Of(model.Plan.Direct[p * ports + q]), default);
                if (model.Plan.Factors is { } factors)
                    ThroughFactors(factors, f, ports, x, slope);
                else
                    OverPoles(model.Expansion, f, q, x, slope);
                for (int p = 0, at = q * points + first; p < ports; p++, at += ports * points)
                {
                    Save(x[p].SquaredMagnitude(), power.Slice(at, count));
                    Save(x[p].ConjugateTimes(slope[p]).Im, flux.Slice(at, count));
                    Save(slope[p].SquaredMagnitude(), squaredSlope.Slice(at, count));
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Save<T>(T value, Span<double> destination)
        where T : unmanaged, ILanes<T> => new ReadOnlySpan<double>(&value, destination.Length).CopyTo(destination);

    /// <summary>1/(f − w).</summary>
    [MethodImpl(Inline)]
    private static ComplexLanes<T> Resolvent<T>(T f, Complex pole)
        where T : unmanaged, ILanes<T>
    {
        var conjugate = new ComplexLanes<T>(f - T.Of(pole.Real), T.Of(pole.Imaginary));
        return conjugate * (T.Of(1) / conjugate.SquaredMagnitude());
    }

    [MethodImpl(Hot)]
    private static void ThroughFactors<T>(
        FactorTable factors,
        T f,
        int ports,
        ComplexLanes<T>* x,
        ComplexLanes<T>* slope)
        where T : unmanaged, ILanes<T>
    {
        ComplexLanes<T>* u = stackalloc ComplexLanes<T>[ports];
        for (int k = factors.Count - 1; k >= 0; k--)
        {
            for (int p = 0; p < ports; p++)
                u[p] = ComplexLanes<T>.Of(factors.Directions[k * ports + p]);
            ComplexLanes<T> h = Resolvent(f, factors.Poles[k]), along = SchurStep.Dot(u, x, ports);
            ComplexLanes<T> g = new ComplexLanes<T>(-h.Im, h.Re) * T.Of(2 * factors.Poles[k].Imaginary);
            ComplexLanes<T> step = g * along, slopeStep = g * SchurStep.Dot(u, slope, ports).Minus(along, h);
            for (int p = 0; p < ports; p++)
                (x[p], slope[p]) = (x[p].Plus(u[p], step), slope[p].Plus(u[p], slopeStep));
        }
    }

    [MethodImpl(Hot)]
    private static void OverPoles<T>(
        PoleExpansion expansion,
        T f,
        int column,
        ComplexLanes<T>* x,
        ComplexLanes<T>* slope)
        where T : unmanaged, ILanes<T>
    {
        for (int n = 0; n < expansion.Poles.Length; n++)
        {
            ComplexLanes<T> h = Resolvent(f, expansion.Poles[n]),
                term = h * ComplexLanes<T>.Of(expansion.Right(n)[column]),
                termSlope = term * h;
            ReadOnlySpan<Complex> left = expansion.Left(n);
            for (int p = 0; p < left.Length; p++)
                (x[p], slope[p]) = (x[p].Plus(ComplexLanes<T>.Of(left[p]), term),
                    slope[p].Minus(ComplexLanes<T>.Of(left[p]), termSlope));
        }
    }
}
