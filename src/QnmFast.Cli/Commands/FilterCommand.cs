namespace QnmFast.Cli;

internal sealed class FilterCommand : Subcommand
{
    private readonly Option<string> family, band, unit, output;
    private readonly Option<long?> order;
    private readonly Option<SpectralValue?> center, bandwidth;
    private readonly Option<double?> ripple, attenuation;
    private readonly Option<bool> negate;

    public FilterCommand()
        : base(
            "filter",
            "Write the modes and background of a textbook filter.",
            "--family chebyshev1 --order 3 --center 1 --bandwidth 0.01 --ripple 0.25 -o target.csv")
    {
        family = DeclareChoice("--family", "The response", "butterworth", "chebyshev1", "chebyshev2", "elliptic");
        family.Required = true;
        band = DeclareChoice("--band", "What happens to the band (default: pass)", "pass", "stop");
        order = DeclareCount("--order", "The number of modes", most: 40, required: true);
        center = DeclareSpectral(
            "--center", "F", "The geometric centre of the band, such as 1, 2.4GHz or 1550nm", required: true);
        bandwidth = DeclareSpectral(
            "--bandwidth",
            "B",
            "The distance between the band's edges: a fraction of the centre, or a width such as 10nm",
            required: true);
        ripple = DeclareNumber("--ripple", "DB", "The pass band's ripple, for chebyshev1 and elliptic");
        attenuation = DeclareNumber("--attenuation", "DB", "The stop band's attenuation, for chebyshev2 and elliptic");
        negate = DeclareFlag("--negate", "Take the other sign of S₂₁, which a structure may reach more easily");
        unit = Declare<string>("--unit", "UNIT", "The unit of a bare centre, such as GHz or nm; or that of the table");
        output = DeclareOutput("Write the table here, not to standard output");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        SpectralValue typed = parsed.GetRequiredValue(center)!.Value;
        string? tableUnit = parsed.GetValue(unit);
        if (LengthUnit.Canonical(tableUnit) is { } length)
        {
            typed = typed with { Unit = typed.Unit ?? length };
            tableUnit = FrequencyUnit.ForPoles(length);
        }

        tableUnit ??= typed.Unit is null ? null : FrequencyUnit.ForPoles(typed.Unit);
        double? hertzPerUnit = FrequencyUnit.InHertz(tableUnit);
        double middle = typed.Frequency(hertzPerUnit);
        SpectralValue width = parsed.GetRequiredValue(bandwidth)!.Value;
        var filter = new StandardFilter(
            Enum.Parse<FilterFamily>(parsed.GetRequiredValue(family), ignoreCase: true),
            Enum.Parse<FilterBand>(parsed.GetValue(band) ?? "pass", ignoreCase: true),
            (int)parsed.GetRequiredValue(order)!,
            middle,
            width.Unit is null ? width.Number : width.Width(hertzPerUnit, middle) / middle)
        {
            Ripple = parsed.GetValue(ripple),
            Attenuation = parsed.GetValue(attenuation),
            NegateTransmission = parsed.GetValue(negate),
        };
        if (filter.Bandwidth >= 2)
            terminal.Warn(
                Doubt.WideFilter,
                $"The band is {filter.Bandwidth} times as wide as its centre; --bandwidth is a fraction, so 5% "
                + $"is 0.05.");
        terminal.WriteTable(
            new ModeTable(filter.ToModes()) { Unit = tableUnit, Axis = typed.Axis(hertzPerUnit) },
            parsed.GetValue(output));
    }
}
