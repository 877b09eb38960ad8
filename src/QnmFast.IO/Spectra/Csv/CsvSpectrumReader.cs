namespace QnmFast.IO;

/// <summary>
/// Reads a spectrum in columns, in one pass: ours, Palace's, an HFSS report or a network analyser's, in any dialect.
/// </summary>
internal sealed class CsvSpectrumReader
{
    private const string ColumnsAdvice = "For one trace, name its columns, as in --columns frequency,db,degrees.";

    private readonly DelimitedTable table;
    private readonly TableOptions options;
    private readonly List<Diagnostic> notes = [];
    private readonly GrowingArray<double> frequencies = new(), powers = new(), settings = new();
    private readonly GrowingArray<Complex> values = new();
    private readonly EntryColumns[] entries, unmeasured;
    private readonly int[] used, parameters, varied;
    private readonly int frequency, ports;
    private readonly Complex[] matrix;
    private readonly double[] power;
    private readonly Row firstRow;
    private readonly bool conjugates;
    private readonly SpectralAxis? axis;

    /// <summary>
    /// The first row completes the layout: a row of units may stand above it, and it shows what was not measured.
    /// </summary>
    private CsvSpectrumReader(DelimitedTable table, TableOptions options, Row first)
    {
        this.table = table;
        this.options = options;
        firstRow = first;
        varied = Array.ConvertAll(options.Varied, ColumnOf);
        frequency = Enumerable.Range(0, table.Headings.Length).Except(varied)
            .FirstOrDefault(i => IsFrequency(table.Headings[i]), -1);
        if (frequency < 0)
            (frequency, axis) = WavelengthOrEnergy();
        EntryColumns[] named = EntryColumns.Find(table, notes, varied);
        if (frequency < 0 || named.Length == 0)
            throw Incomplete(table);
        ports = named.Max(columns => Math.Max(columns.Entry.Output, columns.Entry.Input)) + 1;
        unmeasured = Array.FindAll(named, columns => IsUnmeasured(columns, first));
        entries = [.. named.Except(unmeasured)];
        used = [frequency, .. varied, .. named.SelectMany(columns => columns.Indices)];
        matrix = [.. Enumerable.Repeat(Complex.NaN, ports * ports)];
        power =
        [
            .. Enumerable.Repeat(double.NaN, Array.Exists(entries, columns => columns.IsPowerOnly) ? ports * ports : 0),
        ];
        conjugates = Convention() == TimeConvention.Engineering;

        // HFSS puts a design's variables before the frequency.
        bool isReport = Array.Exists(named, columns => columns.First.Kind.IsFromRfTool);
        bool IsVariable(int column) =>
            table.Headings[column].Text.EndsWith(']')
                && !options.Select.Keys.Any(name => TableColumns.Matches(table.Headings[column], name));
        parameters = [.. Enumerable.Range(0, isReport ? frequency : 0).Except(used).Where(IsVariable)];
    }

    /// <summary>A column T or R may be anything in a mode table, so it counts only with no other columns.</summary>
    public static bool Recognizes(TextFile file) =>
        Dialect.Detect(file, heading => IsAxis(heading) || IsEntry(heading)) is { } dialect
        && (dialect.Headings.Any(IsEntry) || HasOnlyFractions(dialect.Headings))
        && !dialect.Headings.Any(heading => heading.Name is "d1" or "sigma" or "σ");

