namespace QnmFast.Cli;

/// <summary>The output options of a spectrum, and the loop that streams it to them.</summary>
internal sealed class SpectrumOutput(Subcommand command, bool hasDelays = true)
{
    /// <summary>The doubles computed at a time: 4 MB.</summary>
    private const int PieceLength = 1 << 19;

    private readonly Option<string> output =
        command.DeclareOutput($"Write here, not to standard output: {DataFormats.Extensions}");
    private readonly PlotOptions plot = new(command);
    private readonly Option<string> quantityName = command.DeclareChoice(
        "--quantity", "What to write (default: s)", [.. Quantity.Names.Where(name => hasDelays || name != "delay")]);
    private readonly DataFormats formats = new(command);

    public string? Path(ParseResult parsed) => parsed.GetValue(output);

    public string QuantityName(ParseResult parsed) => parsed.GetValue(quantityName) ?? "s";

    public void RefuseRenormalizing(ParseResult parsed)
    {
        if (formats.Renormalizes(parsed))
            throw new UsageException("--renormalize is for spectra; sweep the table with it.");
    }

    public void Write(ParseResult parsed, Terminal terminal, SpectrumSource source, Grid grid)
    {
        string? dataPath = parsed.GetValue(output), plotPath = plot.Path(parsed);
        if (DataFormats.IsTouchstone(dataPath))
            grid = grid.Rising();
        if (grid.Axis is not null && QuantityName(parsed) == "delay")
            terminal.Note($"The delays are in {Chart.TimeUnit(source.Unit)}.");
        source = formats.OnReferences(parsed, terminal, source);
        var quantity = Quantity.Of(QuantityName(parsed), source);
        using var files = new OutputFiles();
        List<ISpectrumWriter> writers = [];
        foreach (string path in new[] { Chart.IsImage(dataPath) ? dataPath : null, plotPath }.OfType<string>())
            writers.Add(
                new SpectrumPlot(path, files.Open(path), source, quantity, grid, plot.Entries(parsed, source.Ports)));
        if (!Chart.IsImage(dataPath))
        {
            Stream stream = dataPath is null ? terminal.Data : files.Open(dataPath);
            writers.Add(formats.Writer(parsed, terminal, dataPath, stream, source, quantity, grid));
        }

        using var spooling = writers[^1] as IDisposable;

        int width = quantity.Columns.Length;
        int rows = (int)Math.Clamp(
            Math.Min(source.PieceLength, PieceLength / (2 * source.Ports * source.Ports)), 1, grid.Points);
        double[] frequencies = new double[rows], positions = new double[rows], values = new double[rows * width];
        bool undefined = false;
        terminal.WithProgress("Sweeping", writesData: dataPath is null, progress =>
        {
            for (long first = 0; first < grid.Points; first += rows)
            {
                int count = (int)Math.Min(rows, grid.Points - first);
                Span<double> f = frequencies.AsSpan(0, count), piece = values.AsSpan(0, count * width);
                grid.Fill(first, f, positions.AsSpan(0, count));
                quantity.Compute(f, piece);
                undefined |= quantity.Name == "delay" && piece.Contains(double.NaN);
                foreach (ISpectrumWriter writer in writers)
                    writer.Write(writer is CsvSpectrumWriter or SpectrumPlot ? positions.AsSpan(0, count) : f, piece);
                progress?.Report((double)(first + count) / grid.Points);
            }
        });
        writers.ForEach(writer => writer.Complete());
        files.Commit();
        if (undefined)
            terminal.Warn(
                Doubt.DelayUndefined,
                $"Some delays are NaN: their entry of S is zero there, so its phase has no slope. "
                + $"--pulse-width gives a finite delay through a zero.");
    }
}
