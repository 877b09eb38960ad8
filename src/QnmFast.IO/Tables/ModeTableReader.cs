namespace QnmFast.IO;

/// <summary>From a delimited text file to a <see cref="ModeTable"/>.</summary>
internal static class ModeTableReader
{
    /// <summary>Room for a parameter sweep, from which one set is picked.</summary>
    private const int MostRows = 1_000_000;

    public static ModeTable Read(TextFile file, TableOptions options)
    {
        if (TouchstoneReader.Recognizes(file) || (options.Columns.Count == 0 && CsvSpectrumReader.Recognizes(file)))
            throw file.Error(
                0,
                "this is a spectrum, not a table of modes; fit makes a table of it, and convert and compare take it.");
        if (HarminvLines.AreIn(file))
            return MeepLog.Read(file, options);
        Dialect dialect = Dialect.Detect(file, heading => TableColumns.IsKnown(heading, options)) ?? throw file.Error(
            file.Lines.FindIndex(line => !Dialect.IsComment(line) && line.Trim().Length > 0) + 1,
            "there is no header such as \"frequency,decay,d1,d2\". "
            + "Add one, or name the file's own with --column frequency=NAME.");
        DelimitedTable table =
            new DelimitedTable(file, dialect).Load(options.Select.Count > 0 ? MostRows : ModeSet.MaxModes);
        var keys = new TableKeys(file, table.HeaderLine);
        var columns = new TableColumns(table, options, keys.IsGeneral);
        columns.CheckMapping();
        Row[] selected = [.. SweepSelection.Filter(table, table.Rows, options)];
        table.Rows.Clear();
        table.Rows.AddRange(selected);
        if (table.Rows.Count == 0)
            return Constant(file, keys, columns, options);
        table.DetectDecimalMark(columns.Used, options.DecimalMark);

        PoleColumns lossless = PoleColumns.Find(table, columns, "", keys.Unit ?? options.Unit)
            ?? throw columns.Error(
                $"there is no frequency column among {columns.Listing()}. Name it with --column frequency=NAME.");
        PoleColumns? lossy = PoleColumns.Find(table, columns, "lossy", lossless.WavelengthUnit);
        Field?[] couplings = columns.Couplings();
        List<Diagnostic> notes = [];
        List<Diagnostic> warnings = [];
        if (lossy is null && !keys.IsGeneral && columns.UnreadLosses.FirstOrDefault() is { } unread)
        {
            warnings.Add(new(
                Doubt.ColumnUnread,
                $"The column {UserText.Quote(unread)} is not read, so the modes are lossless. "
                + $"For absorption, give lossy_q, with 1/lossy_q = 1/q + 1/(internal Q), or lossy_decay."));
        }

        bool comsol = file.Lines.Take(table.HeaderLine)
            .Any(line => line.TrimStart('"').StartsWith("% Model", StringComparison.Ordinal));
        SweepSelection.RefuseMixedSets(table, options, columns.Used, lossless.FirstColumn, comsol, warnings);
        string? unit = lossless.WavelengthUnit is { } length
            ? UnitBesideWavelengths(columns, keys, length, options.Unit)
            : Unit(columns, keys.Unit, lossless.Unit, options.Unit);

        // Only an eigensolver's own list is sifted. Without mirrors, zero frequency may be a mere offset.
        TimeConvention? stated = options.Convention ?? keys.Convention;
        if ((lossless.IsComplex || comsol) && !keys.IsGeneral && keys.Flag("mirror"))
        {
            double Strength(Row row) => couplings.Max(field => field?.Read(table, row).Magnitude ?? 1);
            SpuriousModes.Remove(
                table,
                (row, assumed) => lossless.Read(row, unit, assumed),
                [.. table.Rows.Select(Strength)],
                stated,
                notes);
        }

        TimeConvention convention = Convention(columns, lossless, stated, comsol, notes);
        Complex InPhysics(Complex value) => convention == TimeConvention.Engineering ? Complex.Conjugate(value) : value;

        int ports = couplings.Length;
        Complex[] poles = [.. table.Rows.Select(row => lossless.Read(row, unit, convention))];
        Complex[] d =
            [.. table.Rows.SelectMany(row => couplings.Select(field => InPhysics(field?.Read(table, row) ?? 1)))];
        Field[] inputs = keys.IsGeneral ? columns.InputCouplings(ports) : [];
        if (keys.IsGeneral && inputs.Length == 0)
            notes.Add(
                Remark.Assumed,
                $"The table says 'form: residues' but has no columns k1, k2, …, so it is read as ordinary, "
                + $"lossless modes.");

        // D·Kᵗ is a frequency, in the unit of the frequency column.
        Complex Input(Field field, Row row) => InPhysics(field.Read(table, row)) * lossless.FrequencyFactor(unit);
        var extras = new ModeSetOptions
        {
            Mirror = keys.Flag("mirror"),
            PortDelays = PortDelays(keys, ports),
            Direct = keys.Numbers("direct", ports * ports, real: false).Select(InPhysics).ToArray(),
            LossyPoles = lossy is null
                ? default
                : table.Rows.Select(row => lossy.Read(row, unit, convention)).ToArray(),
            Background = columns.Find("background") is { } marks
                ? table.Rows.Select(row => IsMarked(table, row, marks.Column)).ToArray()
                : default,
            InputCouplings = table.Rows.SelectMany(row => inputs.Select(field => Input(field, row))).ToArray(),
            Band = BandOf(keys, lossless, unit),
            PoleErrors = columns.InWavelength ? [] : PoleErrors(table, columns, lossless, unit, notes),
        };
        ModeSet modes = ModeTable.BuildModes(file, table.Rows.ConvertAll(row => row.Line), poles, d, ports, extras);
        SpectralAxis? axis = lossless.WavelengthUnit is { } typed
            ? FrequencyUnit.Axis(typed, FrequencyUnit.InHertz(unit)!.Value)
            : null;
        return WithKeys(modes, keys) with
        {
            Unit = unit,
            Axis = axis,
            Notes = Diagnostic.AsLines([.. notes, .. Diagnostic.Of(modes.Notes)]),
            Warnings = Diagnostic.AsLines(warnings),
        };
    }

