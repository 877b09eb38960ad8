namespace QnmFast.Cli;

/// <summary>Chooses a spectrum's writer by the file's extension.</summary>
internal sealed class DataFormats(Subcommand command)
{
    public const string Extensions = ".csv, .s2p (any .sNp), .ts, .npy, .npz, .png or .svg";

    private readonly Option<string> version = command.DeclareChoice(
        "--touchstone",
        "The Touchstone version (default: 1, or 2 for .ts and for ports of different impedances)",
        "1",
        "2");
    private readonly Option<string> format =
        command.DeclareChoice("--format", "Touchstone's number format (default: ri)", "ri", "ma", "db");
    private readonly Option<double?> reference = command.DeclareNumber(
        "--reference",
        "OHMS",
        "The impedance that S is on, as a Touchstone file names it; S is not changed (default: the input's, or 50)");
    private readonly Option<string> renormalize = command.Declare<string>(
        "--renormalize",
        "OHMS,…",
        "Move S to these reference impedances: one for all ports, or one for each");
    private readonly ScaleOptions scale = command.Scale;

    public static bool IsTouchstone(string? path) =>
        Path.GetExtension(path)?.ToUpperInvariant() is { } extension
        && (extension == ".TS"
            || (extension.StartsWith(".S", StringComparison.Ordinal)
                && TouchstoneHeader.PortsInName(extension) is not null));

    public bool Renormalizes(ParseResult parsed) => parsed.GetValue(renormalize) is not null;

    /// <summary>The source on the references that the options ask for.</summary>
    public SpectrumSource OnReferences(ParseResult parsed, Terminal terminal, SpectrumSource source)
    {
        if (parsed.GetValue(reference) is { } ohms)
        {
            if (!source.PortImpedances.IsEmpty || source.References.Any(own => own != ohms))
            {
                terminal.Warn(
                    Doubt.ReferenceRelabelled,
                    $"The input is on {Spectrum.InOhms(source.References)}, and --reference only changes that label. "
                    + $"To keep the network, use --renormalize.");
            }

            source = source with { References = [.. Enumerable.Repeat(ohms, source.Ports)], PortImpedances = default };
        }

        if (parsed.GetValue(renormalize)?.Split(',') is not { } words)
            return source;
        double[] wanted =
            [.. words.Select(word => NumberText.TryParseReal(word, out double value) ? value : double.NaN)];
        if (!wanted.All(value => value > 0) || (wanted.Length != 1 && wanted.Length != source.Ports))
            throw new UsageException(
                $"--renormalize takes one positive impedance, or {source.Ports} separated by commas.");
        if (source.References.Count == 0)
            throw new UsageException(
                "--renormalize needs the impedance that S is on now, and the input states none; give --reference.");
        return source.Renormalized(wanted.Length == 1 ? [.. Enumerable.Repeat(wanted[0], source.Ports)] : wanted);
    }

    public ISpectrumWriter Writer(
        ParseResult parsed,
        Terminal terminal,
        string? path,
        Stream stream,
        SpectrumSource source,
        Quantity quantity,
        Grid grid)
    {
        if (IsTouchstone(path))
        {
            return quantity.IsComplex
                ? Touchstone(parsed, terminal, path!, stream, source, grid.Points)
                : throw new UsageException(
                    $"{path}: Touchstone holds S itself, so drop --quantity; --format db writes it in decibels.");
        }

        string extension = Path.GetExtension(path)?.ToUpperInvariant() ?? "";
        if (extension is not ("" or ".CSV" or ".TXT" or ".NPY" or ".NPZ"))
            throw new UsageException($"{path}: the extension must be {Extensions}.");
        if (source.References.Count > 0)
        {
            string references = source.PortImpedances.IsEmpty
                ? Spectrum.InOhms(source.References)
                : "the ports' own impedances";
            terminal.Note($"S is on {references}, which only a Touchstone file records.");
        }

        int[] rowShape = quantity.IsPerPort ? [source.Ports] : [source.Ports, source.Ports];
        return extension is ".NPY" or ".NPZ"
            ? new NumPyWriter(
                stream,
                quantity.Name,
                quantity.IsComplex,
                grid.Points,
                rowShape,
                zipped: extension == ".NPZ")
            { Axis = grid.Axis }
            : new CsvSpectrumWriter(stream, grid.Axis?.Label ?? "frequency", quantity.Columns);
    }

    private TouchstoneWriter Touchstone(
        ParseResult parsed,
        Terminal terminal,
        string path,
        Stream stream,
        SpectrumSource source,
        long points)
    {
        string? asked = parsed.GetValue(version);
        bool isTs = path.EndsWith(".ts", StringComparison.OrdinalIgnoreCase);
        if (isTs ? asked == "1" : !path.EndsWith($".s{source.Ports}p", StringComparison.OrdinalIgnoreCase))
            throw new UsageException(
                $"{path}: this spectrum goes in a file named .s{source.Ports}p, or .ts for version 2.");
        double hertz = scale.HertzPerUnit(parsed, source.Unit) ?? throw new UsageException(
            $"Touchstone needs frequencies in hertz, and these are in {source.Unit ?? "no stated unit"}. "
            + $"{ScaleOptions.Advice}");

        bool needsVersion2 =
            source.PortImpedances.IsEmpty && source.References.Distinct().Count() > 1 && asked is null && !isTs;
        if (needsVersion2)
            terminal.Note(
                $"{path} is Touchstone 2, which can hold {Spectrum.InOhms(source.References)}; for version 1, give "
                + "--renormalize 50.");
        var options = new TouchstoneOptions
        {
            Version = asked == "2" || isTs || needsVersion2 ? 2 : 1,
            Format = Enum.Parse<TouchstoneFormat>(parsed.GetValue(format) ?? "ri", ignoreCase: true),
            References = source.References,
            PortImpedances = source.PortImpedances,
            Comment = $"From {source.Title}",
        };
        return new TouchstoneWriter(stream, source.Ports, points, hertz, options);
    }
}
