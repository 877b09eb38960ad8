namespace QnmFast.Cli;

internal sealed class FitCommand : Subcommand
{
    private readonly Argument<string> path;
    private readonly RangeOptions range;
    private readonly Option<double?> accuracy;
    private readonly Option<long?> next, maxSolves;
    private readonly Option<string> cutoffs, convention, unit, output;

    public FitCommand()
        : base(
            "fit",
            "Fit a table to clean samples of S from any solver, or say where to solve next.",
            "samples.csv --from 0.3 --to 0.7 --next 4 -o modes.csv")
    {
        path = DeclareFile("DATA", "The samples, in any order (.csv, .sNp, .ts, .npz). With --next and a band, there need be none yet");
        range = new RangeOptions(this, "The band's lowest frequency (default: the data's)", "Its highest (default: the data's)");
        accuracy = DeclareNumber("--accuracy", "E", "The largest error in S on the band (default: 1e-6)");
        next = DeclareCount("--next", "Print this many frequencies to solve next, or none when the fit is confirmed", most: 10_000);
        maxSolves = DeclareCount(
            "--max-solves",
            "With --next: ask for no more once there are this many samples (default: 1000)",
            most: 1 << 30);
        cutoffs = Declare<string>("--cutoffs", "F1,F2,…", "Where a diffraction order or a waveguide's mode starts to carry power");
        convention = DeclareChoice(
            "--convention",
            "The time convention of CSV or NumPy data: exp(−iωt) or exp(+jωt)",
            "physics",
            "engineering");
        unit = Declare<string>("--unit", "UNIT", "The frequency unit of data that states none, such as GHz");
        output = DeclareOutput("Write the table here, not to standard output; with --next, once there is nothing left to solve");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        int? count = (int?)parsed.GetValue(next);
        Spectrum data = Read(parsed, terminal, mayBeEmpty: count is not null);
        FrequencyBand band = Band(parsed, data);
        FitOptions options = Settings(parsed);
        if (count is not null)
        {
            double[] wanted = BandFit.NextFrequencies(data.Frequencies.Span, data.S.Span, data.Ports, count.Value, band, options);
            if (wanted.Length > 0)
            {
                terminal.Note(
                    $"After {data.Frequencies.Length} sample(s) the fit is not confirmed; solve at these, add them, and ask again.");
                terminal.Print(string.Join('\n', wanted.Select(NumberText.Format)));
                return;
            }
        }

        BandFit fit = null!;
        terminal.WithProgress("Fitting", writesData: false, progress =>
            fit = BandFit.FromSamples(data.Frequencies.Span, data.S.Span, data.Ports, band, options, new() { Progress = progress }).Join());
        terminal.Note(FitReport.Notes(fit, $"{fit.Solves} samples"));
        terminal.Warn(fit.Warnings);
        ModeTable table = FitReport.Tables(fit, data.Unit)[0] with { References = data.PortImpedances.IsEmpty ? data.References : [] };
        if (count is null || parsed.GetValue(output) is not null)
            terminal.WriteTable(table, parsed.GetValue(output));
    }

    /// <summary>A loop starts with no file, or with only its header.</summary>
    private static bool HasNoSamples(string file)
    {
        if (!Path.Exists(PhysicalPath.ToOpen(file)) || Spectrum.IsNumPy(file))
            return !Path.Exists(PhysicalPath.ToOpen(file));
        using var lines = LineReader.Open(file, sample: 0);
        while (lines.Next() is { } line)
        {
            if (line.TrimStart(' ', '\t', '"', '+', '-', '.') is [>= '0' and <= '9', ..])
                return false;
        }

        return true;
    }

    private Spectrum Read(ParseResult parsed, Terminal terminal, bool mayBeEmpty)
    {
        string file = parsed.GetRequiredValue(path);
        if (mayBeEmpty && range.From(parsed) is not null && range.To(parsed) is not null && HasNoSamples(file))
            return new Spectrum(default, default, Ports: 1);

        var settings = new TableOptions
        {
            Unit = parsed.GetValue(unit),
            Convention = parsed.GetValue(convention) is { } stated ? Enum.Parse<TimeConvention>(stated, ignoreCase: true) : null,
        };
        return terminal.Report(Spectrum.Read(file, settings));
    }

    private FrequencyBand Band(ParseResult parsed, Spectrum data)
    {
        double[] frequencies = [.. data.Frequencies.Span];
        FrequencyBand band = range.Or(parsed, (frequencies.DefaultIfEmpty().Min(), frequencies.DefaultIfEmpty().Max()));
        return band.From < band.To ? band : throw new UsageException($"A single frequency is no band; give {range.Names}.");
    }

    private FitOptions Settings(ParseResult parsed)
    {
        var usual = new FitOptions();
        double Cutoff(string word) => NumberText.TryParseReal(word, out double cutoff)
            ? cutoff
            : throw new UsageException($"--cutoffs takes numbers separated by commas, not {TextFile.Quote(word)}.");
        return usual with
        {
            Accuracy = parsed.GetValue(accuracy) ?? usual.Accuracy,
            MaxSolves = (int?)parsed.GetValue(maxSolves) ?? usual.MaxSolves,
            Cutoffs = parsed.GetValue(cutoffs)?.Split(',').Select(Cutoff).ToArray(),
        };
    }
}
