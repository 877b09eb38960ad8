namespace QnmFast;

/// <summary>What a fit's error measures.</summary>
public enum ErrorMeasure
{
    /// <summary>Nothing: no error was measured, and it is NaN.</summary>
    None,

    /// <summary>The largest error in an entry of S, measured at solves that were held out of a trial fit.</summary>
    Largest,

    /// <summary>The root mean square of |ΔS| at the samples, their noise included.</summary>
    Rms,
}

/// <summary>What every way to modes gives, from samples, a solver or a structure. Immutable.</summary>
public sealed class FitResult
{
    internal FitResult(IReadOnlyList<ModeSet> tables, Diagnostic[] diagnostics)
    {
        Tables = tables;
        Diagnostics = diagnostics.AsReadOnly();
    }

    internal FitResult(BandFit fit, int solves, Diagnostic[] diagnostics)
        : this(fit.Tables, diagnostics)
    {
        Error = fit.Error.Value;
        Measure = ErrorMeasure.Largest;
        Solves = solves;
        IsReciprocal = fit.Tables.All(table => Reciprocity.IsReciprocal(table));
    }

    /// <summary>One table, or one for each piece of a band, by rising frequency.</summary>
    public IReadOnlyList<ModeSet> Tables { get; }

    /// <summary>Their error in S.</summary>
    public double Error { get; internal init; } = double.NaN;

    /// <summary>What that error measures.</summary>
    public ErrorMeasure Measure { get; internal init; }

    /// <summary>The solves or samples that were fitted.</summary>
    public int Solves { get; internal init; }

    /// <summary>Whether S is symmetric.</summary>
    public bool IsReciprocal { get; internal init; }

    /// <summary>What was found and assumed, and then the reasons to doubt it.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The same with one more note ahead of its own.</summary>
    internal FitResult After(Diagnostic? note) => note is null
        ? this
        : new(Tables, [note, .. Diagnostics])
        {
            Error = Error,
            Measure = Measure,
            Solves = Solves,
            IsReciprocal = IsReciprocal,
        };
}
