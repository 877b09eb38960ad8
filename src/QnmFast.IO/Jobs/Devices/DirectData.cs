namespace QnmFast.IO;

/// <summary>Direct data, checked against a table and put in its frequency unit.</summary>
internal sealed class DirectData(string path, Job job, Spectrum? alreadyRead = null)
{
    private readonly Spectrum data = alreadyRead ?? Spectrum.Read(path);

    public string? Unit => data.Unit;

    /// <summary>The data's range in a structure's unit, which says where its model is needed.</summary>
    public FrequencyBand BandIn(string? unit)
    {
        SpeakAsData(unit);
        double[] frequencies = [.. data.Frequencies.Span];
        double factor = Factor(unit);
        return new FrequencyBand(frequencies.Min() * factor, frequencies.Max() * factor);
    }

    /// <summary>
    /// The data with as many ports as a model, in its unit, and on its reference impedances where both state them.
    /// </summary>
    public Spectrum For(int ports, string? unit, IReadOnlyList<double> references)
    {
        job.Report(data);
        SpeakAsData(unit);

        // A file with only some entries, such as a reflectance, does not show how many ports there are.
        if (data.Ports > ports || (data.Ports < ports && !data.IsPartial))
            throw new InputException(path, 0, $"it has {data.Ports} port(s), and what it is held against has {ports}.");
        double factor = Factor(unit);
        Spectrum matched = data with
        {
            Frequencies = factor == 1
                ? data.Frequencies
                : Array.ConvertAll(data.Frequencies.ToArray(), f => f * factor),
            S = Widened(data.S, ports, Complex.NaN),
            Power = Widened(data.Power, ports, double.NaN),
            Ports = ports,
            Unit = unit,
        };
        if (references.Count == 0 || data.References.Count == 0 || data.HasReferences([.. references.Take(data.Ports)]))
            return matched;

        string own = data.PortImpedances.IsEmpty ? Spectrum.InOhms(data.References) : "its ports' own impedances";
        string change = $"from {own} to {Spectrum.InOhms(references)}";
        if (matched.IsPartial)
            throw new InputException(path, 0, $"it must be renormalized {change}, which needs every entry of S.");
        job.Note(Remark.Converted, $"{path} is renormalized {change}.");
        return matched.Renormalize(references);
    }

    /// <summary>
    /// The samples to complete a table against. A table that states no reference impedances takes theirs.
    /// </summary>
    public static DirectSamples? Samples(string? path, ref ModeTable table, Job job)
    {
        if (path is null)
            return null;
        Spectrum samples = new DirectData(path, job).Within(table);
        if (table.References.Count == 0 && samples.PortImpedances.IsEmpty && samples.References.Count == samples.Ports)
            table = table with { References = samples.References };
        return new DirectSamples(samples.Frequencies)
        {
            S = samples.Power.IsEmpty || samples.S.ToArray().Any(Complex.IsFinite) ? samples.S : default,
            Power = samples.Power,
        };
    }

    /// <summary>The samples at which a table claims to hold.</summary>
    public Spectrum Within(ModeTable table)
    {
        Spectrum all = For(table.Modes.Ports, table.Unit, table.References);
        return table.Modes.Band is { } band ? Within(all, band) : all;
    }

    public Spectrum Within(Spectrum all, FrequencyBand band)
    {
        int[] inside =
            [.. Enumerable.Range(0, all.Frequencies.Length).Where(i => band.Contains(all.Frequencies.Span[i]))];
        if (inside.Length == 0)
        {
            Phrase cause = $"none of its frequencies lies in the band from {band}.";
            throw new InputException(path, 0, cause.In(job.Axis));
        }

        if (inside.Length == all.Frequencies.Length)
            return all;
        int outside = all.Frequencies.Length - inside.Length;
        job.Note(Remark.LeftOut, $"{outside} sample(s) of {path} lie outside the band from {band}, and are left out.");
        return all.Rows(inside);
    }

    /// <summary>Unless a unit was typed, messages count as the data does.</summary>
    private void SpeakAsData(string? unit)
    {
        if (data.Axis is { } axis && job.HertzPerUnit(unit) is { } hertz)
            job.Axis ??= FrequencyUnit.Axis(axis.Unit, hertz);
    }

    private ReadOnlyMemory<T> Widened<T>(ReadOnlyMemory<T> values, int ports, T unknown)
    {
        if (values.IsEmpty || ports == data.Ports)
            return values;
        int own = data.Ports;
        return (
            from f in Enumerable.Range(0, data.Frequencies.Length)
            from p in Enumerable.Range(0, ports)
            from q in Enumerable.Range(0, ports)
            select p < own && q < own ? values.Span[(f * own + p) * own + q] : unknown).ToArray();
    }

    /// <summary>Data that states no unit is in the table's.</summary>
    private double Factor(string? unit) =>
        data.Unit is null || data.Unit == unit
            ? 1
            : FrequencyUnit.InHertz(data.Unit) / job.HertzPerUnit(unit)
                ?? throw new InputException(
                    path,
                    0,
                    $"its frequencies are in {data.Unit}, and the other's in {unit ?? "no stated unit"}. "
                    + Job.ScaleAdvice);
}
