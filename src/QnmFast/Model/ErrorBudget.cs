namespace QnmFast;

/// <summary>The rounding-error model by which kernels are chosen and results are flagged.</summary>
internal static class ErrorBudget
{
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>The pole sum's error per unit of Σ|R/(f − w)|, with room to spare over what the tests see.</summary>
    public const double PerUnitTerm = 8 * Epsilon;

    /// <summary>
    /// The largest error that the pole sum may have and still be chosen; |S†S − I| is then under 1e-12.
    /// </summary>
    public const double PoleSumLimit = 4e-13;

    /// <summary>An S this close to Sᵗ is swept as symmetric.</summary>
    public const double SymmetryLimit = 2e-13;

    /// <summary>An estimated error past this draws a warning.</summary>
    public const double WarningLimit = 1e-9;

    /// <summary>
    /// The same for a general table with a band, which is a fit: its background terms cancel by design.
    /// </summary>
    public const double FittedWarningLimit = 1e-6;

    /// <summary>
    /// The largest error that the ratio form may add and still stand in for a pole sum: about that sum's own.
    /// </summary>
    public static double RatioLimit(double sumError) => Math.Clamp(sumError, Roundoff.FewSteps, 4 * Roundoff.FewSteps);

    public static double ProductForm(int poles) => 4 * Epsilon * Math.Sqrt(poles + 1.0);
}
