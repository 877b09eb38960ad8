using System.Runtime.InteropServices;

namespace QnmFast.Cli;

internal delegate void Sweep<TValue>(ReadOnlySpan<double> frequencies, Span<TValue> values);

/// <summary>Anything that gives S over frequency.</summary>
internal sealed record SpectrumSource(string Title, string? Unit, int Ports, Sweep<Complex> Sweep);

/// <summary>The output options of a spectrum, and the loop that streams it to them.</summary>
internal sealed class SpectrumOutput(Subcommand command)
{
    /// <summary>The doubles computed at a time: 4 MB.</summary>
    private const int PieceLength = 1 << 19;

    private readonly Option<string> output = command.DeclareOutput("Write here, not to standard output: .csv, .png or .svg");
    private readonly Option<string> plot = command.Declare<string>("--plot", "FILE", "Also draw a plot: .png or .svg");

    public void Write(ParseResult parsed, Terminal terminal, SpectrumSource source, Grid grid)
    {
        string? dataPath = parsed.GetValue(output), plotPath = parsed.GetValue(plot);
        if (plotPath is not null && plotPath == dataPath)
            throw new UsageException("--output and --plot name the same file.");
        using var files = new OutputFiles();
        List<ISpectrumWriter> writers = [];
        foreach (string path in new[] { Chart.IsImage(dataPath) ? dataPath : null, plotPath }.OfType<string>())
            writers.Add(new SpectrumPlot(Chart.Checked(path), files.Open(path), source, grid));
        if (!Chart.IsImage(dataPath))
            writers.Add(DataWriter(dataPath, dataPath is null ? terminal.Data : files.Open(dataPath), source));

        int width = 2 * source.Ports * source.Ports, rows = (int)Math.Clamp(PieceLength / width, 1, grid.Points);
        double[] frequencies = new double[rows], values = new double[rows * width];
        terminal.WithProgress("Sweeping", writesData: dataPath is null, progress =>
        {
            for (long first = 0; first < grid.Points; first += rows)
            {
                int count = (int)Math.Min(rows, grid.Points - first);
                grid.Fill(first, frequencies.AsSpan(0, count));
                source.Sweep(frequencies.AsSpan(0, count), MemoryMarshal.Cast<double, Complex>(values.AsSpan(0, count * width)));
                foreach (ISpectrumWriter writer in writers)
                    writer.Write(frequencies.AsSpan(0, count), values.AsSpan(0, count * width));
                progress?.Report((double)(first + count) / grid.Points);
            }
        });
        writers.ForEach(writer => writer.Complete());
        files.Commit();
    }

    private static CsvSpectrumWriter DataWriter(string? path, Stream stream, SpectrumSource source) =>
        Path.GetExtension(path)?.ToUpperInvariant() is null or "" or ".CSV" or ".TXT"
            ? new CsvSpectrumWriter(stream, source.Ports)
            : throw new UsageException($"{path}: the extension must be .csv, .png or .svg.");
}
