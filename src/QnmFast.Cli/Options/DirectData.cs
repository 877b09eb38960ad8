namespace QnmFast.Cli;

/// <summary>Direct data, checked against a table and put in its frequency unit.</summary>
internal sealed class DirectData(string path, ParseResult parsed, ScaleOptions scale)
{
    private readonly Spectrum data = Spectrum.Read(path);

    /// <summary>The highest frequency in c/length, which says how far to look for a structure's modes.</summary>
    public double HighestForStructure() => data.Frequencies.ToArray().Max() * Factor(StructureFile.Unit);

    public Spectrum For(ModeTable table, Terminal terminal)
    {
        terminal.Note(data.Notes);
        if (data.Ports != table.Modes.Ports)
            throw new InputException(path, 0, $"it has {data.Ports} port(s), and the modes have {table.Modes.Ports}.");
        double factor = Factor(table.Unit);
        return data with { Frequencies = data.Frequencies.ToArray().Select(f => f * factor).ToArray(), Unit = table.Unit };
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
