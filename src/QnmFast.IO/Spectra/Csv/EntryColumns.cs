namespace QnmFast.IO;

/// <summary>The one or two columns that an entry of S is read from.</summary>
/// <param name="Entry">The entry.</param>
/// <param name="First">Its whole value, its real part, or its size.</param>
/// <param name="Second">Its imaginary part or its phase, if it has such a column.</param>
internal sealed record EntryColumns(
    PortPair Entry,
    (int Index, TraceColumn Kind) First,
    (int Index, TraceColumn Kind)? Second)
{
    public bool IsPowerOnly => Second is null && First.Kind.Trace != Trace.Whole;

    public int[] Indices => Second is var (index, _) ? [First.Index, index] : [First.Index];

    public bool IsFromRfTool => !IsPowerOnly && (First.Kind.IsFromRfTool || Second?.Kind.IsFromRfTool == true);

    /// <summary>Every entry that the headings give. Of several forms of one entry, the most exact is taken.</summary>
    /// <param name="table">The table.</param>
    /// <param name="notes">Receives the order of ports that have names.</param>
    /// <param name="parameters">The columns that hold parameters, whatever their headings look like.</param>
    public static EntryColumns[] Find(DelimitedTable table, List<Diagnostic> notes, int[] parameters)
    {
        var named = table.Headings.Select(TraceColumn.Of).Index()
            .Where(column => column.Item is not null && !parameters.Contains(column.Index));
        List<(int Index, TraceColumn Kind)> columns = [.. named.Select(column => (column.Index, column.Item!))];

        // Beside entries, a column named only T or R may be anything.
        if (columns.Exists(column => column.Kind.Trace is Trace.Whole or Trace.Real or Trace.Degrees or Trace.Radians))
            columns.RemoveAll(column => column.Kind.IsFraction);
        Dictionary<string, int> port =
            PortNumbers(table, columns.SelectMany(column => new[] { column.Kind.Output, column.Kind.Input }), notes);
        return
        [
            .. columns
                .GroupBy(column => new PortPair(port[column.Kind.Output], port[column.Kind.Input]))
                .Select(entry => Choose(table, entry.Key, [.. entry]))
                .OfType<EntryColumns>(),
        ];
    }

    /// <summary>S in the file's convention, or with <see cref="IsPowerOnly"/> |S|².</summary>
    public Complex Read(DelimitedTable table, Row row)
    {
        if (Second is not var (index, kind))
            return IsPowerOnly ? Power(table, row) : table.Number(row, First.Index);
        double second = table.Real(row, index);
        if (kind.Trace == Trace.Imaginary)
            return new(table.Real(row, First.Index), second);
        double magnitude = Math.Sqrt(Math.Max(0, Power(table, row)));
        return kind.Trace == Trace.Degrees
            ? Polar.InDegrees(magnitude, second)
            : Complex.FromPolarCoordinates(magnitude, second);
    }

    private static EntryColumns? Choose(DelimitedTable table, PortPair entry, (int Index, TraceColumn Kind)[] columns)
    {
        InputException Error(string cause) => table.File.Error(table.HeaderLine, cause);
        static string Quoted((int Index, TraceColumn Kind) column) => UserText.Quote(column.Kind.Heading.Text);
        (int Index, TraceColumn Kind)? Best(params Trace[] traces) =>
            columns.Where(column => traces.Contains(column.Kind.Trace))
                .OrderBy(column => column.Kind.Trace)
                .ToArray() switch
            {
                [] => null,
                [var first, var second, ..] when first.Kind.Trace == second.Kind.Trace =>
                    throw Error($"{Quoted(first)} and {Quoted(second)} hold one entry."),
                [var first, ..] => first,
            };

        var (real, imaginary) = (Best(Trace.Real), Best(Trace.Imaginary));
        if (real is not null && imaginary is not null)
            return new(entry, real.Value, imaginary);
        if ((real ?? imaginary) is { } half)
            throw Error($"{Quoted(half)} is not a complex entry; it needs its real and its imaginary part, once each.");
        if (Best(Trace.Whole) is { } whole)
            return new(entry, whole, null);
        if (Best(Trace.Magnitude, Trace.Decibels, Trace.Power) is not { } size)
            return null;
        var phase = Best(Trace.Degrees, Trace.Radians, Trace.Phase);
        return phase?.Kind.Trace == Trace.Phase
            ? throw Error($"{Quoted(phase.Value)} may be in degrees or in radians; put (deg) or (rad) in its heading.")
            : new(entry, size, phase);
    }

    /// <summary>From 0. HFSS names its ports freely, and writes port 2's first mode as 2:1.</summary>
    private static Dictionary<string, int> PortNumbers(
        DelimitedTable table,
        IEnumerable<string> labels,
        List<Diagnostic> notes)
    {
        static int Number(string name) =>
            int.TryParse(
                name.EndsWith(":1", StringComparison.Ordinal) ? name[..^2] : name,
                CultureInfo.InvariantCulture,
                out int n)
                ? n
                : 0;

        string[] names =
            [.. labels.Distinct().OrderBy(name => name.Length).ThenBy(name => name, StringComparer.Ordinal)];
        bool areNumbers = Array.TrueForAll(names, name => Number(name) > 0);
        if (!areNumbers)
            notes.Add(
                Remark.Layout,
                $"The ports of {table.File.Path} are numbered in this order: {UserText.Few(names, ModeSet.MaxPorts)}.");
        var numbers =
            names.Index().ToDictionary(name => name.Item, name => areNumbers ? Number(name.Item) - 1 : name.Index);
        return numbers.Values.All(number => number < ModeSet.MaxPorts)
            ? numbers
            : throw table.File.Error(table.HeaderLine, Invariant($"the limit is {ModeSet.MaxPorts} ports."));
    }

    private double Power(DelimitedTable table, Row row)
    {
        (int column, TraceColumn kind) = First;
        if (kind.Trace == Trace.Decibels && NumberText.IsMinusInfinity(table.Text(row, column)))
            return 0;
        double value = table.Real(row, column);
        double power = kind.Trace switch
        {
            Trace.Decibels => double.Exp10(value / 10),
            Trace.Magnitude => value * value,
            _ => kind.Heading.Unit == "%" ? value / 100 : value,
        };

        // Flux spectra stray a little past both ends.
        if (power < -0.05 || (kind.Trace == Trace.Magnitude && value < 0))
            throw table.CellError(
                row,
                column,
                "is negative, so it is no power or magnitude; if it is in decibels, put (dB) in its heading");
        if (kind.IsFraction && power > 1.5)
            throw table.CellError(row, column, "is over 1; divide by the incident power, or put (%) in its heading");
        return double.IsFinite(power) ? power : throw table.CellError(row, column, "is too large");
    }
}
