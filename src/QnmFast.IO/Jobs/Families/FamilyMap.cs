using System.Text;

namespace QnmFast.IO;

/// <summary>A device's S over a grid of parameters and of frequencies. The first parameter changes slowest.</summary>
public sealed class FamilyMap
{
    /// <summary>The values that are computed before any is written.</summary>
    private const int PieceLength = 1 << 19;

    private const long MostPoints = 10_000_000;

    private readonly IMapSource mapped;
    private readonly SpectrumSource source;
    private readonly Job job;
    private readonly SpectrumQuantity quantity;
    private readonly Grid grid;
    private readonly double[] frequencies, positions;
    private readonly double[][] steps;

    /// <summary>The values of the varied parameters that the source is swept at.</summary>
    private readonly double[] current;

    /// <summary>Builds or reads the device's family; or plans direct solves, for what that cannot give.</summary>
    /// <param name="device">A structure or a family.</param>
    /// <param name="vary">Ranges such as <c>angle=0:20:201</c>, whose ends may have units.</param>
    /// <param name="points">The number of even frequencies.</param>
    /// <param name="quantity">What is written.</param>
    public FamilyMap(Device device, IReadOnlyList<string> vary, long? points, SpectrumQuantity quantity)
    {
        if (vary.Count == 0 || points > MostPoints)
            throw new ArgumentException($"A map needs a range by --vary, and has at most {MostPoints} frequencies.");
        job = device.Job;
        this.quantity = quantity;
        mapped = device.NeedsDirectSolves(quantity)
            ? new DirectMap(device, vary, quantity)
            : new DeviceFamily(device, vary, needsSteps: true);
        bool lacksAbsorption =
            quantity == SpectrumQuantity.Absorption && mapped is DeviceFamily { HasStrayPower: true };
        if (lacksAbsorption && device.SavedFamily is null)
        {
            job.Note(Remark.Method, DeviceSweeps.WhyAbsorptionIsSolved);
            mapped = new DirectMap(device, vary, quantity);
        }

        bool isOneFrequency = device.Options.Range is { From: not null } range && range.From == range.To;
        grid = mapped.EvenGrid(points ?? (isOneFrequency ? 1 : DeviceSweeps.DefaultPoints));
        (frequencies, positions) = (new double[grid.Points], new double[grid.Points]);
        grid.Fill(0, frequencies, positions);
        steps = [.. mapped.Varied.Select(each => each.Values)];
        current = new double[steps.Length];
        source = mapped.Following(current, quantity);
    }

    /// <summary>The number of ports.</summary>
    public int Ports => source.Ports;

    /// <summary>The unit of the frequencies.</summary>
    public string? Unit => source.Unit;

    /// <summary>The axis that the frequencies are counted on; null for bare ones.</summary>
    public SpectralAxis? Axis => grid.Axis;

    /// <summary>The frequencies, by their positions on that axis.</summary>
    public IReadOnlyList<double> Positions => positions.AsReadOnly();

    /// <summary>Each varied parameter, with its values.</summary>
    public IReadOnlyList<(string Name, IReadOnlyList<double> Values)> Parameters =>
        [.. mapped.Varied.Zip(steps, (each, values) => (each.Name, (IReadOnlyList<double>)values.AsReadOnly()))];

    /// <summary>For orders and layers, the one share of the power that <see cref="Rows"/> gives; else null.</summary>
    public string? FlowCurve => quantity.IsFlow() ? IO.FlowCurve.Summary(quantity).Name : null;

    /// <summary>The quantity's rows over frequency, at some values of the varied parameters.</summary>
    /// <remarks>A row of orders or layers has that share for each input.</remarks>
    public double[] Rows(IEnumerable<double> varied)
    {
        varied.ToArray().CopyTo(current, 0);
        if (quantity.IsFlow())
            return [.. FlowRows.SolverOf(source)(frequencies).Select(IO.FlowCurve.Summary(quantity).Share)];
        QuantityColumns columns = QuantityColumns.Of(quantity, source);
        double[] values = new double[frequencies.Length * columns.Headings.Length];
        columns.Compute(frequencies, values);
        return values;
    }

    /// <summary>Writes it all.</summary>
    /// <param name="stream">Takes the file.</param>
    /// <param name="path">Its name: <c>.csv</c>, <c>.npz</c> or <c>.npy</c>; null for CSV.</param>
    public void Write(Stream stream, string? path)
    {
        if (quantity.IsFlow())
            WriteFlows(stream, path);
        else
            WriteSpectra(stream, CheckName(path));
        job.Report(mapped.Afterwards);
    }

