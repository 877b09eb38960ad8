namespace QnmFast.IO;

/// <summary>
/// One piece of a user's work on files: its threads, its scale, the files that it will write, and all that it has to
/// say. A front end derives from it to show notes and progress as they come. It serves one thread.
/// </summary>
public class Job
{
    internal const string ScaleAdvice =
        "Give the scale: --unit-length, such as 15mm, for frequencies in c/length; or --unit-frequency, such as 20GHz.";

    private readonly List<Diagnostic> diagnostics = [];

    /// <summary>Threads, cancellation and progress; every core by default.</summary>
    public RunOptions Run { get; set; } = new();

    /// <summary>
    /// For an input that is not in hertz, its frequency of 1: such as 20GHz, or the length a of frequencies in c/a.
    /// </summary>
    public SpectralValue? Scale { get; set; }

    /// <summary>The files that will be written. None of them may be an input.</summary>
    public IReadOnlyList<string> Outputs { get; set; } = [];

    /// <summary>The axis that the user typed, or else that of the input; null for bare frequencies.</summary>
    public SpectralAxis? Axis { get; internal set; }

    /// <summary>The notes and warnings so far, with their frequencies on that axis.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => diagnostics.AsReadOnly();

    /// <summary>Adds a result's <c>Notes</c> or <c>Warnings</c>.</summary>
    public void Report(IReadOnlyList<string> lines) => Report(Diagnostic.Of(lines));

    /// <summary>Refuses outputs that would replace an input or each other, by whatever path they are named.</summary>
    /// <exception cref="ArgumentException">One would.</exception>
    public void Protect(IEnumerable<string> inputs)
    {
        string[] files = [.. inputs.SelectMany(PalaceFolder.FilesOf)];
        foreach ((int index, string output) in Outputs.Index())
        {
            if (files.FirstOrDefault(input => FileIdentity.Same(input, output)) is { } replaced)
            {
                string alias = replaced == output ? "" : $", {replaced}";
                throw new ArgumentException($"{output} is an input{alias}; write the result to another file.");
            }

            if (Outputs.Take(index).FirstOrDefault(other => FileIdentity.Same(other, output)) is { } twin)
                throw new ArgumentException($"The outputs {twin} and {output} name the same file.");
        }
    }

    internal void Report(params IEnumerable<Diagnostic> said)
    {
        foreach (Diagnostic each in said)
        {
            diagnostics.Add(each.In(Axis));
            OnReport(diagnostics[^1]);
        }
    }

    /// <summary>Says what the reader assumed and doubted, and hands the data on.</summary>
    internal Spectrum Report(Spectrum spectrum)
    {
        Report(Diagnostic.Join(spectrum.Notes, spectrum.Warnings));
        return spectrum;
    }

    internal void Note(Remark remark, Phrase phrase) => Report(new Diagnostic(remark, phrase));

    internal void Warn(Doubt doubt, Phrase phrase) => Report(new Diagnostic(doubt, phrase));

    /// <summary>Null if nothing says. The scale overrules any unit but hertz, since that may be only a label.</summary>
    internal double? HertzPerUnit(string? unit) => Scale switch
    {
        null => FrequencyUnit.InHertz(unit),
        { Number: > 0, Unit: not null } scale when !FrequencyUnit.IsHertz(unit) => scale.Frequency(hertzPerUnit: 1),
        _ => throw new ArgumentException(
            "Give only one of --unit-length and --unit-frequency, with a positive number and its unit, "
            + "and only for frequencies that are not already in hertz."),
    };

    /// <summary>A typed value as a frequency in a given unit.</summary>
    internal double? Frequency(SpectralValue? value, string? unit) =>
        value?.Frequency(value?.Unit is null ? null : HertzPerUnit(unit));

    /// <summary>A typed value as a width in a given unit, near a frequency.</summary>
    internal double? Width(SpectralValue? value, string? unit, double near) =>
        value?.Width(value?.Unit is null ? null : HertzPerUnit(unit), near);

    /// <summary>Runs a stage that may take long, such as "Solving". A front end may show its progress.</summary>
    protected internal virtual T Stage<T>(string name, Func<RunOptions, T> work) => work(Run);

    /// <summary>Receives each note and warning as it arises.</summary>
    protected virtual void OnReport(Diagnostic diagnostic)
    {
    }
}
