namespace QnmFast.Cli;

/// <summary>Direct data, checked against a table and put in its frequency unit.</summary>
internal sealed class DirectData(string path)
{
    private readonly Spectrum data = Spectrum.Read(path);

    /// <summary>The highest frequency, if it is not in hertz and so may be a structure's.</summary>
    public double? HighestBareFrequency => FrequencyUnit.InHertz(data.Unit) is null ? data.Frequencies.ToArray().Max() : null;

    public Spectrum For(ModeTable table, Terminal terminal)
    {
        terminal.Note(data.Notes);
        if (data.Ports != table.Modes.Ports)
            throw new InputException(path, 0, $"it has {data.Ports} port(s), and the modes have {table.Modes.Ports}.");
        if (data.Unit is null)
            return data;
        double factor = (table.Unit is null ? null : FrequencyUnit.Factor(data.Unit, table.Unit))
            ?? throw new InputException(path, 0, $"its frequencies are in {data.Unit}, and the modes' in {table.Unit ?? "no stated unit"}. Give the modes a unit with --unit.");
        return data with { Frequencies = data.Frequencies.ToArray().Select(f => f * factor).ToArray(), Unit = table.Unit };
    }
}
