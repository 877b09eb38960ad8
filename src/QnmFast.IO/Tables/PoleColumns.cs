namespace QnmFast.IO;

/// <summary>
/// The columns that hold a pole: a frequency with a decay or a Q, a wavelength with a Q, or one complex eigenfrequency.
/// </summary>
internal sealed class PoleColumns
{
    private readonly DelimitedTable table;
    private readonly Field frequency;
    private readonly Field? decay, q;

    private PoleColumns(DelimitedTable table, Field frequency, Field? decay, Field? q) =>
        (this.table, this.frequency, this.decay, this.q) = (table, frequency, decay, q);

    /// <summary>The unit of length, if the poles are given by their wavelengths.</summary>
    public string? WavelengthUnit { get; private init; }

    public int FirstColumn => frequency.Column;

    public string? Unit => table.Headings[frequency.Column].Unit;

    /// <summary>Whether the sign of the imaginary part shows the time convention.</summary>
    public bool IsComplex => decay is null && q is null;

    /// <summary>What takes the frequency column to the given unit.</summary>
    public double FrequencyFactor(string? unit) => Factor(frequency, unit);

    /// <summary>
    /// The lossless columns, or with the prefix <c>lossy</c> the lossy ones; null if there are none. Absorption barely
    /// moves a line, so a lossy decay or Q may go with the lossless frequency.
    /// </summary>
    public static PoleColumns? Find(
        DelimitedTable table,
        TableColumns columns,
        string prefix,
        string? statedUnit = null)
    {
        Field? FrequencyAfter(string start) =>
            columns.Find(start + "eigenfrequency") ?? columns.Find(start + "frequency");
        Field? frequency = FrequencyAfter(prefix);
        Field? decay = columns.Find(prefix + "decay"), q = columns.Find(prefix + "q");
        string label = prefix.Length > 0 ? prefix + "_" : "";
        bool isBorrowed = frequency is null && (decay ?? q) is not null && prefix.Length > 0;
        if (isBorrowed)
            frequency = FrequencyAfter("");
        if (frequency is null)
            return (decay ?? q) is null
                ? null
                : throw columns.Error(
                    $"there is no {label}frequency column among {columns.Listing()}. "
                    + $"Name it with --column {label}frequency=NAME.");
        bool complex = !isBorrowed && table.Rows.Exists(row => frequency.Read(table, row).Imaginary != 0);
        if (columns.InWavelength)
        {
            string? unit = LengthUnit.Canonical(columns.UnitOf(frequency) ?? statedUnit);
            if (unit is null || q is null || complex)
                throw columns.Error(
                    "a table of wavelengths needs real ones with their unit, as in \"wavelength (nm)\", "
                    + $"and a column {label}q.");
            return new PoleColumns(table, frequency, null, q) { WavelengthUnit = unit };
        }

        if (!complex && (decay ?? q) is null)
            throw columns.Error(
                $"the frequencies are real, and there is no {label}decay or {label}q among {columns.Listing()}. "
                    + $"Name one with --column {label}decay=NAME.");
        return complex ? new(table, frequency, null, null) : new(table, frequency, decay, decay is null ? q : null);
    }

    /// <summary>The pole in the given unit and in exp(−iωt).</summary>
    public Complex Read(Row row, string? unit, TimeConvention convention)
    {
        Complex value = WavelengthUnit is null
            ? frequency.Read(table, row) * Factor(frequency, unit)
            : FromWavelength(row, unit!);
        if (decay is not null)
            return new(value.Real, -table.Real(row, decay.Column) * FactorFor(decay, unit));
        if (q is null)
            return convention == TimeConvention.Engineering ? Complex.Conjugate(value) : value;
        double quality = table.Real(row, q.Column);
        if (value.Real == 0)
            throw table.CellError(row, q.Column, "cannot give the decay of a mode at frequency 0; use a decay column");
        if (quality <= 0)
            throw table.CellError(row, q.Column, "must be positive");
        return new(value.Real, -Math.Abs(value.Real) / (2 * quality));
    }

    /// <summary>
    /// What takes a column to the given unit, if it is in the frequency column's unless it says otherwise.
    /// </summary>
    public double FactorFor(Field field, string? unit) =>
        Factor(table.Headings[field.Column].Unit is null ? frequency : field, unit);

    /// <summary>
    /// Passive modes decay, so complex eigenfrequencies all on one side of the axis show the convention.
    /// </summary>
    public TimeConvention DetectConvention()
    {
        var sides = table.Rows.ToLookup(row => Math.Sign(frequency.Read(table, row).Imaginary), row => row.Line);
        if (!sides.Contains(1) || !sides.Contains(-1))
            return sides.Contains(1) ? TimeConvention.Engineering : TimeConvention.Physics;
        string Lines(int side) => UserText.Few(sides[side]);
        throw table.File.Error(
            sides[sides[1].Count() < sides[-1].Count() ? 1 : -1].First(),
            $"eigenfrequencies lie both above the real axis (lines {Lines(1)}) and below it (lines {Lines(-1)}), "
                + "so some modes grow under either time convention. "
                + "They are too strong to be dropped as spurious; mend the model, or remove them.");
    }

    private double FromWavelength(Row row, string unit) =>
        table.Real(row, frequency.Column) is > 0 and double wavelength
        ? FrequencyUnit.Axis(WavelengthUnit!, FrequencyUnit.InHertz(unit)!.Value).Frequency(wavelength)
        : throw table.CellError(row, frequency.Column, "must be positive");

    private double Factor(Field field, string? unit) =>
        FrequencyUnit.Factor(table.Headings[field.Column].Unit, unit)
        ?? throw table.File.Error(
            table.HeaderLine,
            $"column {UserText.Quote(table.Headings[field.Column].Text)} "
                + $"cannot be converted to the table's unit, {UserText.Quote(unit!)}. "
                + "Give frequencies and decays in Hz … THz or rad/s, or both under one label.");
}
