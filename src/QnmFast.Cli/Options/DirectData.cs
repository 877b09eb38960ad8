namespace QnmFast.Cli;

/// <summary>Direct data, checked against a table and put in its frequency unit.</summary>
internal static class DirectData
{
    public static Spectrum Read(string path, ModeTable table, Terminal terminal)
    {
        var data = Spectrum.Read(path);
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
