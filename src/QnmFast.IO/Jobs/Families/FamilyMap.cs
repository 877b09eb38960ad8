using System.Text;

namespace QnmFast.IO;

/// <summary>A device's S over a grid of parameters and of frequencies. The first parameter changes slowest.</summary>
public sealed class FamilyMap
{
    /// <summary>The values that are computed before any is written.</summary>
    private const int PieceLength = 1 << 19;

    private const long MostPoints = 10_000_000;

    private readonly DeviceFamily family;
    private readonly Job job;
    private readonly SpectrumQuantity quantity;
    private readonly Grid grid;
    private readonly double[] frequencies, positions;
    private readonly double[][] steps;

    /// <summary>Builds or reads the device's family.</summary>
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
        family = new DeviceFamily(device, vary, needsSteps: true);
        bool isOneFrequency = device.Options.Range is { From: not null } range && range.From == range.To;
        grid = family.GridOf(points ?? (isOneFrequency ? 1 : DeviceSweeps.DefaultPoints));
        (frequencies, positions) = (new double[grid.Points], new double[grid.Points]);
        grid.Fill(0, frequencies, positions);
        steps = [.. family.Varied.Select(each => each.Values)];
        _ = family.Source(family.Values, quantity);
    }

    /// <summary>The number of ports.</summary>
    public int Ports => family.Family.Ports;

    /// <summary>The unit of the frequencies.</summary>
    public string? Unit => family.File.Unit;

    /// <summary>The axis that the frequencies are counted on; null for bare ones.</summary>
    public SpectralAxis? Axis => grid.Axis;

    /// <summary>The frequencies, by their positions on that axis.</summary>
    public IReadOnlyList<double> Positions => positions.AsReadOnly();

    /// <summary>Each varied parameter, with its values.</summary>
    public IReadOnlyList<(string Name, IReadOnlyList<double> Values)> Parameters =>
        [.. family.Varied.Zip(steps, (each, values) => (each.Name, (IReadOnlyList<double>)values.AsReadOnly()))];

    /// <summary>The quantity's rows over frequency, at some values of the varied parameters.</summary>
    public double[] Rows(IEnumerable<double> varied)
    {
        QuantityColumns columns = QuantityColumns.Of(quantity, family.Source(family.At(varied), quantity));
        double[] values = new double[frequencies.Length * columns.Headings.Length];
        columns.Compute(frequencies, values);
        return values;
    }

    /// <summary>Writes it all.</summary>
    /// <param name="stream">Takes the file.</param>
    /// <param name="path">Its name: <c>.csv</c>, <c>.npz</c> or <c>.npy</c>; null for CSV.</param>
    public void Write(Stream stream, string? path)
    {
        string extension = CheckName(path);
        double[] parameters = [.. family.Values];
        QuantityColumns columns = QuantityColumns.Of(quantity, family.Source(parameters, quantity));
        using NumPyWriter? array = extension is ".NPZ" or ".NPY" ? ArrayWriter(stream, extension == ".NPZ") : null;
        CsvRows? text = array is null ? new CsvRows(stream, [.. Parameters.Select(p => p.Name)], grid, columns) : null;
        double[] values = new double[frequencies.Length * columns.Headings.Length];
        double designs = steps.Aggregate(1.0, (count, each) => count * each.Length);
        bool hasNaN = job.Stage("Mapping", run =>
        {
            bool isUndefined = false;
            foreach ((int done, double[] varied) in Designs().Index())
            {
                run.Cancellation.ThrowIfCancellationRequested();
                family.At(varied).CopyTo(parameters, 0);
                columns.Compute(frequencies, values);
                isUndefined |= quantity == SpectrumQuantity.Delay && values.Contains(double.NaN);
                array?.Write(frequencies, values);
                text?.Add(varied, positions, values);
                run.Progress?.Report((done + 1) / designs);
            }

            return isUndefined;
        });
        array?.Complete();
        text?.Flush();
        if (hasNaN)
            job.Warn(Doubt.DelayUndefined, $"Some delays are NaN: their entry of S is within the family's error of 0.");
    }

    /// <summary>Refuses a name that no map can be written to, and gives its extension in capitals.</summary>
    public static string CheckName(string? path) =>
        (Path.GetExtension(path) ?? "").ToUpperInvariant() is ("" or ".CSV" or ".TXT" or ".NPZ" or ".NPY") and var known
            ? known
            : throw new ArgumentException($"{path}: a map is written as .csv, .npz or .npy.");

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
