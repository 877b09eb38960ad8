namespace QnmFast.Cli;

internal sealed class PlotOptions(Subcommand command, bool choosesEntries = true)
{
    private readonly Option<string> path = command.Declare<string>("--plot", "FILE", "Also draw a plot: .png or .svg");
    private readonly Option<string>? entries = choosesEntries
        ? command.Declare<string>(
            "--show",
            "PQ,…",
            "The entries that the plot shows, such as 21,22 (default: those for a wave into port 1)")
        : null;

    public string? Path(ParseResult parsed) => parsed.GetValue(path) is { } given ? Chart.Checked(given) : null;

    public bool NamesEntries(ParseResult parsed) => parsed.GetValue(entries!) is not null;

    /// <summary>Indices into S, row by row.</summary>
    public int[] Entries(ParseResult parsed, int ports)
    {
        string[] pairs = PortLabels.Pairs(ports);
        int Find(string pair) => Array.IndexOf(pairs, pair.Trim().TrimStart('s', 'S')) is >= 0 and var index
            ? index
            : throw new UsageException(
                $"--show takes entries from {pairs[0]} to {pairs[^1]}, not {UserText.Quote(pair)}.");
        return parsed.GetValue(entries!) is { } list
            ? [.. list.Split(',').Select(Find)]
            : [.. Enumerable.Range(0, Math.Min(ports, Chart.ColorCount)).Select(p => p * ports)];
    }

    public void Draw(ParseResult parsed, Func<Chart> draw)
    {
        if (Path(parsed) is not { } file)
            return;
        using Chart chart = draw();
        chart.Save(file);
    }
}
