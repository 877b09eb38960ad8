using System.Text;

namespace QnmFast.IO;

/// <summary>One file's resonances, or why it has none to give.</summary>
public sealed class FileResonances
{
    internal FileResonances(string path) => Path = path;

    /// <summary>The file.</summary>
    public string Path { get; }

    /// <summary>Its resonances; null if it failed.</summary>
    public ResonanceList? List { get; internal init; }

    /// <summary>The unit of their frequencies.</summary>
    public string? Unit { get; internal init; }

    /// <summary>The axis that the file was written on.</summary>
    public SpectralAxis? Axis { get; internal init; }

    internal Exception? Failure { get; init; }

    internal IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];
}

/// <summary>The resonances of many files, found on all cores, as one table.</summary>
public sealed class ResonanceTable
{
    private const string Header = "file,frequency,frequency_error,q_loaded,q_loaded_error,q_internal,q_internal_error,"
        + "q_coupling,q_coupling_error,misfit,note";

    /// <summary>Reads and fits each file. One that fails is a warning, unless it is the only one.</summary>
    public ResonanceTable(IReadOnlyList<string> paths, SpectrumResonanceOptions options, Job job)
    {
        ArgumentNullException.ThrowIfNull(paths);
        var files = new FileResonances[paths.Count];
        Files = job.Stage("Fitting", run =>
        {
            int threads = Math.Max(1, run.Threads / Math.Max(1, files.Length));
            Job Own() => new() { Run = run with { Threads = threads, Progress = null }, Scale = job.Scale };
            run.ForBlocks(files.Length, 1, (i, _) => files[i] = Of(paths[i], options, Own()));
            return files;
        });
        if (files is [{ Failure: { } only }])
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(only);
        Report(job);
    }

    /// <summary>The files, in the order given.</summary>
    public IReadOnlyList<FileResonances> Files { get; }

    /// <summary>Writes CSV: a row for each line, and one with its reason for each file that has none.</summary>
    public void Write(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        stream.Write(Encoding.UTF8.GetBytes(string.Join('\n', Files.SelectMany(Rows).Prepend(Header)) + '\n'));
    }

    private static FileResonances Of(string path, SpectrumResonanceOptions options, Job job)
    {
        try
        {
            if (Device.NamesStructure(path))
                throw new InputException(path, 0, "this is no spectrum. For a geometry's resonances, use modes.");
            Spectrum data = job.Report(Spectrum.Read(path, options.Reading));
            ResonanceList list = data.Resonances(options, job);
            return new(path) { List = list, Unit = data.Unit, Axis = job.Axis, Diagnostics = job.Diagnostics };
        }
        catch (Exception error) when (error is InputException or ArgumentException or NumericalException or IOException)
        {
            return new(path) { Failure = error };
        }
    }

    private static string Cell(string text) =>
        text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

    private static string Reason(Exception? failure) =>
        failure is null ? "no resonance" : UserText.OneLine(failure.ForUser().ToString());

    private static IEnumerable<string> Rows(FileResonances file)
    {
        if (file.List is not { Resonances.Count: > 0 } list)
            return [$"{Cell(file.Path)},,,,,,,,,,{Cell(Reason(file.Failure))}"];
        bool isCountInDoubt = file.Diagnostics.Any(each => each.Doubt == Doubt.CountInDoubt);
        string Row(Resonance line)
        {
            QualityFactors q = line.Split(list.Setup);
            double[] values =
            [
                line.Frequency, line.FrequencyError, line.LoadedQ, line.LoadedQError,
                q.Internal, q.InternalError, q.Coupling, q.CouplingError, line.Misfit,
            ];
            string?[] notes =
            [
                file.Axis is { } axis ? Invariant($"at {axis.Position(line.Frequency):g10} {axis.Unit}") : null,
                q.Alternative is { } other
                    ? Invariant($"or q_internal {other.Internal:g6} and q_coupling {other.Coupling:g6}")
                    : null,
                list.IsDistorted(line) ? "distorted" : null,
                line.Overlaps ? "overlaps" : null,
                isCountInDoubt ? "count in doubt" : null,
                list.Setup is null && line.IsSetupInDoubt ? "kind in doubt" : null,
            ];
            string numbers = string.Join(',', values.Select(x => double.IsInfinity(x) ? "inf" : NumberText.Format(x)));
            return $"{Cell(file.Path)},{numbers},{Cell(string.Join("; ", notes.OfType<string>()))}";
        }

        return list.Resonances.Select(Row);
    }

    /// <summary>Every warning, with its file. The notes of many files are alike, so only the first's go on.</summary>
    private void Report(Job job)
    {
        FileResonances? first = Files.FirstOrDefault(file => file.List is not null);
        foreach (FileResonances file in Files)
        {
            job.Axis = file.Axis;
            if (file.Failure is { } failure)
                job.Warn(Doubt.FileFailed, $"{file.Path} failed: {Reason(failure)}");
            foreach (Diagnostic each in file.Diagnostics.Where(each => file == first || each.Doubt is not null))
                job.Report(Files.Count > 1 && each.Doubt is { } why ? new(why, $"{file.Path}: {each.Message}") : each);
        }

        if (first?.List is not { Resonances: [var line, ..] } list)
            return;
        QualityFactors split = line.Split(list.Setup);
        string choice = list.Setup is null ? " --resonator states another setup." : "";
        string unit = first.Unit ?? "the data's unit";
        job.Note(Remark.Assumed, $"Frequencies are in {unit}. The loss is shared out {split.Assumption}.{choice}");
        if (split.Alternative is { } other)
        {
            job.Note(
                Remark.Assumed,
                $"Powers cannot tell weak coupling from strong. The columns take it as weak. If it is strong, "
                + $"the first line has an internal Q of {other.Internal:g5} and a coupling Q of {other.Coupling:g5}.");
        }
    }
}
