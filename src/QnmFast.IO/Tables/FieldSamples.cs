namespace QnmFast.IO;

/// <summary>Turns a file of fields sampled on the ports into a mode table, through <see cref="Overlap"/>.</summary>
public static class FieldSamples
{
    private static readonly string[] Scalar = ["portfield", "field"];
    private static readonly string[] Vector = ["portex", "portey", "porthx", "porthy", "ex", "ey", "hx", "hy"];

    /// <summary>
    /// Reads one row per mode, port and point: <c>mode, frequency, decay, port, weight</c>, then either <c>port_field,
    /// field</c> or <c>port_ex, port_ey, port_hx, port_hy, ex, ey, hx, hy</c>, in exp(−iωt) unless the file's
    /// <c>convention</c> key says otherwise.
    /// </summary>
    /// <exception cref="InputException">The file is unreadable or wrong.</exception>
    public static ModeTable Read(string path)
    {
        var file = TextFile.Open(path);
        string[] known = ["mode", "frequency", "decay", "port", "weight", .. Scalar, .. Vector];
        Dialect dialect = Dialect.Detect(file, heading => known.Contains(heading.Name))
            ?? throw file.Error(0, "there is no header such as \"mode,frequency,decay,port,weight,port_field,field\".");
        DelimitedTable table = new DelimitedTable(file, dialect).Load(TextFile.MaxLines);
        var (columns, keys) = (new TableColumns(table, new TableOptions()), new TableKeys(file, table.HeaderLine));
        table.DetectDecimalMark(
            [
                .. Enumerable.Range(0, table.Headings.Length)
                    .Where(column => known.Contains(table.Headings[column].Name)),
            ],
            null);
        Field Need(string name) =>
            columns.Find(name) ?? throw columns.Error($"there is no {name} column among {columns.Listing()}.");
        int label = Need("mode").Column;
        int port = Need("port").Column;
        int weight = Need("weight").Column;
        Field[] fields = [.. (columns.Find("field") is null ? Vector : Scalar).Select(Need)];
        PoleColumns pole = PoleColumns.Find(table, columns, "") ?? throw columns.Error("there is no frequency column.");
        TimeConvention convention =
            keys.Convention ?? (pole.IsComplex ? pole.DetectConvention() : TimeConvention.Physics);
        string? unit = keys.Unit ?? pole.Unit;

        int PortOf(Row row) => table.Real(row, port) is >= 1 and <= ModeSet.MaxPorts and var number
            && double.IsInteger(number)
            ? (int)number
            : throw table.CellError(row, port, Invariant($"must be a whole number from 1 to {ModeSet.MaxPorts}"));

        Complex Coupling(Row[] rows)
        {
            Complex[] Samples(int first, int count) =>
                [.. rows.SelectMany(row => fields.Skip(first).Take(count).Select(field => field.Read(table, row)))];
            double[] weights = [.. rows.Select(row => table.Real(row, weight))];
            try
            {
                Complex d = fields.Length == 2
                    ? Overlap.Scalar(Samples(0, 1), Samples(1, 1), weights)
                    : Overlap.Electromagnetic(Samples(0, 2), Samples(2, 2), Samples(4, 2), Samples(6, 2), weights);
                return convention == TimeConvention.Engineering ? Complex.Conjugate(d) : d;
            }
            catch (ArgumentException error)
            {
                throw file.Error(rows[0].Line, error.Message);
            }
        }

        Row[][] modes = [.. table.Rows.GroupBy(row => table.Text(row, label)).Select(rows => rows.ToArray())];
        if (modes.Length == 0)
            throw columns.Error("there are no samples under this header.");
        int ports = table.Rows.Max(PortOf);
        Complex[] poles = [.. modes.Select(rows => pole.Read(rows[0], unit, convention))];
        if (modes.SelectMany((rows, n) => rows.Where(row => pole.Read(row, unit, convention) != poles[n]))
            .FirstOrDefault() is { } stray)
            throw file.Error(stray.Line, "this row's pole differs from that of the mode's first row.");
        Complex[] couplings =
        [
            .. from rows in modes
               from p in Enumerable.Range(1, ports)
               select Array.FindAll(rows, row => PortOf(row) == p) is { Length: > 0 } own
                   ? Coupling(own)
                   : throw file.Error(rows[0].Line, Invariant($"this mode has no samples on port {p}.")),
        ];
        ModeSet set = ModeTable.BuildModes(
            file,
            [.. modes.Select(rows => rows[0].Line)],
            poles,
            couplings,
            ports,
            new() { Mirror = keys.Flag("mirror") });
        return new ModeTable(set)
        {
            Unit = unit,
            IsReciprocal = keys.Flag("reciprocal"),
            Notes = Diagnostic.Join(
                Diagnostic.Note(Remark.Assumed, $"The fields are taken in the {convention.ToString()} convention."),
                set.Notes),
        };
    }
}
