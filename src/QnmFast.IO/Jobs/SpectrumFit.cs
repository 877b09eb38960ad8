namespace QnmFast.IO;

/// <summary>The table that is fitted to a spectrum, in its unit and on its references.</summary>
public sealed class SpectrumFit
{
    /// <summary>Chooses the method, fits, and tells the job what was found.</summary>
    public SpectrumFit(Spectrum data, SpectrumFitOptions options, Job job)
    {
        data = data.WithoutPlaceholders(job);
        DataFitOptions settings = Settings(data, options, job);
        DataFit fit =
            job.Stage("Fitting", run => DataFit.Of(data.Frequencies.Span, data.S.Span, data.Ports, settings, run));
        Result = fit.Result;
        Report = new FitReport(fit, data.Unit, options.Resonator);
        job.Report(Report.Diagnostics);
        Table = ModeTable.Of(Result, data.Unit)[0] with
        {
            Axis = job.Axis,
            References = data.PortImpedances.IsEmpty ? data.References : [],
            IsTransmittedTrace = data.Ports == 1 && options.Resonator is not (null or ResonatorSetup.Reflection),
        };
    }

    /// <summary>The table.</summary>
    public ModeTable Table { get; }

    /// <summary>Its error.</summary>
    public FitResult Result { get; }

    /// <summary>Its resonances.</summary>
    public FitReport Report { get; }

    /// <summary>Reads samples, and tells the job what the reader assumed.</summary>
    /// <param name="path">The file.</param>
    /// <param name="reading">How to read it.</param>
    /// <param name="planned">The band of a loop, whose file may be missing or have only its header; or null.</param>
    /// <param name="job">The job.</param>
    public static Spectrum Read(string path, TableOptions reading, TypedRange? planned, Job job)
    {
        if (planned is not { From: not null, To: not null } || HasSamples(path))
            return job.Report(Spectrum.Read(path, reading));
        string? unit = planned.Unit is { } typed ? FrequencyUnit.ForPoles(typed) : null;
        return new Spectrum(default, default, Ports: 1) { Unit = unit };
    }

    /// <summary>Where to solve next, on the job's axis; nowhere once the fit is confirmed.</summary>
    public static double[] Next(Spectrum data, int count, SpectrumFitOptions options, Job job)
    {
        DataFitOptions settings = Settings(data, options, job);
        double[] wanted = BandFit.NextFrequencies(
            data.Frequencies.Span, data.S.Span, data.Ports, count, settings.Band, settings.Interpolation);
        if (wanted.Length > 0)
        {
            job.Note(
                Remark.Accuracy,
                $"After {data.Frequencies.Length} sample(s) the fit is not confirmed; "
                + $"solve at these, add them, and ask again.");
        }

        return job.Axis is { } axis ? Array.ConvertAll(wanted, axis.Position) : wanted;
    }

    private static bool HasSamples(string path)
    {
        bool exists = Path.Exists(PhysicalPath.ToOpen(path));
        if (!exists || Spectrum.IsNumPy(path))
            return exists;
        using var lines = LineReader.Open(path, sample: 0);
        while (lines.Next() is { } line)
        {
            if (line.TrimStart(' ', '\t', '"', '+', '-', '.') is [>= '0' and <= '9', ..])
                return true;
        }

        return false;
    }

    private static DataFitOptions Settings(Spectrum data, SpectrumFitOptions options, Job job)
    {
        IEnumerable<double> sampled = data.Frequencies.ToArray().DefaultIfEmpty();
        job.Axis = data.Axis;
        FrequencyBand band = options.Range.In(data.Unit, job).Band(new FrequencyBand(sampled.Min(), sampled.Max()));
        if (!(band.From < band.To))
            throw new ArgumentException($"A single frequency is no band; give {options.Range.Names}.");
        if (options is { Resonator: not null, Method: FitMethod.Interpolation })
            throw new ArgumentException("--resonator is for least squares, and not for interpolation.");

        var usual = new FitOptions();
        var settings = new DataFitOptions
        {
            Method = options.Resonator is null ? options.Method : FitMethod.LeastSquares,
            Band = band,
            Interpolation = usual with
            {
                Accuracy = options.Accuracy ?? usual.Accuracy,
                MaxSolves = options.MaxSolves ?? usual.MaxSolves,
                Cutoffs = options.Cutoffs.Select(cutoff => job.Frequency(cutoff, data.Unit)!.Value).ToArray(),
            },
            LeastSquares = options.LeastSquares,
            ForCircuit = options.ForCircuit ?? (data.References.Count > 0 && options.Accuracy is null),
        };
        return settings.WithImpliedMethod();
    }
}
