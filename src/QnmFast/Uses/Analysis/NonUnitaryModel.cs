namespace QnmFast;

/// <summary>How the earlier formula fits Kₙ ≈ λₙDₙ.</summary>
public enum LambdaFit
{
    /// <summary>λ = K†K/K†D, which minimizes |K/λ − D|: the choice of Alpeggiani et al.</summary>
    ToCouplings,

    /// <summary>λ = D†K/D†D, which minimizes |K − λD|.</summary>
    ToInputs,
}

/// <summary>The reciprocal formula of Alpeggiani et al. (2017), for comparison: it does not conserve energy.</summary>
public static class NonUnitaryModel
{
    /// <summary>Builds S = −I − D·(i(f − w))⁻¹·Λ·Dᵗ from untuned modes.</summary>
    public static ScatteringModel Create(ModeSet modes, LambdaFit fit = LambdaFit.ToCouplings)
    {
        ArgumentNullException.ThrowIfNull(modes);
        modes.RefuseGeneral("The formula of Alpeggiani et al.");
        PoleExpansion unitary = ScatteringModel.Create(modes).Expansion;
        var expanded = new ExpandedModes(modes);
        Complex[] right = [.. expanded.Couplings];
        for (int n = 0; n < expanded.Count; n++)
        {
            ReadOnlySpan<Complex> d = unitary.Left(n), k = unitary.Right(n);
            Complex lambda = fit == LambdaFit.ToCouplings
                ? ComplexVector.Dot(k, k) / ComplexVector.Dot(k, d)
                : ComplexVector.Dot(d, k);
            ComplexVector.Scale(right.AsSpan(n * modes.Ports, modes.Ports), lambda);
        }

        return new ScatteringModel(
            modes,
            expanded,
            new PoleExpansion(expanded, right, unitary.Folded),
            factors: null,
            new ModelOptions());
    }
}
