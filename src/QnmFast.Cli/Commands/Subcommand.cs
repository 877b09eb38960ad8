namespace QnmFast.Cli;

/// <summary>A command, with the example that its help ends on.</summary>
internal abstract class Subcommand(string name, string description, string example) : Command(name, description)
{
    private ScaleOptions? scale;
    private SetOption? parameters;
    private Option<long?>? threads;
    private Option<bool>? strict;

    public string Example => example;

    /// <summary>Declared on first use, since both a command's input and its output may need it.</summary>
    public ScaleOptions Scale => scale ??= new ScaleOptions(this);

    public SetOption Parameters => parameters ??= new SetOption(this);

    public abstract void Run(ParseResult parsed, Terminal terminal);

    /// <summary>An output never replaces an input or another output, by whatever path it is named.</summary>
    public static void KeepApart(IEnumerable<string> inputs, params string[] outputs)
    {
        foreach ((int index, string output) in outputs.Index())
        {
            if (inputs.FirstOrDefault(input => FileIdentity.Same(input, output)) is { } replaced)
                throw new UsageException(
                    $"{output} is an input{(replaced == output ? "" : $", {replaced}")}; write the result to "
                    + "another file.");
            if (outputs.Take(index).FirstOrDefault(other => FileIdentity.Same(other, output)) is { } twin)
                throw new UsageException($"The outputs {twin} and {output} name the same file.");
        }
    }

    public void ProtectInputs(ParseResult parsed)
    {
        IEnumerable<string> arguments =
            Arguments.Select(argument => parsed.GetRequiredValue((Argument<string>)argument));
        Protect(parsed, arguments.SelectMany(PalaceFolder.FilesOf).Concat(Paths(parsed, "--fit-delays", "--samples")));
    }

    /// <summary>Refuses outputs that would replace any of these files.</summary>
    public void Protect(ParseResult parsed, IEnumerable<string> inputs) =>
        KeepApart(inputs, [.. Paths(parsed, "--output", "--plot", "--report")]);

    public Option<T> Declare<T>(string name, string valueName, string description, bool required = false)
    {
        var option = new Option<T>(name) { Description = description, HelpName = valueName, Required = required };
        Add(option);
        return option;
    }

    public Option<bool> DeclareFlag(string name, string description) => Declare<bool>(name, "", description);

    public Option<string> DeclareChoice(string name, string description, params string[] choices) =>
        Declare<string>(name, string.Join('|', choices), description).AcceptOnlyFromAmong(choices);

    public Option<double?> DeclareNumber(string name, string valueName, string description, bool required = false)
    {
        Option<double?> option = Declare<double?>(name, valueName, description, required);
        option.CustomParser = result =>
        {
            if (!NumberText.TryParseReal(result.Tokens[0].Value, out double value))
                result.AddError($"{name} takes a finite number, not {TextFile.Quote(result.Tokens[0].Value)}.");
            return value;
        };
        return option;
    }

    /// <summary>A frequency, which may be typed with a unit of frequency, length or energy.</summary>
    public Option<SpectralValue?> DeclareSpectral(
        string name,
        string valueName,
        string description,
        bool required = false)
    {
        Option<SpectralValue?> option = Declare<SpectralValue?>(name, valueName, description, required);
        option.CustomParser = result =>
        {
            if (!SpectralValue.TryParse(result.Tokens[0].Value, out SpectralValue value))
                result.AddError(
                    $"{name} takes {SpectralValue.Examples}, not {TextFile.Quote(result.Tokens[0].Value)}.");
            return value;
        };
        return option;
    }

    /// <summary>A whole number, which may be written as 1e6.</summary>
    public Option<long?> DeclareCount(string name, string description, long most, bool required = false)
    {
        Option<long?> option = Declare<long?>(name, "N", description, required);
        option.CustomParser = result =>
        {
            if (!NumberText.TryParseReal(result.Tokens[0].Value, out double value)
                || !double.IsInteger(value)
                || value < 1
                || value > most)
                result.AddError(
                    $"{name} takes a whole number from 1 to {most}, not {TextFile.Quote(result.Tokens[0].Value)}.");
            return (long)value;
        };
        return option;
    }

    /// <summary>Declares --threads, once however many parts of the command ask for it.</summary>
    public void DeclareThreads() =>
        threads ??= DeclareCount("--threads", "The most threads to use (default: every core)", most: 4096);

    /// <summary>Declared after the command's own options, so that its help lists it last.</summary>
    public void DeclareStrict() =>
        strict = DeclareFlag("--strict", "Exit with the status 1 after any warning; the results are still written");

    public bool IsStrict(ParseResult parsed) => parsed.GetValue(strict!);

    public RunOptions Threads(ParseResult parsed) =>
        threads is not null && parsed.GetValue(threads) is { } most ? new() { Threads = (int)most } : new();

    public Option<string> DeclareOutput(string description)
    {
        Option<string> option = Declare<string>("--output", "FILE", description);
        option.Aliases.Add("-o");
        return option;
    }

    public Argument<string> DeclareFile(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        Add(argument);
        return argument;
    }

    private IEnumerable<string> Paths(ParseResult parsed, params string[] names) =>
        Options.Where(option => names.Contains(option.Name))
            .Select(option => parsed.GetValue((Option<string>)option))
            .OfType<string>();
}
