namespace QnmFast.Cli;

internal sealed class CompareCommand : Subcommand
{
    private readonly PlotOptions plot;
    private readonly RangeOptions range;
    private readonly ModelInput input;
    private readonly Argument<string> dataPath;
    private readonly Option<string> output;

    public CompareCommand()
        : base(
            "compare",
            "Give a model's error against direct data, entry by entry, and overlay the two.",
            "examples/grating.csv direct.csv --lossless --plot both.png")
    {
        output = DeclareOutput("Write the errors here as CSV, not to standard output");
        plot = new PlotOptions(this);
        range = new RangeOptions(
            this,
            "Compare from this frequency (default: the data's lowest)",
            "Compare up to this one (default: its highest)");
        input = new ModelInput(this, range);
        dataPath = DeclareFile("DATA", "The direct S, some entries of it, or powers");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        var direct = new DirectData(parsed.GetRequiredValue(dataPath), parsed, Scale);
        FrequencyBand Narrowed(FrequencyBand whole) => range.Or(parsed, (whole.From, whole.To));
        BuiltChain built = input.BuildChain(parsed, terminal, new() { Band = () => Narrowed(direct.BandForStructure()), InPieces = true });
        Spectrum data = WithPowersAsAmplitudes(direct.For(built.Models.Ports, built.Unit, terminal));
        if (range.IsGiven(parsed))
            data = direct.Within(data, Narrowed(Grid.Of([.. data.Frequencies.Span]).Band), terminal);
        built.CheckBand(Grid.Of([.. data.Frequencies.Span]).Band, terminal);
        var s = new Complex[data.S.Length];
        built.Models.Sweep(data.Frequencies.Span, s, new RunOptions());
        string[] pairs = PortLabels.Pairs(data.Ports);
        plot.Draw(parsed, () => Overlay(built, data, plot.Entries(parsed, data.Ports)));
        string Row(EntryError error)
        {
            int entry = error.Entry.Output * data.Ports + error.Entry.Input;
            string inS = IsPowerOnly(data, entry) ? ",," : $"{error.Rms},{error.Largest.Value},{error.Largest.Frequency}";
            return $"s{pairs[entry]},{inS},{error.RmsPower},{error.LargestPower.Value},{error.LargestPower.Frequency}";
        }

        terminal.WriteCsv(
            parsed.GetValue(output),
            "entry,rms,largest,largest_at,rms_power,largest_power,largest_power_at",
            SpectrumChecks.Compare(data.Frequencies.Span, s, data.S.Span, data.Ports).Select(Row));
    }

    private static bool IsPowerOnly(Spectrum data, int index) => !data.Power.IsEmpty && !double.IsNaN(data.Power.Span[index]);

    /// <summary>A power stands in as its root, whose phase means nothing.</summary>
    private static Spectrum WithPowersAsAmplitudes(Spectrum data) => data with
    {
        S = data.S.ToArray().Select((s, i) => IsPowerOnly(data, i) ? Math.Sqrt(Math.Max(0, data.Power.Span[i])) : s).ToArray(),
    };

    private static Chart Overlay(BuiltChain built, Spectrum data, int[] shown)
    {
        double[] sampled = [.. data.Frequencies.Span], fine = built.Models.Resolving(sampled.Min(), sampled.Max());
        var chart = new Chart(built.Title, Chart.FrequencyLabel(built.Unit), "power fraction |S|²");
        foreach ((int color, int entry) in shown.Index())
        {
            var s = new Complex[fine.Length];
            built.Models.Apply(fine, s.AsSpan(), (model, f, values) =>
                model.SweepEntries(f, [new(entry / data.Ports, entry % data.Ports)], values));
            string name = $"|{Chart.Subscripted("S", PortLabels.Pairs(data.Ports)[entry])}|²";
            chart.Line($"{name}, model", fine, [.. s.Select(z => Math.Pow(z.Magnitude, 2))], color);
            chart.Dots(
                $"{name}, direct",
                sampled,
                [.. sampled.Select((_, i) => Math.Pow(data.S.Span[i * data.Ports * data.Ports + entry].Magnitude, 2))],
                color);
        }

        return chart;
    }
}
