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
        if (data.Ports != ports)
            throw new InputException(path, 0, $"it has {data.Ports} port(s), and the modes have {ports}.");
        double factor = Factor(unit);
        return data with { Frequencies = data.Frequencies.ToArray().Select(f => f * factor).ToArray(), Unit = unit };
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
            terminal.Note($"{all.Frequencies.Length - inside.Length} sample(s) of {path} lie outside the band from {band}, and are left out.");
        return all with
        {
            Frequencies = inside.Select(i => all.Frequencies.Span[i]).ToArray(),
            S = inside.SelectMany(i => all.S.Slice(i * entries, entries).ToArray()).ToArray(),
        };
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
