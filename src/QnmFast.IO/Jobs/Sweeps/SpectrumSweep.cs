using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A spectrum that is computed as it is written, once, in constant memory.</summary>
public sealed class SpectrumSweep
{
    /// <summary>The extensions of the files that it writes, and of plots, for a message.</summary>
    public const string Extensions = ".csv, .s2p (any .sNp), .ts, .npy, .npz, .png or .svg";

    /// <summary>The doubles computed at a time: 4 MB.</summary>
    private const int PieceLength = 1 << 19;

    private readonly SpectrumSource source;
    private readonly Grid grid;
    private readonly SpectrumFileOptions options;
    private readonly Job job;

    internal SpectrumSweep(string title, SpectrumSource source, Grid grid, SpectrumFileOptions options, Job job)
    {
        Title = title;
        this.source = source;
        this.grid = grid;
        this.options = options;
        this.job = job;
    }

    /// <summary>The name of its input.</summary>
    public string Title { get; }

    /// <summary>The unit of its frequencies.</summary>
    public string? Unit => source.Unit;

    /// <summary>The number of ports.</summary>
    public int Ports => source.Ports;

    /// <summary>The axis that its rows are counted on; null for bare frequencies.</summary>
    public SpectralAxis? Axis => grid.Axis;

    /// <summary>The least and the greatest position on that axis.</summary>
    public (double Least, double Greatest) Extent => (Math.Min(grid.First, grid.Last), Math.Max(grid.First, grid.Last));

    /// <summary>For orders and layers, the columns that plots get, for a wave into port 1; otherwise none.</summary>
    public IReadOnlyList<string> FlowCurves => [.. Curves.Select(curve => curve.Name)];

    private FlowCurve[] Curves => field ??= options.Quantity.IsFlow() ? ChooseCurves() : [];

    /// <summary>The doubts that only computing it shows.</summary>
    internal Func<IEnumerable<Diagnostic>>? Afterwards { get; init; }

    /// <summary>Stored data, on its way to a file of a given name.</summary>
    public static SpectrumSweep Of(Spectrum data, string title, string? path, SpectrumFileOptions options, Job job)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(job);
        if (data.Frequencies.IsEmpty || data.S.Length != (long)data.Frequencies.Length * data.Ports * data.Ports)
            throw new ArgumentException("A spectrum needs some frequencies, and ports² values of S for each.");
        if (!data.Power.IsEmpty)
            job.Warn(Doubt.EntriesLost, $"The entries that have only a power are not written.");
        bool isTouchstone = new SpectrumFormats(path, options, job).IsTouchstone;
        if (isTouchstone && data.Axis?.IsWavelength == true)
            data = data.Rows([.. Enumerable.Range(0, data.Frequencies.Length).OrderBy(i => data.Frequencies.Span[i])]);
        if (isTouchstone && data.IsPartial)
        {
            job.Warn(
                Doubt.EntriesLost,
                $"Touchstone cannot leave an entry out, so those that were not measured are written as zero.");
        }

        if (!isTouchstone && data is { Unit: not null, Axis: null })
        {
            job.Note(
                Remark.LeftOut,
                $"The frequencies are in {data.Unit}. "
                + $"CSV and NumPy files keep the numbers but not the unit, and hold S in exp(−iωt).");
        }

