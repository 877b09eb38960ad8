using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;

namespace QnmFast.Cli;

/// <summary>Data goes to one stream; notes, warnings and progress go to the other.</summary>
internal sealed class Terminal(
    Stream data,
    TextWriter messages,
    bool showsProgress = false,
    bool dataIsOnScreen = false) : Job
{
    /// <summary>A wrapper may pass on a signal that its group got too. Within these milliseconds it is one.</summary>
    private const int OneInterrupt = 1000;

    private long? interruptedAt;

    public Stream Data => data;

    /// <summary>Whether the next stage writes to standard output.</summary>
    public bool IsWritingData { get; set; }

    public bool WasInterrupted => interruptedAt is not null;

    public static Terminal OfProcess() => new(
        AtomicFile.Named(OpenStandardOutput(), "Standard output"),
        Console.Error,
        showsProgress: !Console.IsErrorRedirected,
        dataIsOnScreen: !Console.IsOutputRedirected);

    /// <summary>Writes a text and a line break, to a file or else to standard output.</summary>
    public void Print(string text, string? path = null) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text + "\n")));

    /// <summary>Runs work that a first Ctrl-C ends early, with what it has. A second one ends the process.</summary>
    public T UntilInterrupted<T>(Func<T> work)
    {
        using var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            interruptedAt ??= Environment.TickCount64;
            signal.Cancel = Environment.TickCount64 - interruptedAt < OneInterrupt;
            stop.Cancel();
        });
        RunOptions before = Run;
        Run = before with { Cancellation = stop.Token };
        T result = work();
        Run = before;
        return result;
    }

    /// <summary>Advice on the command line itself.</summary>
    public void Note(string note) => Say("note", note);

    public void Error(Exception error) => OnReport(Diagnostic.OfError(error).In(Axis));

    /// <summary>Writes to a file, all or nothing, or to standard output if there is no path.</summary>
    public void Write(string? path, Action<Stream> write)
    {
        if (path is null)
            write(data);
        else
            AtomicFile.Write(path, write);
    }

    public void WriteCsv(string? path, string header, IEnumerable<string> rows) =>
        Print(string.Join('\n', rows.Prepend(header)), path);

    public void WriteTable(ModeTable table, string? path)
    {
        if (path is null)
            table.Write(data);
        else
            table.Save(path);
    }

    /// <summary>Only a warning shows its code, which is what a user looks up.</summary>
    protected override void OnReport(Diagnostic diagnostic) => Say(
        $"{diagnostic.Severity}".ToLowerInvariant(),
        diagnostic.Severity == Severity.Warning ? diagnostic.ToString() : diagnostic.Message);

    /// <summary>
    /// Under a progress bar if someone is watching, and with a line now and then if not. Neither is shown where it
    /// would mix with data.
    /// </summary>
    protected override T Stage<T>(string name, Func<RunOptions, T> work)
    {
        T result = default!;
        void Work(IProgress<double>? progress) => result = work(Run with { Progress = progress });
        if (IsWritingData && dataIsOnScreen)
            Work(null);
        else if (showsProgress)
            UnderBar(name, Work);
        else
            Work(new LoggedProgress(name, messages));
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

    private void Say(string kind, string line) => messages.WriteLine($"{kind}: {UserText.OneLine(line)}");
}
