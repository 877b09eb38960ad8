using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>A column that holds an entry's power: <c>power21</c>, <c>db21</c>, <c>|S21|^2</c>, or a transmittance or reflectance.</summary>
/// <param name="Entry">The entry. A transmittance or reflectance is for a wave into port 1 of two.</param>
/// <param name="Heading">The column's heading.</param>
/// <param name="IsFraction">Whether it is named as a share of the incident power, which cannot be much over 1.</param>
internal sealed partial record PowerColumn(PortPair Entry, Heading Heading, bool IsFraction)
{
    private bool InDecibels =>
        Heading.Name.StartsWith("db", StringComparison.Ordinal) || "dB".Equals(Heading.Unit, StringComparison.OrdinalIgnoreCase);

    /// <summary>Null for any other column, such as a temperature "T (K)".</summary>
    public static PowerColumn? Of(Heading heading)
    {
        if (heading.Part != Part.Whole || heading.Unit?.ToUpperInvariant() is not (null or "%" or "DB" or "1" or "-"))
            return null;
        if (heading.Name is "t" or "transmission" or "transmittance")
            return new PowerColumn(new(1, 0), heading, IsFraction: true);
        if (heading.Name is "r" or "reflection" or "reflectance")
            return new PowerColumn(new(0, 0), heading, IsFraction: true);
        return Named().Match(heading.Text) is { Success: true } match
            ? new PowerColumn(PortLabels.Parse(match), heading, IsFraction: false)
            : null;
    }

    public double Read(DelimitedTable table, Row row, int column)
    {
        if (InDecibels && table.Text(row, column) is "-Infinity" or "-inf" or "-∞")
            return 0;
        double value = table.Real(row, column);
        double power = InDecibels ? Math.Pow(10, value / 10) : Heading.Unit == "%" ? value / 100 : value;

        // Flux spectra stray a little past both ends.
        return power < -0.05
                ? throw table.CellError(row, column, "is negative, so it is no power; if it is in decibels, put (dB) in its heading")
            : IsFraction && power > 1.5
                ? throw table.CellError(row, column, "is over 1; divide by the incident power, or put (%) in its heading")
            : power;
    }

    [GeneratedRegex(
        @"^((power|db)[ _]?" + PortLabels.PairPattern + @"|\|s" + PortLabels.PairPattern + @"\|(\^2|²))\s*([(\[].*)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Named();
}