        return new(title, SpectrumSource.Of(data), Grid.Of([.. data.Frequencies.Span], data.Axis), options, job);
    }

    /// <summary>Writes a file, which is replaced only when the spectrum is complete.</summary>
    public void Save(string path) => AtomicFile.Write(path, stream => Write(stream, path));

    /// <summary>Computes the spectrum, and hands it on a piece at a time.</summary>
    /// <param name="stream">Takes the file; null for none.</param>
    /// <param name="path">The file's name, which chooses its format; null for CSV.</param>
    /// <param name="plots">These take the same rows, by their positions on the axis.</param>
    public void Write(Stream? stream, string? path, params IReadOnlyList<ISpectrumWriter> plots)
    {
        if (options.Quantity.IsFlow())
            WriteFlows(stream, path, plots);
        else
            WriteSpectrum(stream, path, plots);
        job.Report(Afterwards?.Invoke() ?? []);
    }

    private FlowCurve[] ChooseCurves()
    {
        const int Probes = 9;
        PowerFlow[] flows = FlowRows.SolverOf(source)(FrequencyGrid.Uniform(grid.Band.From, grid.Band.To, Probes));
        FlowCurve[] curves = FlowCurve.Of(options.Quantity, [.. flows.Chunk(Ports).Select(inputs => inputs[0])]);
        if (curves.Length == FlowCurve.MostCurves)
            job.Note(Remark.LeftOut, $"The plot shows only the {curves.Length} largest shares.");
        return curves;
    }

    private void WriteFlows(Stream? stream, string? path, IReadOnlyList<ISpectrumWriter> plots)
    {
        Func<double[], PowerFlow[]> solve = FlowRows.SolverOf(source);
        FlowRows.CheckName(stream is null ? null : path);
        FlowRows? file = stream is null ? null : new(stream, options.Quantity, [Axis?.Label ?? "frequency"]);
        InPieces(grid, FlowRows.PieceLength, (frequencies, positions) =>
        {
            PowerFlow[] flows = solve([.. frequencies]);
            file?.Add([], positions, flows);
            IEnumerable<double> shares = from at in flows.Chunk(Ports) from curve in Curves select curve.Share(at[0]);
            foreach (ISpectrumWriter plot in plots)
                plot.Write(positions, [.. shares]);
        });
        stream?.Flush();
        foreach (ISpectrumWriter plot in plots)
            plot.Complete();
    }

    private void WriteSpectrum(Stream? stream, string? path, IReadOnlyList<ISpectrumWriter> plots)
    {
        var formats = new SpectrumFormats(path, options, job);
        Grid rows = formats.IsTouchstone ? grid.Rising() : grid;
        if (Axis is not null && options.Quantity == SpectrumQuantity.Delay)
            job.Note(Remark.Layout, $"The delays are in {UserText.TimeUnit(Unit)}.");
        SpectrumSource referenced = formats.OnReferences(source);
        var columns = QuantityColumns.Of(options.Quantity, referenced);
        ISpectrumWriter? file =
            stream is null ? null : formats.Writer(stream, Title, referenced, columns.Headings, rows);
        using var spooling = file as IDisposable;

        int width = columns.Headings.Length;
        double[]? values = null;
        bool hasNaN = false;
        InPieces(rows, PieceLength / (2 * Ports * Ports), (frequencies, positions) =>
        {
            values ??= new double[frequencies.Length * width];
            Span<double> piece = values.AsSpan(0, frequencies.Length * width);
            columns.Compute(frequencies, piece);
            hasNaN |= options.Quantity == SpectrumQuantity.Delay && piece.Contains(double.NaN);
            foreach (ISpectrumWriter plot in plots)
                plot.Write(positions, piece);
            file?.Write(file is CsvSpectrumWriter ? positions : frequencies, piece);
        });
        foreach (ISpectrumWriter? writer in plots.Append(file))
            writer?.Complete();
        if (hasNaN)
        {
            job.Warn(
                Doubt.DelayUndefined,
                $"Some delays are NaN: their entry of S is zero there, so its phase has no slope. "
                + $"--pulse-width gives a finite delay through a zero.");
        }
    }

    /// <summary>Hands on a grid's frequencies and their positions, at most so many at a time.</summary>
    private void InPieces(Grid rows, int length, Action<ReadOnlySpan<double>, ReadOnlySpan<double>> take)
    {
        int most = (int)Math.Clamp(Math.Min(source.PieceLength, length), 1, rows.Points);
        double[] frequencies = new double[most], positions = new double[most];
        job.Stage("Sweeping", run =>
        {
            for (long first = 0; first < rows.Points; first += most)
            {
                run.Cancellation.ThrowIfCancellationRequested();
                int count = (int)Math.Min(most, rows.Points - first);
                rows.Fill(first, frequencies.AsSpan(0, count), positions.AsSpan(0, count));
                take(frequencies.AsSpan(0, count), positions.AsSpan(0, count));
                run.Progress?.Report((double)(first + count) / rows.Points);
            }

            return rows.Points;
        });
    }
}
