namespace QnmFast.Cli;

/// <summary>The options for reading measured data.</summary>
internal sealed class TraceInput(Subcommand command)
{
    private readonly Option<string> columns = command.Declare<string>(
        "--columns",
        "NAME,…",
        "A lone trace's columns: frequency or wavelength, re, im, db, magnitude, power, degrees, radians, skip");
    private readonly Option<string> convention = command.DeclareChoice(
        "--convention", "The time convention of CSV or NumPy data: exp(−iωt) or exp(+jωt)", "physics", "engineering");
    private readonly Option<string> unit =
        command.Declare<string>("--unit", "UNIT", "The frequency unit of data that states none, such as GHz");

    public TableOptions Of(ParseResult parsed) => new()
    {
        Unit = parsed.GetValue(unit),
        Convention = parsed.GetChoice<TimeConvention>(convention),
        TraceColumns = parsed.GetValue(columns)?.Split(',') ?? [],
    };
}
