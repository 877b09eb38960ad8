using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>A complex quantity held in one column, or in one for each part.</summary>
internal sealed record Field(int Column, int? ImaginaryColumn)
{
    public Complex Read(DelimitedTable table, Row row) =>
        ImaginaryColumn is { } imaginary
            ? new(table.Real(row, Column), table.Real(row, imaginary))
            : table.Number(row, Column);
}

/// <summary>
/// Finds a mode table's columns by their standard names, their common aliases, or the user's mapping.
/// </summary>
internal sealed partial class TableColumns(DelimitedTable table, TableOptions options, bool hasInputs = false)
{
    private readonly Heading[] headings =
        WithWavelengths([.. table.Headings.Select(heading => Standard(heading, options))]);

    /// <summary>Whether the columns called frequency here hold wavelengths.</summary>
    public bool InWavelength { get; } =
        GivesWavelengths([.. table.Headings.Select(heading => Standard(heading, options))]);

    public IReadOnlyCollection<int> Used =>
        [.. Enumerable.Range(0, headings.Length).Where(column => IsRead(headings[column].Name))];

    /// <summary>The headings that are not read, but sound like an absorption, such as q_internal.</summary>
    public IEnumerable<string> UnreadLosses =>
        headings.Where(heading => !IsRead(heading.Name) && Loss().IsMatch(heading.Name)).Select(each => each.Text);

    public static bool IsKnown(Heading heading, TableOptions options) => IsStandard(Standard(heading, options).Name);

    public static bool Matches(Heading heading, string name) =>
        Heading.Parse(name) is var wanted && wanted.Name == heading.Name && wanted.Part == heading.Part;

    public void CheckMapping()
    {
        foreach ((string standard, string heading) in options.Columns)
        {
            if (!IsRead(Heading.Parse(standard).Name)
                && Heading.Parse(standard).Name is not ("wavelength" or "lossywavelength"))
                throw table.File.Error(
                    0, $"--column names {UserText.Quote(standard)}, which is not a column of a mode table.");
            if (!table.Headings.Any(own => Matches(own, heading) || own.Name == Heading.Parse(heading).Name))
                throw Error($"--column names {UserText.Quote(heading)}, but the headings are {Listing()}.");
        }
    }

    public Field? Find(string name)
    {
        int? whole = Find(name, Part.Whole), real = Find(name, Part.Real), imaginary = Find(name, Part.Imaginary);
        if (imaginary is { } second && (real ?? whole) is { } first)
        {
            return FrequencyUnit.Factor(headings[first].Unit, headings[second].Unit) == 1
                ? new Field(first, second)
                : throw Error($"the two parts of {name} have different units.");
        }

        return whole is { } column ? new Field(column, null)
            : (real ?? imaginary) is null ? null
            : throw Error($"{name} has a column for one of its parts only; it needs {name}_re and {name}_im.");
    }

    /// <summary>d1 … dP; or null, standing for 1, and sigma.</summary>
    public Field?[] Couplings()
    {
        int ports = headings.Select(heading => PortOf(heading.Name) ?? 0).Max();
        if (ports > ModeSet.MaxPorts)
            throw Error(Invariant($"the table has {ports} ports; the limit is {ModeSet.MaxPorts}."));
        static bool IsPolar(Heading heading) =>
            PolarPart().IsMatch(heading.Name) || PolarPart().IsMatch(heading.Name + heading.Unit);
        if (Array.Find(headings, IsPolar) is { } polar)
            throw Error(
                $"{UserText.Quote(polar.Text)} looks like a coupling's phase, which would be lost. "
                + "Give complex couplings.");
        if (headings.Any(heading => PortOf(heading.Name) == 0))
            throw Error(
                "ports are numbered from d1, not d0. "
                + "Rename the columns, or map them with --column d1=d0 --column d2=d1 ….");
        if (ports < 2 && Find("sigma") is { } sigma)
            return [null, sigma];
        if (ports == 0)
        {
            throw Error(
                "the table has poles but no couplings, and poles alone do not give S. "
                    + "For each mode, export the complex overlap of its field with each port's field "
                    + "(for a plane wave, the mean tangential E on that face) as columns d1, d2, …; "
                    + "or solve for S at a few frequencies, and run qnmfast fit. "
                    + "If the couplings are here under other names, give --column d1=NAME. "
                    + $"The headings are {Listing()}.");
        }

        Field Required(int port) =>
            Find(Invariant($"d{port}")) ?? throw Error(Invariant($"there is a d{ports} but no d{port}."));
        return [.. Enumerable.Range(1, ports).Select(Required)];
    }

