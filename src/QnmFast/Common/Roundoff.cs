namespace QnmFast;

/// <summary>How far two numbers that should be equal may differ, as a share of their size.</summary>
internal static class Roundoff
{
    /// <summary>A few units in the last place of a double.</summary>
    public const double LastPlace = 1e-15;

    /// <summary>After a few operations, such as the conversion of a unit.</summary>
    public const double FewSteps = 1e-14;

    /// <summary>After a well-conditioned computation of any length.</summary>
    public const double Computed = 1e-12;

    /// <summary>Between numbers that were typed or printed, to ten digits or so.</summary>
    public const double Typed = 1e-9;

    /// <summary>A band this narrow, for its frequency, still holds tens of thousands of doubles.</summary>
    public const double NarrowestBand = 1e-11;

    /// <summary>Not a share: it stands in for zero, to keep a quotient or a logarithm finite.</summary>
    public const double Floor = 1e-300;
}
