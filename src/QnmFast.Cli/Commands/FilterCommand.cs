namespace QnmFast.Cli;

internal sealed class FilterCommand : Subcommand
{
    private readonly Option<string> family, band, unit, output;
    private readonly Option<long?> order;
    private readonly Option<double?> center, bandwidth, ripple, attenuation;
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
        center = DeclareNumber("--center", "F", "The geometric centre of the band", required: true);
        bandwidth = DeclareNumber("--bandwidth", "B", "The distance between the band's edges, as a fraction of the centre", required: true);
        ripple = DeclareNumber("--ripple", "DB", "The pass band's ripple, for chebyshev1 and elliptic");
        attenuation = DeclareNumber("--attenuation", "DB", "The stop band's attenuation, for chebyshev2 and elliptic");
        negate = DeclareFlag("--negate", "Take the other sign of S₂₁, which a structure may reach more easily");
        unit = Declare<string>("--unit", "UNIT", "The unit of the centre, such as GHz");
        output = DeclareOutput("Write the table here, not to standard output");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        var filter = new StandardFilter(
            Enum.Parse<FilterFamily>(parsed.GetRequiredValue(family), ignoreCase: true),
            Enum.Parse<FilterBand>(parsed.GetValue(band) ?? "pass", ignoreCase: true),
            (int)parsed.GetRequiredValue(order)!,
            parsed.GetRequiredValue(center)!.Value,
            parsed.GetRequiredValue(bandwidth)!.Value)
        {
            Ripple = parsed.GetValue(ripple),
            Attenuation = parsed.GetValue(attenuation),
            NegateTransmission = parsed.GetValue(negate),
        };
        if (filter.Bandwidth >= 2)
            terminal.Warn($"The band is {filter.Bandwidth} times as wide as its centre; --bandwidth is a fraction, so 5% is 0.05.");
        terminal.WriteTable(new ModeTable(filter.ToModes()) { Unit = parsed.GetValue(unit) }, parsed.GetValue(output));
    }
}
