namespace QnmFast.IO;

/// <summary>The sign of time in a file's complex numbers.</summary>
public enum TimeConvention
{
    /// <summary>exp(−iωt), as everywhere in QnmFast: a decaying mode lies below the real axis.</summary>
    Physics,

    /// <summary>exp(+jωt), as in COMSOL, Palace and RF tools: a decaying mode lies above it.</summary>
    Engineering,
}

/// <summary>What settles an unusual or ambiguous mode table. Ordinary files need none of it.</summary>
public sealed record TableOptions
{
    /// <summary>The file's time convention, in place of what it states or shows.</summary>
    public TimeConvention? Convention { get; init; }

    /// <summary>The frequency unit of a file that states none.</summary>
    public string? Unit { get; init; }

    /// <summary>The decimal mark, '.' or ','.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Maps a standard column name, such as <c>d1</c>, to the heading that the file uses for it.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// Picks one mode set from a parameter sweep: a heading, and the value it must have, or <c>*</c> for any.
    /// </summary>
    public IReadOnlyDictionary<string, string> Select { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// What each column of a lone trace holds, whatever its header says: frequency or wavelength; re and im, or one of
    /// db, magnitude and power, with degrees or radians or alone; and skip.
    /// </summary>
    public IReadOnlyList<string> TraceColumns { get; init; } = [];

    /// <summary>The headings of a map's parameters, whose values are read with each row of a spectrum.</summary>
    internal string[] Varied { get; init; } = [];
}
