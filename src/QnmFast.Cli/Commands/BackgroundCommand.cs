using System.Runtime.InteropServices;

namespace QnmFast.Cli;

internal sealed class BackgroundCommand : Subcommand
{
    private readonly Option<string> part, split, samples, output;
    private readonly Option<double?> maxQ;
    private readonly ModelInput input;

    public BackgroundCommand()
        : base(
            "background",
            "Split S into resonances and a background, S = S̄·C, and write one part as a mode table.",
            "examples/grating.csv --part c -o c.csv")
    {
        part = DeclareChoice("--part", "C, S̄, or their product (default: c)", "c", "resonant", "product");
        split = DeclareChoice(
            "--split",
            "How the low-Q modes make C; symmetrized is the paper's way (default: exact)",
            "exact",
            "approximate",
            "symmetrized");
        maxQ =
            DeclareNumber("--max-q", "Q", "Take the modes under this Q as background, not those that the table marks");
        samples =
            Declare<string>("--samples", "DATA", "Write C = S̄⁻¹S at these direct samples instead, as a spectrum");
        output = DeclareOutput("Write here, not to standard output");
        input = new ModelInput(this, makesSpectrum: false);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        BuiltModel built = input.Build(parsed, terminal);
        if (parsed.GetValue(samples) is { } path)
        {
            Spectrum data = new DirectData(path, parsed, Scale).Within(built.Table, terminal);
            if (data.S.ToArray().Any(Complex.IsNaN))
                throw new InputException(path, 0, "C = S̄⁻¹S needs every entry of S.");
            var c = new Complex[data.S.Length];
            Background.FromSamples(built.Model.Modes, data.Frequencies.Span, data.S.Span, c, parsed.GetValue(maxQ));
            terminal.Write(parsed.GetValue(output), stream =>
                new CsvSpectrumWriter(stream, data.Ports)
                    .Write(data.Frequencies.Span, MemoryMarshal.Cast<Complex, double>(c.AsSpan())));
            return;
        }

        if (built.Model.Modes.Background.IsEmpty && parsed.GetValue(maxQ) is null)
            throw new UsageException("The table has no background column; give --max-q.");
        BackgroundSplit parts = Background.Split(
            built.Model.Modes,
            Enum.Parse<SplitMethod>(parsed.GetValue(split) ?? "exact", ignoreCase: true),
            parsed.GetValue(maxQ));
        ModeSet modes = parsed.GetValue(part) switch
        {
            "resonant" => parts.Resonant,
            "product" => parts.Product,
            _ => parts.Background,
        };
        if (modes.Count == 0)
            throw new UsageException("That part holds no modes; choose another --max-q.");

        // The parts are not symmetric by themselves, so a later sweep must not tune them.
        terminal.WriteTable(built.Table with { Modes = modes, IsReciprocal = false }, parsed.GetValue(output));
    }
}
