using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// Reads optical constants in columns: a wavelength or an energy, then n and k, or the two parts of ε.
/// </summary>
internal static partial class IndexTable
{
    private const int MostRows = 1_000_000;

    private enum Role
    {
        None,
        Place,
        N,
        K,
        RealEpsilon,
        ImaginaryEpsilon,
    }

    public static IndexCurves Read(TextFile file)
    {
        // refractiveindex.info's CSV has the block of k under that of n, with wavelengths of its own.
        int second = file.Lines.FindIndex(line => BlockOfK().IsMatch(line));
        var upper = new TextFile(file.Path);
        upper.Lines.AddRange(second > 0 ? file.Lines[..second] : file.Lines);
        (Dialect dialect, string? assumed) = Layout(upper);
        IndexCurves curves = ReadBlock(upper, dialect);
        if (assumed is not null)
            curves = curves with { Note = $"{assumed} {curves.Note}".TrimEnd() };
        if (second <= 0 || curves.K is not null)
            return second <= 0 ? curves : throw file.Error(second + 1, "k is given a second time.");
        Dialect lower = dialect with { HeaderIndex = second, Headings = [dialect.Headings[0], Heading.Parse("k")] };
        return curves with { K = ReadBlock(file, lower).K };
    }

    private static Role RoleOf(Heading heading) => (heading.Name, heading.Part) switch
    {
        _ when SpectralColumn.Of(heading) is not null => Role.Place,
        ("frequency" or "freq" or "f", Part.Whole) when FrequencyUnit.IsHertz(heading.Unit) => Role.Place,
        ("n" or "index" or "refractiveindex" or "refractiveindex,n", not Part.Imaginary) => Role.N,
        ("n" or "index" or "refractiveindex", Part.Imaginary) => Role.K,
        ("k" or "κ" or "kappa" or "extinction" or "extinctioncoefficient" or "extinctioncoefficient,k", Part.Whole) =>
            Role.K,
        ("e1" or "eps1" or "ε1" or "epsilon1", Part.Whole) or ("eps" or "ε" or "epsilon", Part.Real) =>
            Role.RealEpsilon,
        ("e2" or "eps2" or "ε2" or "epsilon2", Part.Whole) or ("eps" or "ε" or "epsilon", Part.Imaginary) =>
            Role.ImaginaryEpsilon,
        _ => Role.None,
    };

    /// <summary>
    /// By the headings; or, in a file with none, by the unit and the form that lines above the numbers may name.
    /// </summary>
    private static (Dialect Dialect, string? Assumed) Layout(TextFile file)
    {
        Dialect? named = Dialect.Detect(file, heading => RoleOf(heading) != Role.None);
        if (named?.Headings.Count(heading => RoleOf(heading) != Role.None) > 1)
            return (named, null);

        int first = file.Lines.FindIndex(LoneTrace.IsRow);
        string[] above = [.. file.Lines.Take(first).Select(line => line.Trim(' ', '\t', '#', '%', ',', ';', '"'))
            .Where(line => line != "")];
        string? unit = Array.FindLast(above, FrequencyUnit.IsSpectral);
        bool hasStrayHeader = above.Length > 0 && unit is null
            && !file.Lines.Take(first).Where(line => line.Any(char.IsLetter)).All(Dialect.IsComment);
        if (first < 0 || hasStrayHeader)
            throw file.Error(Math.Max(first, 0), "there is no header such as \"wavelength (nm),n,k\".");

        char separator = LoneTrace.SeparatorOf(file.Lines[first].Trim());
        int columns = new Dialect(first - 1, separator, [])
            .Split([file.Lines[first].Trim()])
            .First().Cells.Count(cell => cell != "");
        string quantity = FrequencyUnit.IsEnergy(unit) ? "energy" : "wavelength";
        string place = unit is null ? "column 1" : $"{quantity} ({unit})";
        bool Names(string form) => above.Contains(form, StringComparer.OrdinalIgnoreCase);
        string[] parts = Names("e1e2") ? ["e1", "e2"] : ["n", "k"];
        parts = columns > 2 ? parts : parts[..1];
        string? assumed = Names("e1e2") || Names("nk")
            ? null
            : $"{file.Path} names no columns, so its values are taken for the index {string.Join(" and ", parts)}. "
                + "If they are a permittivity, add a header such as \"wavelength (nm) e1 e2\".";
        return (new Dialect(first - 1, separator, [.. parts.Prepend(place).Select(Heading.Parse)]), assumed);
    }

