namespace QnmFast.Cli;

internal sealed class FilterCommand : Subcommand
{
    private readonly Option<string> family, band, zeros, unit, output;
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
        zeros = Declare<string>("--zeros", "F1,F2,…", "For chebyshev1: the frequencies of its transmission zeros");
        negate = DeclareFlag("--negate", "Take the other sign of S₂₁, which a structure may reach more easily");
        unit = Declare<string>("--unit", "UNIT", "The unit of a bare centre, such as GHz or nm; or that of the table");
        output = DeclareOutput("Write the table here, not to standard output");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        SpectralValue middle = parsed.GetRequiredValue(center)!.Value;
        SpectralValue width = parsed.GetRequiredValue(bandwidth)!.Value;
        var filter = new StandardFilter(
            parsed.GetChoice<FilterFamily>(family)!.Value,
            parsed.GetChoice<FilterBand>(band) ?? FilterBand.Pass,
            (int)parsed.GetRequiredValue(order)!,
            middle.Number,
            width.Number)
        {
            Ripple = parsed.GetValue(ripple),
            Attenuation = parsed.GetValue(attenuation),
            NegateTransmission = parsed.GetValue(negate),
        };
        ModeTable table =
            filter.ToTable(middle.Unit, width.Unit, parsed.GetValue(unit), terminal, parsed.GetFrequencies(zeros));
        terminal.WriteTable(table, parsed.GetValue(output));
    }
}
