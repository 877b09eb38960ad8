namespace QnmFast.Cli;

/// <summary>Reads a structure with the parameters that the command line sets.</summary>
internal sealed class SetOption(Subcommand command)
{
    private readonly Option<string[]> settings = command.Declare<string[]>(
        "--set",
        "NAME=VALUE",
        "For a structure: set one of its parameters, or a path such as angle or layers[0].thickness");

    public Structure Read(ParseResult parsed, string path) =>
        StructureFile.Set(StructureFile.Read(path), parsed.GetValue(settings) ?? []);

    public void Refuse(ParseResult parsed, string path)
    {
        if (parsed.GetValue(settings) is [_, ..])
            throw new UsageException($"--set is for a structure's parameters, and {path} is no structure.");
    }
}
