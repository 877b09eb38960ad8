namespace QnmFast.Structures;

/// <summary>Maxwell's equations in a layer, between the coupled waves.</summary>
/// <remarks>
/// With the tangential E and the current I = Z₀·H × ẑ, they are E′ = i·k·P·I and I′ = −i·Q·E/k, where
/// Q = curlᵗ·curl − k²·ε and P = 1 − divᵗ·εz⁻¹·div/k².
/// </remarks>
internal sealed class WaveEquation<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly double k;

    /// <summary>divᵗ·εz⁻¹·div; null if no wave has a divergence, as in TE light across ridges.</summary>
    private readonly Matrix<T>? gradient;

    public WaveEquation(Permittivity<T> epsilon, Incidence light, WaveBasis waves)
    {
        Epsilon = epsilon;
        k = light.K;
        bool Diverges(Order order) => Array.Exists(order.Axes, axis => light.Wavevector(order)[axis] != 0);
        if (Array.Exists(waves.CoupledOrders, Diverges))
            gradient = waves.GradientOfDivergence(epsilon.NormalInverse, light);
        Q = epsilon.InPlane.Copy();
        Q.Scale(-k * k);
        foreach (Order order in waves.CoupledOrders)
        {
            Planar g = light.Wavevector(order);
            order.AddTo(Q, Dyad.Of(along: 0, across: g.Dot(g), g));
        }
    }

    public Permittivity<T> Epsilon { get; }

    public Matrix<T> Q { get; }

    /// <summary>div·curlᵗ = 0, so P·Q = Q + divᵗ·εz⁻¹·div·ε, which has no terms in 1/k² that would cancel.</summary>
    public Matrix<T> PQ()
    {
        Matrix<T> product = Q.Copy();
        if (gradient is { } term)
            product.AddProduct(1, term, Epsilon.InPlane);
        return product;
    }

    /// <summary>A·P.</summary>
    public Matrix<T> TimesP(Matrix<T> left)
    {
        Matrix<T> product = left.Copy();
        if (gradient is { } term)
            product.AddProduct(-1 / (k * k), left, term);
        return product;
    }

    /// <summary>P·A.</summary>
    public Matrix<T> PTimes(Matrix<T> right)
    {
        Matrix<T> product = right.Copy();
        if (gradient is { } term)
            product.AddProduct(-1 / (k * k), term, right);
        return product;
    }
}