    public static Spectrum Read(TextStream text, TableOptions options)
    {
        TextFile file = text.Head;
        Dialect? named = Dialect.Detect(file, heading => IsAxis(heading) || TraceColumn.Of(heading) is not null);
        Dialect? lone = options.Varied.Length > 0
            ? null
            : LoneTrace.Detect(file, named, options.TraceColumns) ?? LoneTrace.OfHeadings(file, named);
        Dialect dialect = lone ?? named
            ?? throw file.Error(0, $"there is no header such as \"frequency,s11_re,s11_im,…\". {ColumnsAdvice}");
        var table = new DelimitedTable(file, dialect) { DecimalMark = new DecimalMark(file, options.DecimalMark) };
        CsvSpectrumReader? reader = null;
        foreach (Row row in SweepSelection.Filter(table, OneBlock(table, table.Stream(text.Lines())), options))
        {
            reader ??= new CsvSpectrumReader(table, options, row);
            reader.Add(row);
        }

        table.DecimalMark.Confirm();
        Spectrum data = reader?.Finish() ?? throw Incomplete(table);
        if (lone is null)
            return data;
        if (options.TraceColumns.Count == 0)
        {
            if (LoneTrace.IsBare(file) && TraceLayout.PolarLook(data.S.Span) is { } look)
            {
                throw file.Error(
                    0,
                    "its columns have no names, and cannot be real and imaginary parts. "
                    + $"Give --columns frequency,{look}, or frequency,re,im if they are.");
            }

            string form = lone.Headings[1].Part == Part.Real
                ? "real part, imaginary part"
                : $"{(lone.Headings[1].Text == "db11" ? "dB" : "magnitude")}, phase in {lone.Headings[2].Unit}";
            Phrase assumed = $"{file.Path} is read as one trace: frequency, {form}.";
            data = data with { Notes = Diagnostic.Join(Diagnostic.Note(Remark.Assumed, assumed), data.Notes) };
        }

        return (options.Convention ?? TableKeys.ConventionOf(table)) is null && data.Power.IsEmpty
            ? LoneTrace.InOurConvention(data, file.Path)
            : data;
    }

    private static bool IsFrequency(Heading heading) =>
        heading is { Name: "frequency" or "freq" or "f" or "stimulus", Part: Part.Whole };

    private static bool IsAxis(Heading heading) => IsFrequency(heading) || SpectralColumn.Of(heading) is not null;

    private static bool IsEntry(Heading heading) => TraceColumn.Of(heading) is { IsFraction: false };

    private static bool HasOnlyFractions(IEnumerable<Heading> headings) =>
        headings.Where(heading => !IsAxis(heading)).Select(TraceColumn.Of).ToArray() is [_, ..] others
        && Array.TrueForAll(others, column => column is not null);

    private static InputException Incomplete(DelimitedTable table) => table.File.Error(
        table.HeaderLine,
        "a spectrum needs a frequency or wavelength column, at least one row, "
            + "and columns that name their entry and form, "
            + "such as s21_re and s21_im, \"S21 (dB)\" and \"S21 (deg)\", or power21. "
            + $"The headings are {table.Listing()}. {ColumnsAdvice}");

    /// <summary>Keysight's analysers put each channel between the lines BEGIN and END.</summary>
    private static IEnumerable<Row> OneBlock(DelimitedTable table, IEnumerable<Row> rows)
    {
        bool ended = false;
        foreach (Row row in rows)
        {
            if (ended)
                throw table.File.Error(
                    row.Line, "a second block of data follows END. Save each channel in a file of its own.");
            ended = row.Cells.Contains("END");
            if (!ended)
                yield return row;
        }
    }

    /// <summary>A name that is spelt exactly comes first, since a parameter t may stand beside a column T.</summary>
    private int ColumnOf(string parameter)
    {
        int exact = Array.FindIndex(table.Headings, heading => heading.Text == parameter);
        int column = exact >= 0 ? exact : Array.FindIndex(table.Headings, h => TableColumns.Matches(h, parameter));
        return column >= 0
            ? column
            : throw table.File.Error(table.HeaderLine, $"there is no column {parameter} among {table.Listing()}.");
    }

    /// <summary>The column that stands in for the frequency; −1 if there is none.</summary>
    private (int Column, SpectralAxis? Axis) WavelengthOrEnergy()
    {
        IEnumerable<int> free = Enumerable.Range(0, table.Headings.Length).Except(varied);
        int column = free.FirstOrDefault(i => IsAxis(table.Headings[i]), -1);
        if (column < 0)
            return (column, null);
        SpectralColumn kind = SpectralColumn.Of(table.Headings[column])!;
        string? unit = kind.Unit ?? options.Unit;
        if (kind.IsWavelength && LengthUnit.Canonical(unit) is null)
            throw table.File.Error(
                table.HeaderLine, "the wavelengths need their unit in the heading, as in \"wavelength (nm)\".");
        return (column, FrequencyUnit.Axis(unit!));
    }