    private static IndexCurves ReadBlock(TextFile file, Dialect dialect)
    {
        DelimitedTable table = new DelimitedTable(file, dialect).Load(MostRows);
        int? Find(Role role) => table.Headings.Index().Where(column => RoleOf(column.Item) == role).ToArray() switch
        {
            [] => null,
            [var only] => only.Index,
            var several when role == Role.Place => several[0].Index,
            var several =>
                throw file.Error(
                    table.HeaderLine, $"two columns hold {UserText.Quote(several[0].Item.Text)}; keep one."),
        };

        int place = Find(Role.Place) ?? (table.Headings[0].Text == "column 1"
            ? 0
            : throw file.Error(table.HeaderLine, $"there is no wavelength column among {table.Listing()}."));
        bool isEpsilon = (Find(Role.N) ?? Find(Role.K)) is null;
        int? real = Find(isEpsilon ? Role.RealEpsilon : Role.N);
        int? imaginary = Find(isEpsilon ? Role.ImaginaryEpsilon : Role.K);
        if (imaginary is null
            && Array.Find(table.Headings[1..], heading =>
                RoleOf(heading) == Role.None && heading.Text != "") is { } other)
            throw file.Error(
                table.HeaderLine,
                $"there is no column k. If {UserText.Quote(other.Text)} is that, call it k; or remove it.");
        if (table.Rows.Count < 2)
            throw file.Error(table.HeaderLine, "a material needs at least two rows.");
        table.DetectDecimalMark([.. new[] { place, real, imaginary }.OfType<int>()], DecimalComma(table, dialect));

        Complex Index(Row row)
        {
            var value = new Complex(
                real is null ? 1 : table.Real(row, real.Value),
                imaginary is null ? 0 : table.Real(row, imaginary.Value));
            Complex index = isEpsilon ? Complex.Sqrt(value) : value;
            return index.Real >= 0 ? index : throw table.CellError(row, real!.Value, "is negative");
        }

        (double[] wavelengths, string? note) = Wavelengths(table, place);
        Complex[] indices = [.. table.Rows.Select(Index)];
        IndexCurve Curve(Func<Complex, double> part) =>
            IndexCurve.Through(wavelengths, indices.Select(part), file, table.HeaderLine);
        return new IndexCurves(
            real is null ? null : Curve(index => index.Real),
            imaginary is null && !isEpsilon ? null : Curve(index => index.Imaginary),
            note);
    }

    /// <summary>No index is in the thousands, so "1,457" has a decimal comma.</summary>
    private static char? DecimalComma(DelimitedTable table, Dialect dialect) =>
        dialect.Separator != ','
        && table.Rows.Exists(row => row.Cells.Skip(1).Any(cell => cell.Contains(',', StringComparison.Ordinal)))
            ? ','
            : null;

    /// <summary>In metres. They must run one way, or the rows would hold more than one material.</summary>
    private static (double[] Wavelengths, string? Note) Wavelengths(DelimitedTable table, int column)
    {
        double[] places = [.. table.Rows.Select(row => table.Real(row, column))];
        int direction = Math.Sign(places[^1] - places[0]);
        for (int i = 0; i < places.Length; i++)
        {
            if (places[i] <= 0)
                throw table.CellError(table.Rows[i], column, "must be positive");
            if (i > 0 && (places[i] - places[i - 1]) * direction < 0)
                throw table.CellError(
                    table.Rows[i], column, "turns back here; sort the rows, and keep one material to a file");
        }

        Heading heading = table.Headings[column];
        string? stated = SpectralColumn.Of(heading)?.Unit ?? heading.Unit;
        string? unit = stated ?? (places.Min(), places.Max()) switch
        {
            ( >= 100 and <= 1600, <= 30_000) => "nm",
            ( >= 0.01, < 100) when SpectralColumn.Of(heading) is not null => "um",
            _ => null,
        };
        if (!FrequencyUnit.IsSpectral(unit))
            throw table.File.Error(
                table.HeaderLine,
                "the wavelengths' unit is not clear; state it in a header, as in \"wavelength (nm),n,k\".");
        SpectralAxis axis = FrequencyUnit.Axis(unit!, hertzPerUnit: 1);
        string? note = stated is null
            ? $"{table.File.Path} states no unit; by their size its wavelengths are taken to be in {unit}."
            : null;
        return ([.. places.Select(place => FrequencyUnit.SpeedOfLight / axis.Frequency(place))], note);
    }

    [GeneratedRegex(@"^\s*""?wl""?\s*[,;\t ]\s*""?k""?[\s,;]*$")]
    private static partial Regex BlockOfK();
}
