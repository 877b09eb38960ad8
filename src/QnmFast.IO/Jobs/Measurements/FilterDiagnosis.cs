namespace QnmFast.IO;

/// <summary>The coupling matrix of a filter in a file, and how it differs from a target.</summary>
public sealed class FilterDiagnosis
{
    /// <summary>A smaller difference of an entry is under what a fit can tell.</summary>
    private const double Noticeable = 0.005;

    /// <summary>No calibration is better than this many dB.</summary>
    private const double NoticeableLoss = 0.01;

    private readonly Job job;
    private readonly string? unit;

    /// <summary>Fits, and tells the job the unloaded Q and the miss.</summary>
    /// <param name="device">A two-port's spectrum, mode table or structure.</param>
    /// <param name="order">The number of resonators.</param>
    /// <param name="center">F.</param>
    /// <param name="bandwidth">B: a width, and not a share of F.</param>
    public FilterDiagnosis(Device device, int order, SpectralValue center, SpectralValue bandwidth)
    {
        ArgumentNullException.ThrowIfNull(device);
        if (center.Unit is not null && bandwidth.Unit is null)
            throw new ArgumentException($"The bandwidth is a width, and no fraction: give {bandwidth} its unit too.");
        job = device.Job;
        (Matrix, unit) = Extract(device, order, center, bandwidth);
        string loss = double.IsFinite(Matrix.UnloadedQ)
            ? Invariant($"The unloaded Q is {Matrix.UnloadedQ:g5}")
            : "The resonators have no loss";
        if (Matrix.UnloadedQs.Distinct().Count() > 1)
            loss += ", from " + string.Join(", ", Matrix.UnloadedQs.Select(q => Invariant($"{q:g5}"))) + " in turn";
        job.Note(Remark.Found, $"{loss}. The matrix gives |S| back within {Matrix.Miss:g2}.");
        double[] feeds = [.. Matrix.FeedLosses.Select(each => Math.Abs(each) < NoticeableLoss ? 0 : each)];
        if (feeds is not [0, 0])
            job.Note(Remark.Found, $"The feed lines lose {feeds[0]:f2} and {feeds[1]:f2} dB, which is taken out.");
    }

    /// <summary>The matrix.</summary>
    public CouplingMatrix Matrix { get; }

    /// <summary>The rows of its CSV, headed S, 1 to N, and L.</summary>
    public IEnumerable<string> Rows() => Nodes.Select(row =>
        string.Join(',', Nodes.Select(column => NumberText.Format(Matrix[row, column] + 0.0)).Prepend(Name(row))))
        .Prepend(string.Join(',', Nodes.Select(Name).Prepend("")));

    private IEnumerable<int> Nodes => Enumerable.Range(0, Matrix.Order + 2);

    /// <summary>Tells the job which resonators and couplings are off, the worst first.</summary>
    /// <param name="target">A matrix as <see cref="Rows"/> writes it, or anything that has one.</param>
    public void Compare(Device target)
    {
        ArgumentNullException.ThrowIfNull(target);

        // A target may be in another unit.
        (string? hertz, double scale) = FrequencyUnit.InHertz(unit) is { } factor ? ("Hz", factor) : (null, 1);
        SpectralValue center = new(scale * Matrix.Center, hertz), bandwidth = new(scale * Matrix.Bandwidth, hertz);
        CouplingMatrix wanted = ReadMatrix(target) ?? Extract(target, Matrix.Order, center, bandwidth).Matrix;
        wanted = new CouplingMatrix(wanted.Entries, Matrix.Center, Matrix.Bandwidth);
        var differences =
            from row in Nodes
            from column in Nodes.Skip(row)
            let size = Math.Abs(Matrix[row, column] - wanted[row, column])
            where size >= Noticeable
            orderby size descending
            select Difference(wanted, row, column);
        Phrase none = $"Every entry is within {Noticeable} of the target.";
        foreach (Phrase difference in differences.DefaultIfEmpty(none))
            job.Note(Remark.Found, difference);
    }

    private static (CouplingMatrix Matrix, string? Unit) Extract(
        Device device, int order, SpectralValue center, SpectralValue bandwidth)
    {
        Job job = device.Job;
        Spectrum? data = device.TryReadSpectrum();
        if (data is { Ports: not 2 })
            throw new ArgumentException($"A filter has two ports, and {device.FilePath} has {data.Ports}.");
        BuiltModel? built = data is null ? device.Build() : null;
        string? unit = data is null ? built!.Table.Unit : data.Unit;
        double middle = job.Frequency(center, unit)!.Value, width = job.Width(bandwidth, unit, middle)!.Value;
        CouplingMatrix matrix = job.Stage("Fitting", run => data is null
            ? CouplingMatrix.OfModes(built!.Model.Modes, order, middle, width, run)
            : CouplingMatrix.Of(data.Frequencies.Span, data.S.Span, order, middle, width, run));
        job.Report(matrix.Warnings);
        return (matrix, unit);
    }

    private string Name(int node) => node == 0 ? "S" : node > Matrix.Order ? "L" : Invariant($"{node}");

    private Phrase Difference(CouplingMatrix wanted, int row, int column)
    {
        (double value, double aim) = (Matrix[row, column], wanted[row, column]);
        if (row != column || row == 0 || row > Matrix.Order)
            return $"Coupling {Name(row)}-{Name(column)} is {value:f4} for {aim:f4}: off by {value - aim:f4}.";
        double shift = Matrix.FrequencyOf(row) - wanted.FrequencyOf(row);
        string amount = job.HertzPerUnit(unit) is { } hertz
            ? Invariant($"{Math.Abs(shift) * hertz / 1e6:g4} MHz")
            : Invariant($"{Math.Abs(shift):g4} {unit}").TrimEnd();
        return $"Resonator {row} is {amount} {(shift < 0 ? "low" : "high")}: its diagonal is {value:f4} for {aim:f4}.";
    }

    /// <summary>Null if the file is something else.</summary>
    private CouplingMatrix? ReadMatrix(Device target)
    {
        if (target.IsStructure || Spectrum.IsNumPy(target.FilePath) || Directory.Exists(target.FilePath))
            return null;
        TextFile file = target.Text;
        if (Dialect.Detect(file, heading => heading.Text is "S" or "L") is not { } dialect)
            return null;
        string[] names = [.. dialect.Headings.Select(heading => heading.Text)];
        (int source, int load) = (Array.IndexOf(names, "S"), Array.IndexOf(names, "L"));
        if (source < 0 || load <= source + 1)
            return null;
        int size = Matrix.Order + 2;
        DelimitedTable table = new DelimitedTable(file, dialect).Load(mostRows: CouplingMatrix.MaxOrder + 2);
        if (load - source + 1 != size || table.Rows.Count != size)
        {
            throw file.Error(
                table.HeaderLine, Invariant($"a target of order {Matrix.Order} has {size} rows and as many columns."));
        }

        int[] columns = [.. Enumerable.Range(source, size)];
        table.DetectDecimalMark(columns, stated: null);
        double[] entries = [.. table.Rows.SelectMany(_ => columns, table.Real)];
        return new CouplingMatrix(entries, Matrix.Center, Matrix.Bandwidth);
    }
}
