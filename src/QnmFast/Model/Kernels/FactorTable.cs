namespace QnmFast;

/// <summary>
/// S = B₁(f)···B_N(f)·C as a Blaschke–Potapov product, with B_k = I + g_k(f)·u_k u_k† and g_k = −2iγ_k/(f − w_k).
/// Each factor is unitary by itself, so nothing cancels however much the modes overlap.
/// </summary>
internal sealed class FactorTable(int capacity, int ports)
{
    /// <summary>The square of a smaller entry underflows, so it has no phase to take out.</summary>
    private const double NoPhase = 1e-150;

    public int Count { get; set; }

    public Complex[] Poles { get; } = new Complex[capacity];

    /// <summary>u_k at <c>[k * ports + p]</c>, of unit length and with a real first entry.</summary>
    public Complex[] Directions { get; } = new Complex[capacity * ports];

    public void Set(int factor, Complex pole, ReadOnlySpan<Complex> direction)
    {
        Span<Complex> u = Directions.AsSpan(factor * ports, ports);
        double first = direction[0].Magnitude, length = Math.Sqrt(ComplexVector.Dot(direction, direction).Real);
        direction.CopyTo(u);
        ComplexVector.Scale(u, (first > NoPhase ? direction[0].Conjugate() / first : 1) / length);
        u[0] = first / length;
        Poles[factor] = pole;
    }

    /// <summary>column ← B₁(f)···B_N(f)·column, at any complex frequency.</summary>
    public void Apply(Complex frequency, Span<Complex> column)
    {
        for (int k = Count - 1; k >= 0; k--)
        {
            ReadOnlySpan<Complex> u = Directions.AsSpan(k * ports, ports);
            Complex g = new Complex(0, 2 * Poles[k].Imaginary) / (frequency - Poles[k]);
            ComplexVector.AddScaled(u, g * ComplexVector.Dot(u, column), column);
        }
    }
}
