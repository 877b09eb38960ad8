namespace QnmFast.Structures;

/// <summary>What the metal of a sheet sets against a current. The default is a perfect conductor.</summary>
/// <param name="Resistance">In ohms per square.</param>
/// <param name="Conductivity">That of a metal that is thicker than its skin, in S/m; null for none.</param>
internal readonly record struct SheetImpedance(double Resistance, double? Conductivity)
{
    public bool IsPerfect => this == default;

    /// <summary>Over that of free space, at a wavelength in metres. A skin has √(−i·ω·μ₀/σ).</summary>
    public Complex At(double wavelength) => Conductivity is { } sigma
        ? Complex.Sqrt(new Complex(0, -Math.Tau / (wavelength * sigma * Material.FreeSpace)))
        : Resistance / Material.FreeSpace;
}