    /// <summary>Refuses a name that no map can be written to, and gives its extension in capitals.</summary>
    public static string CheckName(string? path) =>
        (Path.GetExtension(path) ?? "").ToUpperInvariant() is ("" or ".CSV" or ".TXT" or ".NPZ" or ".NPY") and var known
            ? known
            : throw new ArgumentException($"{path}: a map is written as .csv, .npz or .npy.");

    private void WriteFlows(Stream stream, string? path)
    {
        Func<double[], Structures.PowerFlow[]> solve = FlowRows.SolverOf(source);
        FlowRows.CheckName(path);
        var pieces = frequencies.Chunk(FlowRows.PieceLength).Zip(positions.Chunk(FlowRows.PieceLength));
        var rows = new FlowRows(stream, quantity, [.. Parameters.Select(p => p.Name), Axis?.Label ?? "frequency"]);
        AtEachDesign(() =>
        {
            foreach ((double[] f, double[] onAxis) in pieces)
                rows.Add(current, onAxis, solve(f));
        });
    }

    private void WriteSpectra(Stream stream, string extension)
    {
        QuantityColumns columns = QuantityColumns.Of(quantity, source);
        using NumPyWriter? array = extension is ".NPZ" or ".NPY" ? ArrayWriter(stream, extension == ".NPZ") : null;
        CsvRows? text = array is null ? new CsvRows(stream, [.. Parameters.Select(p => p.Name)], grid, columns) : null;
        double[] values = new double[frequencies.Length * columns.Headings.Length];
        bool hasNaN = false;
        AtEachDesign(() =>
        {
            columns.Compute(frequencies, values);
            hasNaN |= quantity == SpectrumQuantity.Delay && values.Contains(double.NaN);
            array?.Write(frequencies, values);
            text?.Add(current, positions, values);
        });
        array?.Complete();
        text?.Flush();
        if (hasNaN)
            job.Warn(Doubt.DelayUndefined, $"Some delays are NaN: their entry of S is within the family's error of 0.");
    }

    private void AtEachDesign(Action write) => job.Stage("Mapping", run =>
    {
        double designs = steps.Aggregate(1.0, (count, each) => count * each.Length);
        foreach ((int done, double[] varied) in Designs().Index())
        {
            run.Cancellation.ThrowIfCancellationRequested();
            varied.CopyTo(current, 0);
            write();
            run.Progress?.Report((done + 1) / designs);
        }

        return designs;
    });

    private IEnumerable<double[]> Designs() => steps.Aggregate<double[], IEnumerable<double[]>>(
        [[]], (earlier, values) => earlier.SelectMany(_ => values, (start, value) => (double[])[.. start, value]));

    private NumPyWriter ArrayWriter(Stream stream, bool zipped)
    {
        int[] shape = quantity == SpectrumQuantity.Absorption ? [Ports] : [Ports, Ports];
        string name = $"{quantity}".ToLowerInvariant();
        bool isComplex = quantity == SpectrumQuantity.S;
        return new(stream, name, isComplex, grid.Points, shape, zipped, Parameters) { Axis = Axis };
    }

    /// <summary>Gathers rows until there are enough to format on every core.</summary>
    private sealed class CsvRows
    {
        private readonly RowFormatter formatter;
        private readonly List<double> firsts = [], others = [];

        public CsvRows(Stream stream, string[] names, Grid grid, QuantityColumns columns)
        {
            string[] headings = [.. names, grid.Axis?.Label ?? "frequency", .. columns.Headings];
            stream.Write(Encoding.UTF8.GetBytes(string.Join(',', headings) + "\n"));
            formatter = new RowFormatter(stream, [.. headings[1..].Select(_ => (byte)','), (byte)'\n']);
        }

        public void Add(double[] varied, double[] positions, double[] values)
        {
            int width = values.Length / positions.Length;
            for (int f = 0; f < positions.Length; f++)
            {
                firsts.Add(varied[0]);
                others.AddRange(varied.AsSpan(1));
                others.Add(positions[f]);
                others.AddRange(values.AsSpan(f * width, width));
            }

            if (others.Count >= PieceLength)
                Flush();
        }

        public void Flush()
        {
            formatter.Write([.. firsts], [.. others]);
            firsts.Clear();
            others.Clear();
        }
    }
}