    /// <summary>A band on which S is constant has a table with no rows.</summary>
    private static ModeTable Constant(TextFile file, TableKeys keys, TableColumns columns, TableOptions options)
    {
        int ports = keys.Band is null ? 0 : columns.Couplings().Length;
        if (ports == 0 || keys.Numbers("direct", ports * ports, real: false) is not [_, ..] direct)
            throw columns.Error("there are no modes under this header.");
        if ((options.Convention ?? keys.Convention) == TimeConvention.Engineering)
            direct = Array.ConvertAll(direct, Complex.Conjugate);
        var extras = new ModeSetOptions
        {
            Mirror = keys.Flag("mirror"),
            Direct = direct,
            Band = keys.Band,
            PortDelays = PortDelays(keys, ports),
        };
        ModeSet modes = ModeTable.BuildModes(file, [], [], [], ports, extras);
        return WithKeys(modes, keys) with { Unit = Unit(columns, keys.Unit, null, options.Unit) };
    }

    private static ModeTable WithKeys(ModeSet modes, TableKeys keys) => new(modes)
    {
        IsReciprocal = keys.Flag("reciprocal"),
        IsTransmittedTrace = keys.IsTransmittedTrace && modes.Ports == 1,
        References = keys.References switch
        {
            [double common] => [.. Enumerable.Repeat(common, modes.Ports)],
            var each => each.Length == modes.Ports ? each : [],
        },
    };

    private static double[] PortDelays(TableKeys keys, int ports) =>
        [.. keys.Numbers("portdelays", ports, real: true).Select(delay => delay.Real)];

    /// <summary>
    /// S does not depend on the errors, and columns of these names may be the user's own; so a bad one stops nothing.
    /// </summary>
    private static Complex[] PoleErrors(
        DelimitedTable table,
        TableColumns columns,
        PoleColumns poles,
        string? unit,
        List<Diagnostic> notes)
    {
        double Read(Field? field, Row row) =>
            field is null || row.Cells.ElementAtOrDefault(field.Column)?.Trim() is null or "" or "NaN" or "nan"
                ? double.NaN
                : table.Real(row, field.Column) * poles.FactorFor(field, unit);
        try
        {
            Field? frequency = columns.Find("frequencyerror");
            Field? decay = columns.Find("decayerror");
            return (frequency ?? decay) is null
                ? []
                : [.. table.Rows.Select(row => new Complex(Read(frequency, row), Read(decay, row)))];
        }
        catch (InputException error)
        {
            notes.Add(Remark.LeftOut, $"The columns of errors are left out. {error.Message}");
            return [];
        }
    }

