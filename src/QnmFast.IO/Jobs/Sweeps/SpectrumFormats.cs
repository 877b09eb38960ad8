namespace QnmFast.IO;

/// <summary>Puts a spectrum on the references that are asked for, and chooses its writer by a file's name.</summary>
internal sealed class SpectrumFormats(string? path, SpectrumFileOptions options, Job job)
{
    public bool IsTouchstone { get; } = Path.GetExtension(path)?.ToUpperInvariant() is { } extension
        && (extension == ".TS" || (extension is ['.', 'S', ..] && TouchstoneHeader.PortsInName(extension) is not null));

    public SpectrumSource OnReferences(SpectrumSource source)
    {
        if (options.Reference is { } ohms)
        {
            if (!source.PortImpedances.IsEmpty || source.References.Any(own => own != ohms))
            {
                job.Warn(
                    Doubt.ReferenceRelabelled,
                    $"The input is on {Spectrum.InOhms(source.References)}, and --reference only changes that label. "
                    + $"To keep the network, use --renormalize.");
            }

            source = source with { References = [.. Enumerable.Repeat(ohms, source.Ports)], PortImpedances = default };
        }

        if (options.Renormalize is not { } wanted)
            return source;
        if (!wanted.All(value => value > 0) || (wanted.Count != 1 && wanted.Count != source.Ports))
        {
            throw new ArgumentException(
                $"--renormalize takes one positive impedance, or {source.Ports} separated by commas.");
        }

        if (source.References.Count == 0)
        {
            throw new ArgumentException(
                "--renormalize needs the impedance that S is on now, and the input states none; give --reference.");
        }

        return source.Renormalized([.. wanted.Count == 1 ? Enumerable.Repeat(wanted[0], source.Ports) : wanted]);
    }

    public ISpectrumWriter Writer(Stream stream, string title, SpectrumSource source, string[] headings, Grid grid)
    {
        if (IsTouchstone)
            return Touchstone(stream, title, source, grid.Points);
        string extension = Path.GetExtension(path)?.ToUpperInvariant() ?? "";
        if (extension is not ("" or ".CSV" or ".TXT" or ".NPY" or ".NPZ"))
            throw new ArgumentException($"{path}: the extension must be {SpectrumSweep.Extensions}.");
        if (source.References.Count > 0)
        {
            string on = source.PortImpedances.IsEmpty
                ? Spectrum.InOhms(source.References)
                : "the ports' own impedances";
            job.Note(Remark.LeftOut, $"S is on {on}, which only a Touchstone file records.");
        }

        if (extension is not (".NPY" or ".NPZ"))
            return new CsvSpectrumWriter(stream, grid.Axis?.Label ?? "frequency", headings);
        int[] shape = options.Quantity == SpectrumQuantity.Absorption ? [source.Ports] : [source.Ports, source.Ports];
        string name = $"{options.Quantity}".ToLowerInvariant();
        bool isComplex = options.Quantity == SpectrumQuantity.S;
        return new NumPyWriter(stream, name, isComplex, grid.Points, shape, extension == ".NPZ") { Axis = grid.Axis };
    }

    private TouchstoneWriter Touchstone(Stream stream, string title, SpectrumSource source, long points)
    {
        if (options.Quantity != SpectrumQuantity.S)
        {
            throw new ArgumentException(
                $"{path}: Touchstone holds S itself, so drop --quantity; --format db writes it in decibels.");
        }

        int? asked = options.TouchstoneVersion;
        string ending = $".s{source.Ports}p";
        bool isTs = path!.EndsWith(".ts", StringComparison.OrdinalIgnoreCase);
        if (isTs ? asked == 1 : !path.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
            throw new ArgumentException($"{path}: this spectrum goes in a file named {ending}, or .ts for version 2.");
        double hertz = job.HertzPerUnit(source.Unit) ?? throw new ArgumentException(
            $"Touchstone needs frequencies in hertz, and these are in {source.Unit ?? "no stated unit"}. "
            + Job.ScaleAdvice);

        bool hasUnequalReferences = source.PortImpedances.IsEmpty && source.References.Distinct().Count() > 1;
        if (hasUnequalReferences && asked is null && !isTs)
        {
            job.Note(
                Remark.Layout,
                $"{path} is Touchstone 2, which can hold {Spectrum.InOhms(source.References)}; "
                + $"for version 1, give --renormalize 50.");
        }

        var touchstone = new TouchstoneOptions
        {
            Version = asked ?? (isTs || hasUnequalReferences ? 2 : 1),
            Format = options.Format,
            References = source.References,
            PortImpedances = source.PortImpedances,
            Comment = $"From {title}",
        };
        return new TouchstoneWriter(stream, source.Ports, points, hertz, touchstone);
    }
}
