using System.Text;

namespace QnmFast.Cli;

/// <summary>The help: commands by their task, and each command's usual options before the rest.</summary>
internal static class Help
{
    private const int Width = 110, Indent = 30;

    /// <summary>Every command, in the order of the help, with the options that most of its runs need.</summary>
    public static readonly (string Task, (string Name, string Usual)[] Commands)[] Tasks =
    [
        ("Get a spectrum", [
            ("sweep", "--from --to --points --output --plot --quantity"),
            ("simulate", "--from --to --points --output --plot"),
            ("fields", "--at --x --y --z --mode --output --plot"),
            ("compare", "--plot"),
            ("check", "--plot --from --to"),
        ]),
        ("Get modes", [
            ("modes", "--from --to --output"),
            ("fit", "--output --plot --from --to --next"),
            ("couple", "--output"),
            ("filter", "--family --order --center --bandwidth --ripple --attenuation --output"),
        ]),
        ("Read a measurement", [
            ("resonances", "--resonator --columns --output --plot"),
            ("coupling-matrix", "--order --center --bandwidth --target --output"),
        ]),
        ("Correct and examine modes", [
            ("tune", "--output --method --samples"),
            ("zeros", "--output --plot"),
            ("background", "--output"),
            ("broad-mode", ""),
        ]),
        ("Use a model in time or in a circuit", [
            ("impulse", "--to --points --output --plot"),
            ("state-space", "--output"),
            ("spice", "--name --output --unit-length"),
        ]),
        ("Sweep parameters", [
            ("map", "--vary --from --to --points --output --plot --quantity"),
            ("track", "--vary --from --to --output --plot"),
            ("family", "--vary --from --to --output --next"),
        ]),
        ("Design", [
            ("design", "--vary --output --plot --robust --max-solves"),
            ("study", "--output --merge"),
        ]),
        ("Other", [
            ("convert", "--output"),
            ("info", ""),
        ]),
    ];

    public static string OfTool(Command root)
    {
        var text = new StringBuilder();
        text.Append(root.Description).Append("\n\nUsage:\n  qnmfast COMMAND [options]\n  qnmfast COMMAND --help\n");
        Subcommand Named(string name) => root.Subcommands.OfType<Subcommand>().First(command => command.Name == name);
        foreach ((string task, (string Name, string Usual)[] commands) in Tasks)
            AddSection(
                text, task, commands.Select(each => (WithArguments(Named(each.Name)), Named(each.Name).Description)));
        AddSection(text, "Options", root.Options.Select(Row));
        return WithExample(text, Named("sweep"));
    }

    public static string Of(Subcommand command)
    {
        var text = new StringBuilder();
        text.Append(command.Description)
            .Append("\n\nUsage:\n  qnmfast ")
            .Append(WithArguments(command))
            .Append(" [options]\n");
        AddSection(text, "Arguments", command.Arguments.Select(argument => (argument.Name, argument.Description)));

        string names = Tasks.SelectMany(task => task.Commands).First(each => each.Name == command.Name).Usual;
        Option[] usual =
        [
            .. names.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(name => command.Options.First(option => option.Name == name))
                .Union(command.Options.Where(option => option.Required)),
        ];
        AddSection(text, "Usual options", usual.Select(Row));
        AddSection(text, usual.Length > 0 ? "More options" : "Options", command.Options.Except(usual).Select(Row));
        return WithExample(text, command);
    }

    private static string WithArguments(Command command) =>
        string.Join(' ', [command.Name, .. command.Arguments.Select(argument => argument.Name)]);

    private static string WithExample(StringBuilder text, Subcommand command) =>
        $"{text}\nExample:\n  qnmfast {command.Name} {command.Example}".TrimEnd();

    private static (string Label, string? Meaning) Row(Option option)
    {
        string names = string.Join(", ", [.. option.Aliases.Where(alias => alias is "-o" or "-h"), option.Name]);
        return ($"{names} {option.HelpName}".TrimEnd(), option.Description + (option.Required ? " (required)" : ""));
    }

    private static void AddSection(StringBuilder text, string title, IEnumerable<(string Label, string? Meaning)> rows)
    {
        if (rows.Any())
            text.Append('\n').Append(title).Append(":\n");
        foreach ((string label, string? meaning) in rows)
        {
            // A long label gets a line of its own.
            string line = $"  {label} ";
            foreach (string word in (meaning ?? "").Split(' '))
            {
                bool isLabel = line == $"  {label} ";
                if (isLabel ? line.Length > Indent : line.Length + 1 + word.Length > Width)
                {
                    text.Append(line.TrimEnd()).Append('\n');
                    line = "";
                }

                line = $"{line.PadRight(Indent)} {word}";
            }

            text.Append(line).Append('\n');
        }
    }
}
