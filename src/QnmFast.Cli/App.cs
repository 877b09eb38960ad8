using System.CommandLine.Help;

namespace QnmFast.Cli;

/// <summary>Parses a command line, runs it, and turns every failure into one line and an exit code.</summary>
internal static class App
{
    public const int Success = 0, Failure = 1, BadInput = 2, Interrupted = 130;

    /// <summary>EPIPE, and its Windows counterparts: the reader has all that it wants, as in <c>| head</c>.</summary>
    private static readonly int[] ClosedPipe = [32, unchecked((int)0x8007006D), unchecked((int)0x800700E8)];

    /// <summary>A run builds only the command that it names, which starts sooner.</summary>
    private static readonly string[] Names =
    [
        "sweep", "tune", "check", "compare", "zeros", "background", "broad-mode", "couple", "impulse", "state-space",
        "spice", "modes", "fit", "simulate", "filter", "design", "study", "convert", "info",
        "map", "track", "family", "fields", "resonances", "coupling-matrix",
    ];

    public static Subcommand[] Commands() => Array.ConvertAll(Names, Create);

    /// <summary>The command that the arguments start with, or null.</summary>
    public static string? CommandIn(string[] arguments) =>
        arguments.Length > 0 && Array.IndexOf(Names, arguments[0]) >= 0 ? arguments[0] : null;

    public static int Run(string[] arguments, Terminal terminal)
    {
        System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
        var root = new Command(
            "qnmfast",
            "Turns a device's resonances into its scattering matrix, unitary and reciprocal.")
        {
            new HelpOption(),
        };
        Array.ForEach(CommandIn(arguments) is { } name ? [Create(name)] : Commands(), root.Add);
        var version = new Option<bool>("--version") { Description = "Show the version" };
        root.Add(version);
        root.SetAction(_ => { });
        try
        {
            ParseResult parsed =
                root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new() { ResponseFileTokenReplacer = null });
            var command = parsed.CommandResult.Command as Subcommand;
            if (parsed.Action is HelpAction)
                terminal.Print(command is null ? Help.OfTool(root) : Help.Of(command));
            else if (parsed.Errors.Count > 0)
                throw Misuse(parsed.Errors[0].Message, command);
            else if (command is null)
                terminal.Print(InfoCommand.Version);
            else
                Execute(command, parsed, terminal);
            return terminal.WasInterrupted ? Interrupted : Success;
        }
        catch (IOException error) when (ClosedPipe.Contains(error.HResult))
        {
            return Success;
        }
        catch (OperationCanceledException) when (terminal.WasInterrupted)
        {
            return Interrupted;
        }
        catch (Exception caught)
        {
            Exception error = caught is AggregateException several ? several.Flatten().InnerExceptions[0] : caught;
            terminal.Error(error is TypeInitializationException ? error.GetBaseException() : error);
            bool isSetting = error.Message.StartsWith("QNMFAST_", StringComparison.Ordinal);
            return isSetting || error is InputException or UsageException or ArgumentException ? BadInput : Failure;
        }
    }

    private static Subcommand Create(string name)
    {
        Subcommand command = Construct(name);
        command.DeclareStrict();
        return command;
    }

    private static Subcommand Construct(string name) => name switch
    {
        "sweep" => new SweepCommand(),
        "tune" => new TuneCommand(),
        "check" => new CheckCommand(),
        "compare" => new CompareCommand(),
        "zeros" => new ZerosCommand(),
        "background" => new BackgroundCommand(),
        "broad-mode" => new BroadModeCommand(),
        "couple" => new CoupleCommand(),
        "impulse" => new ImpulseCommand(),
        "state-space" => new StateSpaceCommand(),
        "spice" => new SpiceCommand(),
        "modes" => new ModesCommand(),
        "fit" => new FitCommand(),
        "simulate" => new SimulateCommand(),
        "fields" => new FieldsCommand(),
        "resonances" => new ResonancesCommand(),
        "coupling-matrix" => new CouplingMatrixCommand(),
        "filter" => new FilterCommand(),
        "design" => new DesignCommand(),
        "study" => new StudyCommand(),
        "map" => new MapCommand(),
        "track" => new TrackCommand(),
        "family" => new FamilyCommand(),
        "convert" => new ConvertCommand(),
        _ => new InfoCommand(),
    };

    private static UsageException Misuse(string cause, Subcommand? command)
    {
        string help = command is null ? "qnmfast --help" : $"qnmfast {command.Name} --help";
        return new UsageException($"{cause.ReplaceLineEndings(" ")} See '{help}'.");
    }

    private static void Execute(Subcommand command, ParseResult parsed, Terminal terminal)
    {
        command.Prepare(parsed, terminal);
        command.Run(parsed, terminal);
        IEnumerable<Diagnostic> warnings = terminal.Diagnostics.Where(each => each.Severity == Severity.Warning);
        if (command.IsStrict(parsed) && warnings.Any())
        {
            string codes = string.Join(", ", warnings.Select(each => each.Code).Distinct().Order());
            throw new NumericalException($"--strict allows no warning: {codes}.");
        }
    }
}

/// <summary>Options that contradict each other or the input.</summary>
internal sealed class UsageException(string message) : Exception(message);
