using System.Runtime.InteropServices;

namespace QnmFast.Cli;

internal sealed class InfoCommand() : Subcommand("info", "Show the vector width and the LAPACK in use.", "")
{
    public static string Version => typeof(ModeSet).Assembly.GetName().Version!.ToString(3);

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string runtime = $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}";
        terminal.Print($"""
            qnmfast  {Version}
            runtime  {runtime}, {Environment.ProcessorCount} cores
            vectors  {(int)Hardware.Width} bits, {Hardware.InstructionSet}
            lapack   {Lapack.Name}: {Lapack.Description}
            """);
    }
}
