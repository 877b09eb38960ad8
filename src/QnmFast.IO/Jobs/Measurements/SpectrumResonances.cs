namespace QnmFast.IO;

/// <summary>What a search for resonances in spectra is told.</summary>
public sealed record SpectrumResonanceOptions
{
    /// <summary>How the files are read.</summary>
    public TableOptions Reading { get; init; } = new();

    /// <summary>The band; by default, the range of the data.</summary>
    public TypedRange Range { get; init; } = new();

    /// <summary>The number of resonances in each, if it is known.</summary>
    public int? Count { get; init; }

    /// <summary>How they were measured; by default, what each looks like.</summary>
    public ResonatorSetup? Resonator { get; init; }
}

/// <summary>The resonances of a spectrum as it was read.</summary>
public static class SpectrumResonances
{
    /// <summary>From its phases, or else from its powers. A lone trace may be in either convention.</summary>
    public static ResonanceList Resonances(this Spectrum data, SpectrumResonanceOptions options, Job job)
    {
        ArgumentNullException.ThrowIfNull(data);
        job.Axis = data.Axis;
        ReadOnlySpan<double> f = data.Frequencies.Span;
        var whole = new FrequencyBand(f.ToArray().DefaultIfEmpty().Min(), f.ToArray().DefaultIfEmpty().Max());
        var settings = new ResonanceOptions
        {
            Band = options.Range.IsGiven ? options.Range.In(data.Unit, job).Band(whole) : null,
            Count = options.Count,
            Setup = options.Resonator,
            FindsConvention = data is { Ports: 1, References.Count: 0 } && options.Reading.Convention is null,
        };
        bool hasPhases = data.Power.IsEmpty || data.S[..(data.Ports * data.Ports)].ToArray().Any(Complex.IsFinite);
        ResonanceList list = hasPhases
            ? ResonanceList.Of(f, data.S.Span, data.Ports, settings, job.Run)
            : ResonanceList.OfPower(f, data.Power.Span, data.Ports, settings, job.Run);
        job.Report(list.Diagnostics);
        return list;
    }
}
