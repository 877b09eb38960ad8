using QnmFast.LinearAlgebra;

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
            "Give the error of a model, or of another spectrum, against direct data, entry by entry, and overlay "
            + "the two.",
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
        if (input.Table.TryReadSpectrum(parsed, terminal) is { } spectrum)
            CompareSpectra(parsed, terminal, spectrum, direct);
        else
            CompareModel(parsed, terminal, direct);
    }

    private static Grid GridOf(Spectrum data) => Grid.Of([.. data.Frequencies.Span]);

    private static bool IsPowerOnly(Spectrum data, int index) =>
        !data.Power.IsEmpty && !double.IsNaN(data.Power.Span[index]);

    /// <summary>A power stands in as its root, whose phase means nothing.</summary>
    private static Spectrum WithPowersAsAmplitudes(Spectrum data) => data.Power.IsEmpty ? data : data with
    {
        S = data.S.ToArray()
            .Select((s, i) => IsPowerOnly(data, i) ? Math.Sqrt(Math.Max(0, data.Power.Span[i])) : s)
            .ToArray(),
    };

    private static double[] Powers(Spectrum data, int entry) =>
        [
            .. Enumerable.Range(0, data.Frequencies.Length)
                .Select(f => data.S.Span[f * data.Ports * data.Ports + entry].SquaredMagnitude()),
        ];

    /// <summary>
    /// For each frequency of the data, the index of the same one among others, to the digits that a file keeps; or −1.
    /// </summary>
    private static int[] Matches(double[] others, Spectrum data)
    {
        const double Digits = 1e-9;
        int[] order = [.. Enumerable.Range(0, others.Length)];
        Array.Sort(others, order);
        int Find(double f)
        {
            int found = Array.BinarySearch(others, f - Digits * Math.Abs(f)), next = found < 0 ? ~found : found;
            return next < others.Length && others[next] <= f + Digits * Math.Abs(f) ? order[next] : -1;
        }

        return Array.ConvertAll(data.Frequencies.ToArray(), Find);
    }

    private void CompareModel(ParseResult parsed, Terminal terminal, DirectData direct)
    {
        var request = new ModelRequest
        {
            Band = unit => range.In(parsed, unit).Band(direct.BandIn(unit)),
            Data = direct,
            InPieces = true,
        };
        BuiltChain built = input.BuildChain(parsed, terminal, request);
        Spectrum data =
            InRange(parsed, terminal, direct, direct.For(built.Models.Ports, built.Unit, built.References, terminal));
        FrequencyBand band = GridOf(data).Band;
        built.CheckBand(band, terminal);
        var s = new Complex[data.S.Length];
        built.Models.Sweep(data.Frequencies.Span, s, terminal.Run);

        (double[], double[]) Curve(int entry)
        {
            double[] fine = built.Models.Resolving(band.From, band.To);
            var values = new Complex[fine.Length];
            built.Models.Apply(
                fine,
                values.AsSpan(),
                (model, f, part) => model.SweepEntries(f, [new(entry / data.Ports, entry % data.Ports)], part));
            return (fine, Array.ConvertAll(values, z => z.SquaredMagnitude()));
        }

        Draw(parsed, built.Title, data, "model", Curve);
        WriteErrors(parsed, terminal, new Spectrum(data.Frequencies, s, data.Ports), data);
    }

    private void CompareSpectra(ParseResult parsed, Terminal terminal, Spectrum first, DirectData direct)
    {
        SpectralAxis.Spoken = first.Axis;
        Spectrum all = direct.For(first.Ports, first.Unit ?? direct.Unit, first.References, terminal);
        if (all.References.Count > 0 && !first.PortImpedances.IsEmpty)
        {
            terminal.Note(
                "The first spectrum is renormalized from its ports' own impedances to "
                + $"{Spectrum.InOhms(first.References)}.");
            first = first.Renormalize(first.References);
        }

        Spectrum data = InRange(parsed, terminal, direct, all);
        int[] matches = Matches([.. first.Frequencies.Span], data);
        int[] shared = [.. matches.Index().Where(m => m.Item >= 0).Select(m => m.Index)];
        if (shared.Length == 0)
            throw new UsageException(
                "The two spectra have no frequency in common; fit a table to the first, and compare that.");
        if (shared.Length < Math.Max(matches.Length, first.Frequencies.Length))
            terminal.Note($"The spectra are compared at the {shared.Length} frequencies that they have in common.");
        first = WithPowersAsAmplitudes(first.Rows([.. shared.Select(f => matches[f])]));
        data = data.Rows(shared);

        // What the first lacks cannot be compared either.
        data = data with
        {
            S = data.S.ToArray().Select((s, i) => Complex.IsNaN(first.S.Span[i]) ? Complex.NaN : s).ToArray(),
        };
        Draw(
            parsed,
            Path.GetFileName(input.Table.Path(parsed)),
            data,
            "first",
            entry => ([.. first.Frequencies.Span], Powers(first, entry)));
        WriteErrors(parsed, terminal, first, data);
    }

    private Spectrum InRange(ParseResult parsed, Terminal terminal, DirectData direct, Spectrum all) =>
        WithPowersAsAmplitudes(
            range.IsGiven(parsed)
                ? direct.Within(all, range.In(parsed, all.Unit).Band(GridOf(all).Band), terminal)
                : all);

    private void WriteErrors(ParseResult parsed, Terminal terminal, Spectrum first, Spectrum data)
    {
        string[] pairs = PortLabels.Pairs(data.Ports);
        static double Position(Peak peak) => SpectralAxis.Spoken?.Position(peak.Frequency) ?? peak.Frequency;
        string Row(EntryError error)
        {
            int entry = error.Entry.Output * data.Ports + error.Entry.Input;
            bool hasPhase = !IsPowerOnly(data, entry) && !IsPowerOnly(first, entry);
            string inS = hasPhase ? $"{error.Rms},{error.Largest.Value},{Position(error.Largest)}" : ",,";
            return $"s{pairs[entry]},{inS},{error.RmsPower},{error.LargestPower.Value},{Position(error.LargestPower)}";
        }

        terminal.WriteCsv(
            parsed.GetValue(output),
            "entry,rms,largest,largest_at,rms_power,largest_power,largest_power_at",
            SpectrumChecks.Compare(data.Frequencies.Span, first.S.Span, data.S.Span, data.Ports).Select(Row));
    }

    private void Draw(
        ParseResult parsed,
        string title,
        Spectrum data,
        string label,
        Func<int, (double[] Frequencies, double[] Powers)> curve) =>
        plot.Draw(parsed, () =>
        {
            var chart = Chart.OfSpectrum(title, data.Unit, "power fraction |S|²");
            foreach ((int color, int entry) in plot.Entries(parsed, data.Ports).Index())
            {
                string name = $"|{Chart.Subscripted("S", PortLabels.Pairs(data.Ports)[entry])}|²";
                (double[] frequencies, double[] powers) = curve(entry);
                chart.Line($"{name}, {label}", frequencies, powers, color);
                chart.Dots($"{name}, direct", [.. data.Frequencies.Span], Powers(data, entry), color);
            }

            return chart;
        });
}
