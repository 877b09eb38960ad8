namespace QnmFast.Cli;

/// <summary>A command, with the example that its help ends on.</summary>
internal abstract class Subcommand(string name, string description, string example) : Command(name, description)
{
    private ScaleOptions? scale;
    private Option<long?>? threads;
    private Option<bool>? strict;

    public string Example => example;

    public abstract void Run(ParseResult parsed, Terminal terminal);

    /// <summary>Gives the job what every command shares: its threads, its scale, and its files.</summary>
    public void Prepare(ParseResult parsed, Job job)
    {
        job.Outputs = [.. Paths(parsed, "--output", "--plot", "--report")];
        var inputs = from argument in Arguments from word in parsed.GetResult(argument)!.Tokens select word.Value;
        job.Protect(inputs.Concat(Paths(parsed, "--fit-delays", "--samples", "--target")));
        job.Scale = scale?.Of(parsed);
        if (threads is not null && parsed.GetValue(threads) is { } most)
            job.Run = new RunOptions { Threads = (int)most };
    }

    /// <summary>Declares the scale, once however many parts of the command need it.</summary>
    public void DeclareScale() => scale ??= new ScaleOptions(this);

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
                result.AddError($"{name} takes a finite number, not {UserText.Quote(result.Tokens[0].Value)}.");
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
                    $"{name} takes {SpectralValue.Examples}, not {UserText.Quote(result.Tokens[0].Value)}.");
            return value;
        };
        return option;
    }

    /// <summary>A whole number, which may be written as 1e6.</summary>
    public Option<long?> DeclareCount(string name, string description, long most, bool required = false, long least = 1)
    {
        Option<long?> option = Declare<long?>(name, "N", description, required);
        option.CustomParser = result =>
        {
            string typed = result.Tokens[0].Value;
            if (!NumberText.TryParseReal(typed, out double value)
                || !double.IsInteger(value)
                || value < least
                || value > most)
                result.AddError(
                    $"{name} takes a whole number from {least} to {most}, not {UserText.Quote(typed)}.");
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