    /// <summary>k1 … kP, one for each port; none if there is no such column at all.</summary>
    public Field[] InputCouplings(int ports)
    {
        int[] named = [.. headings.Select(heading => InputPortOf(heading.Name)).OfType<int>()];
        if (named.Any(port => port < 1 || port > ports))
            throw Error(Invariant($"the input couplings must be k1 to k{ports}, one for each d column."));
        Field Required(int port) =>
            Find(Invariant($"k{port}")) ?? throw Error(Invariant($"there is a d{port} but no k{port}."));
        return named.Length == 0 ? [] : [.. Enumerable.Range(1, ports).Select(Required)];
    }

    public string? UnitOf(Field field) => headings[field.Column].Unit;

    public InputException Error(string cause) => table.File.Error(table.HeaderLine, cause);

    public string Listing() => table.Listing();

    private static Heading Standard(Heading heading, TableOptions options)
    {
        foreach ((string standard, string own) in options.Columns)
        {
            Heading target = Heading.Parse(standard);
            if (Matches(heading, own))
                return heading with { Name = target.Name, Part = target.Part };
            if (Matches(heading with { Part = Part.Whole }, own))
                return heading with { Name = target.Name };
        }

        string name = heading.Name switch
        {
            "f" or "freq" => "frequency",
            "eigenfreq" or "eigenfrequencies" or "complexfrequency" => "eigenfrequency",
            "qfactor" or "qualityfactor" => "q",
            "σ" => "sigma",
            _ => heading.Name,
        };

        // A mapped column displaces one that has the standard name.
        return heading with
        {
            Name = options.Columns.Keys.Any(standard => Heading.Parse(standard).Name == name) ? "" : name,
        };
    }

    /// <summary>Beside a frequency, a wavelength is the user's own column.</summary>
    private static bool GivesWavelengths(Heading[] headings) =>
        !headings.Any(heading => heading.Name is "frequency" or "eigenfrequency")
        && headings.Any(heading => SpectralColumn.Of(heading)?.IsWavelength == true);

    private static Heading[] WithWavelengths(Heading[] headings)
    {
        static Heading Renamed(Heading heading)
        {
            string prefix = heading.Name.StartsWith("lossy", StringComparison.Ordinal) ? "lossy" : "";
            return SpectralColumn.Of(heading with { Name = heading.Name[prefix.Length..] })
                is { IsWavelength: true } column
                ? heading with { Name = prefix + "frequency", Unit = column.Unit }
                : heading;
        }

        return GivesWavelengths(headings) ? Array.ConvertAll(headings, Renamed) : headings;
    }

    private static bool IsStandard(string name) => PortOf(name) is not null
        || name is "frequency" or "decay" or "q" or "eigenfrequency"
        or "sigma" or "lossyfrequency" or "lossydecay" or "lossyq" or "lossyeigenfrequency" or "background";

    private static int? InputPortOf(string name) => name is ['k', .. var number] ? PortOf("d" + number) : null;

    private static int? PortOf(string name) =>
        Coupling().IsMatch(name) ? int.Parse(name.AsSpan(1), CultureInfo.InvariantCulture) : null;

    [GeneratedRegex("^d(0|[1-9][0-9]{0,5})$")]
    private static partial Regex Coupling();

    [GeneratedRegex("^((d[0-9]+|sigma)(phase|arg|angle|ang|deg)|(phase|arg|angle)(d[0-9]+|sigma))$")]
    private static partial Regex PolarPart();

    [GeneratedRegex("^(q(i|0|u|int|abs)|(q|decay|gamma)(internal|intrinsic|unloaded|absorption|loss)"
        + "|(internal|intrinsic|unloaded|absorption)(q|decay|loss)|loss|absorption)$")]
    private static partial Regex Loss();

    /// <summary>In an ordinary table, a column such as k1 is the user's own.</summary>
    private bool IsRead(string name) => IsStandard(name) || (hasInputs && InputPortOf(name) is not null);

    private int? Find(string name, Part part) =>
        Enumerable
            .Range(0, headings.Length)
            .Where(column => headings[column].Name == name && headings[column].Part == part)
            .ToArray() switch
        {
            [] => null,
            [int only] => only,
            var several =>
                throw Error(
                    Invariant($"columns {several[0] + 1} and {several[1] + 1} both hold {name}; ")
                    + "remove or rename one."),
        };
}
