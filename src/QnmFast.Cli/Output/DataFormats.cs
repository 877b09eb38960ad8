namespace QnmFast.Cli;

/// <summary>Chooses a spectrum's writer by the file's extension.</summary>
internal sealed class DataFormats(Subcommand command)
{
    public const string Extensions = ".csv, .s2p (any .sNp), .ts, .npy, .npz, .png or .svg";

    private readonly Option<string> version = command.DeclareChoice(
        "--touchstone",
        "The Touchstone version (default: 1, or 2 for .ts)",
        "1",
        "2");
    private readonly Option<string> format = command.DeclareChoice(
        "--format",
        "Touchstone's number format (default: ri)",
        "ri",
        "ma",
        "db");
    private readonly Option<double?> reference = command.DeclareNumber(
        "--reference",
        "OHMS",
        "The impedance that a Touchstone file names; S is not renormalized (default: 50)");
    private readonly ScaleOptions scale = command.Scale;

    public ISpectrumWriter Writer(ParseResult parsed, string? path, Stream stream, SpectrumSource source, Quantity quantity, long points)
    {
        string extension = Path.GetExtension(path)?.ToUpperInvariant() ?? "";
        if (extension is "" or ".CSV" or ".TXT")
            return new CsvSpectrumWriter(stream, "frequency", quantity.Columns);
        if (extension is ".NPY" or ".NPZ")
            return new NumPyWriter(
                stream,
                quantity.Name,
                quantity.IsComplex,
                points,
                quantity.IsPerPort ? [source.Ports] : [source.Ports, source.Ports],
                extension == ".NPZ");
        if (extension != ".TS" && (extension[1] != 'S' || TouchstoneHeader.PortsInName(path!) is null))
            throw new UsageException($"{path}: the extension must be {Extensions}.");

        var options = new TouchstoneOptions
        {
            Version = parsed.GetValue(version) == "2" || extension == ".TS" ? 2 : 1,
            Format = Enum.Parse<TouchstoneFormat>(parsed.GetValue(format) ?? "ri", ignoreCase: true),
            References = parsed.GetValue(reference) is { } ohms ? [.. Enumerable.Repeat(ohms, source.Ports)] : source.References,
            Comment = $"From {source.Title}",
        };
        if (!quantity.IsComplex)
            throw new UsageException($"{path}: Touchstone holds S itself, so drop --quantity; --format db writes it in decibels.");
        if (extension == ".TS" ? parsed.GetValue(version) == "1" : extension != $".S{source.Ports}P")
            throw new UsageException(
                $"{path}: this spectrum goes in a file named .s{source.Ports}p, or .ts for version 2.");
        return new TouchstoneWriter(
            stream,
            source.Ports,
            points,
            scale.HertzPerUnit(parsed, source.Unit)
                ?? throw new UsageException(
                    $"Touchstone needs frequencies in hertz, and these are in {source.Unit ?? "no stated unit"}. {ScaleOptions.Advice}"),
            options);
    }
}
