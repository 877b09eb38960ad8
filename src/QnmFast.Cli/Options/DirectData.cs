namespace QnmFast.Cli;

/// <summary>Direct data, checked against a table and put in its frequency unit.</summary>
internal sealed class DirectData(string path, ParseResult parsed, ScaleOptions scale)
{
    private readonly Spectrum data = Spectrum.Read(path);

    /// <summary>The data's range in c/length, which says where a structure's model is needed.</summary>
    public FrequencyBand BandForStructure()
    {
        double[] frequencies = [.. data.Frequencies.Span];
        double factor = Factor(StructureFile.Unit);
        return new FrequencyBand(frequencies.Min() * factor, frequencies.Max() * factor);
    }

    public Spectrum For(int ports, string? unit, Terminal terminal)
    {
        terminal.Note(data.Notes);

        // A file with only some entries, such as a reflectance, does not show how many ports there are.
        bool isPartial = !data.Power.IsEmpty || data.S.ToArray().Any(Complex.IsNaN);
        if (data.Ports > ports || (data.Ports < ports && !isPartial))
            throw new InputException(path, 0, $"it has {data.Ports} port(s), and the modes have {ports}.");
        double factor = Factor(unit);
        return data with
        {
            Frequencies = data.Frequencies.ToArray().Select(f => f * factor).ToArray(),
            S = Widened(data.S, ports, Complex.NaN),
            Power = Widened(data.Power, ports, double.NaN),
            Ports = ports,
            Unit = unit,
        };
    }

    /// <summary>The samples to complete a table against.</summary>
    public DirectSamples AsSamples(ModeTable table, Terminal terminal)
    {
        Spectrum samples = Within(table, terminal);
        return new DirectSamples(samples.Frequencies)
        {
            S = samples.Power.IsEmpty || samples.S.ToArray().Any(Complex.IsFinite) ? samples.S : default,
            Power = samples.Power,
        };
    }

    /// <summary>The samples at which a table claims to hold.</summary>
    public Spectrum Within(ModeTable table, Terminal terminal)
    {
        Spectrum all = For(table.Modes.Ports, table.Unit, terminal);
        return table.Modes.Band is { } band ? Within(all, band, terminal) : all;
    }

    public Spectrum Within(Spectrum all, FrequencyBand band, Terminal terminal)
    {
        int entries = all.Ports * all.Ports;
        int[] inside = [.. Enumerable.Range(0, all.Frequencies.Length).Where(i => band.Contains(all.Frequencies.Span[i]))];
        if (inside.Length == 0)
            throw new InputException(path, 0, $"none of its frequencies lies in the band from {band}.");
        if (inside.Length < all.Frequencies.Length)
            terminal.Note(
                $"{all.Frequencies.Length - inside.Length} sample(s) of {path} lie outside the band from {band}, and are left out.");
        return all with
        {
            Frequencies = inside.Select(i => all.Frequencies.Span[i]).ToArray(),
            S = inside.SelectMany(i => all.S.Slice(i * entries, entries).ToArray()).ToArray(),
            Power = all.Power.IsEmpty ? default : inside.SelectMany(i => all.Power.Slice(i * entries, entries).ToArray()).ToArray(),
        };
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
            : FrequencyUnit.InHertz(data.Unit) / scale.HertzPerUnit(parsed, unit)
                ?? throw new InputException(
                    path,
                    0,
                    $"its frequencies are in {data.Unit}, and the modes' in {unit ?? "no stated unit"}. {ScaleOptions.Advice}");
}
