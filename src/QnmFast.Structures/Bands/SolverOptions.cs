namespace QnmFast.Structures;

/// <summary>How finely a grating is resolved. A stack is exact and ignores this.</summary>
public sealed record SolverOptions
{
    internal const int MostHarmonics = 2001;

    /// <summary>
    /// Harmonics are added until S changes by less than this at a few frequencies and, where a band is given, until
    /// each line moves by less than ten times this share of its width. With shapes or sheets, a line may move by this
    /// share of its frequency, and the median change in S may be ten times this.
    /// </summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>A fixed odd number of harmonics along the longer period, in place of the tolerance.</summary>
    public int? Harmonics { get; init; }

    internal void Check()
    {
        if (!(Tolerance > 0))
            throw new ArgumentException("The tolerance must be positive.");
        if (Harmonics is { } given && (given is < 1 or > MostHarmonics || given % 2 == 0))
            throw new ArgumentException(Invariant($"The number of harmonics must be odd, from 1 to {MostHarmonics}."));
    }
}