    /// <summary>An entry that was not measured is written as NaN throughout.</summary>
    private bool IsUnmeasured(EntryColumns columns, Row row) => table.Text(row, columns.First.Index) is "NaN" or "nan";

    private TimeConvention Convention()
    {
        if ((options.Convention ?? TableKeys.ConventionOf(table)) is { } stated)
            return stated;
        if (!Array.Exists(entries, columns => columns.IsFromRfTool))
            return TimeConvention.Physics;
        notes.Add(
            Remark.Assumed,
            $"{table.File.Path} is laid out as by an RF tool, "
            + $"so exp(+jωt) is assumed and S is conjugated to exp(−iωt). "
            + $"If it is not, start it with the line '# convention: physics'.");
        return TimeConvention.Engineering;
    }

    private void Add(Row row)
    {
        table.DecimalMark.See(row, used);
        foreach (int column in parameters)
        {
            if (table.Text(row, column) != table.Text(firstRow, column))
                throw SweepSelection.Several(table, row, column, "spectra", [firstRow, row]);
        }

        foreach (EntryColumns columns in unmeasured)
        {
            if (!IsUnmeasured(columns, row))
                throw table.CellError(
                    firstRow,
                    columns.First.Index,
                    "holds NaN, which an entry that was not measured must hold throughout");
        }

        if (values.Count + matrix.Length > Spectrum.MaxValues)
            throw table.File.Error(row.Line, Invariant($"the limit is {Spectrum.MaxValues} values of S."));
        foreach (EntryColumns columns in entries)
        {
            Complex value = columns.Read(table, row);
            if (columns.IsPowerOnly)
                power[Slot(columns)] = value.Real;
            else
                matrix[Slot(columns)] = conjugates ? Complex.Conjugate(value) : value;
        }

        double position = table.Real(row, frequency);
        if (axis?.IsWavelength == true && position <= 0)
            throw table.CellError(row, frequency, "must be positive");
        frequencies.Add(axis?.Frequency(position) ?? position);
        values.Add(matrix);
        foreach (int column in varied)
            settings.Add(table.Real(row, column));
        powers.Add(power);
    }

    private int Slot(EntryColumns columns) => columns.Entry.Output * ports + columns.Entry.Input;

    private Spectrum Finish()
    {
        // A column of real numbers named only S21 may be a magnitude, a power or a level.
        Complex[] s = values.ToArray();
        foreach (EntryColumns columns in entries.Where(columns => columns.First.Kind.Trace == Trace.Whole))
        {
            if (Enumerable.Range(0, frequencies.Count).All(f => s[f * matrix.Length + Slot(columns)].Imaginary == 0))
            {
                throw table.File.Error(
                    table.HeaderLine,
                    $"{UserText.Quote(columns.First.Kind.Heading.Text)} is not a complex entry; "
                        + "say what it is, as in s21_re, |S21| or S21 (dB).");
            }
        }

        string[] unread =
        [
            .. Enumerable.Range(0, table.Headings.Length).Except(used).Select(column => table.Headings[column].Text)
                .Where(heading => heading.Length > 0).Select(UserText.Quote),
        ];
        if (unread.Length > 0)
            notes.Add(Remark.LeftOut, $"Of {table.File.Path}, these columns are not read: {UserText.Few(unread)}.");
        int powerOnly = entries.Count(columns => columns.IsPowerOnly);
        string how = powerOnly > 0 ? Invariant($", {powerOnly} of them as power only") : "";
        if (entries.Length - powerOnly < matrix.Length)
            notes.Add(
                Remark.LeftOut,
                $"{table.File.Path} holds {entries.Length} of the {matrix.Length} entries{how}; "
                + $"what it lacks is left out.");
        string? stated = table.Headings[frequency].Unit is { } unit ? FrequencyUnit.Canonical(unit) : null;
        return new Spectrum(frequencies.ToArray(), s, ports)
        {
            Unit = axis is null ? stated : FrequencyUnit.ForPoles(axis.Unit),
            Axis = axis,
            Power = powers.ToArray(),
            Varied = settings.ToArray(),
            Notes = Diagnostic.AsLines(notes),
        };
    }
}
