namespace QnmFast.IO;

/// <summary>How a spectrum is written. A file's extension chooses its format.</summary>
public sealed record SpectrumFileOptions
{
    /// <summary>What is written; Touchstone takes only S.</summary>
    public SpectrumQuantity Quantity { get; init; }

    /// <summary>The Touchstone version; by default 1, or 2 for <c>.ts</c> and for unequal references.</summary>
    public int? TouchstoneVersion { get; init; }

    /// <summary>Touchstone's number format.</summary>
    public TouchstoneFormat Format { get; init; }

    /// <summary>The impedance in ohms that S is said to be on. S is not changed.</summary>
    public double? Reference { get; init; }

    /// <summary>The impedances that S is moved to: one for all ports, or one for each.</summary>
    public IReadOnlyList<double>? Renormalize { get; init; }
}
