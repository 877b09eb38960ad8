using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;

namespace QnmFast.Cli;

/// <summary>Data goes to one stream; notes, warnings and progress go to the other.</summary>
internal sealed class Terminal(
    Stream data,
    TextWriter messages,
    bool showsProgress = false,
    bool dataIsOnScreen = false)
{
    public Stream Data => data;

    /// <summary>The codes of the warnings so far.</summary>
    public SortedSet<string> WarningCodes { get; } = new(StringComparer.Ordinal);

    /// <summary>The threads that the command may use.</summary>
    public RunOptions Run { get; set; } = new();

    public static Terminal OfProcess() =>
        new(
            new NamedOutput(OpenStandardOutput(), "Standard output"),
            Console.Error,
            showsProgress: !Console.IsErrorRedirected,
            dataIsOnScreen: !Console.IsOutputRedirected);

    public void Print(string text) => data.Write(Encoding.UTF8.GetBytes(text + "\n"));

    public void Note(params IEnumerable<string> notes) => Say("note", notes);

    /// <summary>Says a result's warnings, each with its code.</summary>
    public void Warn(IReadOnlyList<string> warnings) => Warn(Diagnostic.Of(warnings));

    public void Warn(Doubt doubt, Phrase phrase) => Warn([new Diagnostic(doubt, phrase)]);

    public void Warn(IEnumerable<Diagnostic> warnings)
    {
        foreach (Diagnostic warning in warnings)
        {
            Say("warning", [warning.ToString()]);
            WarningCodes.Add(warning.Code);
        }
    }

    /// <summary>Says what the reader assumed and doubted, and hands the data on.</summary>
    public Spectrum Report(Spectrum spectrum)
    {
        Note(spectrum.Notes);
        Warn(spectrum.Warnings);
        return spectrum;
    }

    public void Error(string message) => Say("error", [message]);

    /// <summary>Writes to a file, all or nothing, or to standard output if there is no path.</summary>
    public void Write(string? path, Action<Stream> write)
    {
        if (path is null)
            write(data);
        else
            AtomicFile.Write(path, write);
    }

    public void WriteCsv(string? path, string header, IEnumerable<string> rows) =>
        Write(path, stream =>
            stream.Write(Encoding.UTF8.GetBytes(string.Concat(rows.Prepend(header).Select(line => line + "\n")))));

    public void WriteJson(string? path, JsonNode json) => Write(path, stream =>
    {
        using (var writer = new Utf8JsonWriter(stream,
            new() { Indented = true, Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) }))
            json.WriteTo(writer);
        stream.Write("\n"u8);
    });

    public void WriteTable(ModeTable table, string? path)
    {
        if (Path.GetExtension(path)?.ToUpperInvariant() is not (null or "" or ".CSV" or ".TXT"))
            throw new UsageException($"{path}: a mode table is written as .csv.");
        Write(path, table.Write);
    }

    /// <summary>
    /// Runs work that reports its fraction done, under a progress bar if someone is watching, and with a line now and
    /// then if not. Neither is shown where it would mix with data.
    /// </summary>
    public void WithProgress(string task, bool writesData, Action<IProgress<double>?> work)
    {
        if (writesData && dataIsOnScreen)
            work(null);
        else if (showsProgress)
            UnderBar(task, work);
        else
            work(new LoggedProgress(task, messages));
    }

    /// <summary>Gives the result of work that runs on the command's threads, and shows its progress.</summary>
    public T WithProgress<T>(string task, Func<RunOptions, T> work)
    {
        T result = default!;
        WithProgress(task, writesData: false, progress => result = work(Run with { Progress = progress }));
        return result;
    }

    /// <summary>A method of its own, so that a run with no bar does not load the library for it.</summary>
    private void UnderBar(string task, Action<IProgress<double>?> work)
    {
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(messages),
            Interactive = InteractionSupport.Yes,
        };
        AnsiConsole.Create(settings).Progress().AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn())
            .Start(context => work(context.AddTask(task, maxValue: 1)));
    }

    /// <summary>
    /// The console's own stream hides a closed pipe, which would leave a long sweep running for no reader.
    /// </summary>
    private static Stream OpenStandardOutput()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return pipe.CanSeek ? Console.OpenStandardOutput() : pipe;
    }

    private void Say(string kind, IEnumerable<string> lines)
    {
        foreach (string line in lines)
            messages.WriteLine($"{kind}: {TextFile.OneLine(line)}");
    }
}
