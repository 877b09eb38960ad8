namespace QnmFast.IO;

/// <summary>The two ways from a file to a family: by solving a structure, or from another solver's samples.</summary>
public static class FamilyBuilding
{
    /// <summary>The family of a structure, or of samples in a map's layout.</summary>
    /// <param name="device">The structure or the samples.</param>
    /// <param name="vary">Ranges such as <c>angle=0:20</c>.</param>
    /// <param name="maxSolves">The limit on solves.</param>
    /// <param name="cutoffs">For samples: frequencies at which a further wave starts to carry power.</param>
    public static FamilyFile BuildFamily(
        this Device device, IReadOnlyList<string> vary, int? maxSolves, IReadOnlyList<SpectralValue> cutoffs)
    {
        if (device.IsStructure)
        {
            if (device.SavedFamily is not null || cutoffs.Count > 0)
                throw new ArgumentException("A family is built from a structure, or from samples and their --cutoffs.");
            return new DeviceFamily(device, vary, needsSteps: false, maxSolves).File;
        }

        var given = new Given(device, vary, maxSolves, cutoffs, mayBeEmpty: false);
        Family family = device.Job.Stage(
            "Fitting", run => Family.FromSamples(given.Samples, given.Band, given.Ranges, given.Options, run));
        device.Job.Report(Diagnostic.Join(family.Notes, family.Warnings));
        return new FamilyFile(family) { Unit = given.Unit };
    }

    /// <summary>
    /// The rows to solve next: each parameter's value, and then the frequency on the job's axis. There are none once
    /// the samples give a family. The file need not exist yet.
    /// </summary>
    public static IReadOnlyList<double[]> NextRows(
        this Device device, int count, IReadOnlyList<string> vary, int? maxSolves, IReadOnlyList<SpectralValue> cutoffs)
    {
        if (device.IsStructure)
            throw new ArgumentException("--next is for another solver's samples; a structure is solved here.");
        Job job = device.Job;
        var given = new Given(device, vary, maxSolves, cutoffs, mayBeEmpty: true);
        double[] points = job.Stage(
            "Fitting", run => Family.NextPoints(given.Samples, count, given.Band, given.Ranges, given.Options, run));
        if (points.Length > 0)
        {
            job.Note(
                Remark.Accuracy,
                $"After {given.Samples.Count} sample(s) the family is not confirmed; "
                + $"solve at these, add them, and ask again.");
        }

        double[] OnAxis(double[] point) => [.. point[..^1], job.Axis?.Position(point[^1]) ?? point[^1]];
        return [.. points.Chunk(vary.Count + 1).Select(OnAxis)];
    }

    /// <summary>Samples from a file, with the box and the options that they are fitted with.</summary>
    private sealed class Given
    {
        public Given(
            Device device,
            IReadOnlyList<string> vary,
            int? maxSolves,
            IReadOnlyList<SpectralValue> cutoffs,
            bool mayBeEmpty)
        {
            (DeviceOptions options, Job job) = (device.Options, device.Job);
            device.RefuseStructureOptions(usesRange: true);
            if (vary.Count == 0)
                throw new ArgumentException("Give a parameter and its range with --vary.");
            var text = new ParameterText(_ => false, metres: null);
            Ranges = [.. vary.Select(each => text.Range(each, needsSteps: false).Range)];
            TableOptions reading = options.Reading with { Varied = [.. Ranges.Select(range => range.Name)] };
            Spectrum data = SpectrumFit.Read(device.FilePath, reading, mayBeEmpty ? options.Range : null, job);
            int count = data.Frequencies.Length, width = Ranges.Length;
            if (data.Varied.Length != count * width || data.IsPartial)
                throw new InputException(device.FilePath, 0, "a family needs a CSV with all of S and its phase.");
            Unit = data.Unit;
            Samples = new FamilySamples(width, data.Ports);
            double[] f = [.. data.Frequencies.Span];
            Samples.Add([.. data.Varied.Chunk(width).SelectMany((p, i) => p.Append(f[i]))], data.S.Span);

            job.Axis = data.Axis;
            Band = options.Range.In(Unit, job).Band(new(f.DefaultIfEmpty().Min(), f.DefaultIfEmpty().Max()));
            var usual = new FamilyOptions();
            IEnumerable<double> edges = cutoffs.Select(cutoff => job.Frequency(cutoff, Unit)!.Value);
            Options = new FamilyOptions
            {
                Accuracy = options.Accuracy ?? usual.Accuracy,
                MaxSolves = maxSolves ?? usual.MaxSolves,
                Cutoffs = [.. edges.Select(edge => (Func<double[], double>)(_ => edge))],
            };
        }

        public FamilySamples Samples { get; }

        public ParameterRange[] Ranges { get; }

        public FrequencyBand Band { get; }

        public FamilyOptions Options { get; }

        public string? Unit { get; }
    }
}
