namespace QnmFast.IO;

/// <summary>The two ends of a range in the spectrum as a user typed them. Either may be missing.</summary>
public sealed record TypedRange
{
    /// <summary>The first end.</summary>
    public SpectralValue? From { get; init; }

    /// <summary>The last end.</summary>
    public SpectralValue? To { get; init; }

    /// <summary>What stands before "from" and "to" where a message names them.</summary>
    public string Prefix { get; init; } = "--";

    /// <summary>Whether either end is given.</summary>
    public bool IsGiven => From is not null || To is not null;

    internal string Names => $"{Prefix}from and {Prefix}to";

    /// <summary>The unit that was typed; null for bare numbers.</summary>
    internal string? Unit => From?.Unit ?? To?.Unit;

    /// <summary>The largest end that has no unit.</summary>
    internal double? Bare => new[] { From, To }.Where(end => end?.Unit is null).Max(end => end?.Number);

    /// <summary>The range over frequencies in a given unit. From here on, the job speaks as it was typed.</summary>
    internal SpectralRange In(string? unit, Job job)
    {
        var range = new SpectralRange(From, To, Unit is null ? null : job.HertzPerUnit(unit), Prefix);
        job.Axis = range.Axis ?? job.Axis;
        return range;
    }

    /// <summary>The band from zero, unless it says otherwise; null with no upper end.</summary>
    internal FrequencyBand? Stated(string? unit, Job job) => To is null ? null : In(unit, job).Band(default);
}