    private static bool IsMarked(DelimitedTable table, Row row, int column) =>
        table.Text(row, column) is { Length: > 0 } text
        && (TableKeys.ParseFlag(text) ?? throw table.CellError(row, column, "must be 0 or 1"));

    /// <summary>
    /// The key decides, then the heading. An angular frequency becomes an ordinary one, on which delays are defined.
    /// </summary>
    private static string? Unit(TableColumns columns, string? key, string? heading, string? option)
    {
        string? stated = key ?? heading;
        if ((stated ?? option) is "nm" or "um" or "µm" or "μm" or "mm" or "cm" or "m")
            throw columns.Error(
                "these are wavelengths, so call their column \"wavelength\", and give each mode's q beside it.");
        if (FrequencyUnit.Factor(stated, option) != 1)
            throw columns.Error(
                $"the file's unit is {UserText.Quote(stated!)}, but --unit says {UserText.Quote(option!)}.");
        string? unit = (stated ?? option) is { } given ? FrequencyUnit.Canonical(UserText.OneLine(given)) : null;
        return unit != "rad/s" ? unit
            : heading is not null && key is null ? "Hz"
            : throw columns.Error(
                "the table's unit must be an ordinary frequency. "
                + "Put (rad/s) in the heading of each angular column instead.");
    }

    /// <summary>
    /// The frequency unit that a table of wavelengths is converted to: the one that it states, if it does.
    /// </summary>
    private static string UnitBesideWavelengths(TableColumns columns, TableKeys keys, string length, string? option)
    {
        string? stated = keys.Unit ?? option;
        if (keys.IsGeneral)
            throw columns.Error("a table in the general form gives frequencies, not wavelengths.");
        if (stated is null || LengthUnit.Canonical(stated) == length)
            return FrequencyUnit.ForPoles(length);
        return FrequencyUnit.InHertz(stated) is not null && stated != "rad/s"
            ? FrequencyUnit.Canonical(stated)
            : throw columns.Error(
                $"the wavelengths are in {length}, but the table's unit is given as {UserText.Quote(stated)}.");
    }

    /// <summary>A table of wavelengths gives its band in them too.</summary>
    private static FrequencyBand? BandOf(TableKeys keys, PoleColumns poles, string? unit)
    {
        if (poles.WavelengthUnit is not { } length || keys.Band is not { } band)
            return keys.Band;
        SpectralAxis axis = FrequencyUnit.Axis(length, FrequencyUnit.InHertz(unit)!.Value);
        return new FrequencyBand(axis.Frequency(band.To), axis.Frequency(band.From));
    }

    private static TimeConvention Convention(
        TableColumns columns,
        PoleColumns poles,
        TimeConvention? stated,
        bool comsol,
        List<Diagnostic> notes)
    {
        if (!poles.IsComplex)
        {
            return stated ?? (!comsol ? TimeConvention.Physics : throw columns.Error(
                "this COMSOL export has real frequencies, which do not show its time convention. "
                + "Export the complex eigenfrequency, "
                + "or give --convention engineering (COMSOL's usual one) or --convention physics."));
        }

        TimeConvention shown = poles.DetectConvention();
        string side = shown == TimeConvention.Engineering ? "above" : "below";
        if (stated is not null && stated != shown)
            throw columns.Error(
                $"the eigenfrequencies lie {side} the real axis, so the modes would grow under the stated convention.");
        if (stated is null)
        {
            string assumed = shown == TimeConvention.Engineering
                ? "exp(+jωt) is assumed, and poles and couplings are conjugated to exp(−iωt)"
                : "exp(−iωt) is assumed";
            notes.Add(Remark.Assumed, $"The eigenfrequencies lie {side} the real axis, so {assumed}.");
        }

        return shown;
    }
}
