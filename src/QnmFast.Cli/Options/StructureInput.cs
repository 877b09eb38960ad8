namespace QnmFast.Cli;

/// <summary>The options for solving a structure.</summary>
internal sealed class StructureInput(Subcommand command, bool findsModes = true)
{
    private readonly Option<string[]> settings = command.Declare<string[]>(
        "--set",
        "NAME=VALUE",
        "For a structure: set one of its parameters, or a path such as angle or layers[0].thickness");
    private readonly Option<double?> tolerance = command.DeclareNumber(
        "--tolerance",
        "T",
        "For a periodic structure: add harmonics until S and its lines have settled to this (default: 0.001)");
    private readonly Option<long?> harmonics = command.DeclareCount(
        "--harmonics", "For a periodic structure: a fixed, odd number of harmonics along a period", most: 2001);

    private readonly Option<double?>? accuracy = !findsModes ? null : command.DeclareNumber(
        "--accuracy",
        "E",
        "For a structure: the largest error in S on the band (default: 1e-6, or 1e-5 with tabulated materials)");
    private readonly Option<SpectralValue?>? maxDecay = !findsModes ? null : command.DeclareSpectral(
        "--max-decay", "G", "For a structure: search for modes by the contour method, down to this decay");

    public DeviceOptions Of(ParseResult parsed, RangeOptions? range) => new()
    {
        Range = range?.Of(parsed) ?? new TypedRange(),
        Settings = parsed.GetValue(settings) ?? [],
        Solver = new SolverOptions
        {
            Tolerance = parsed.GetValue(tolerance) ?? new SolverOptions().Tolerance,
            Harmonics = (int?)parsed.GetValue(harmonics),
        },
        Accuracy = accuracy is null ? null : parsed.GetValue(accuracy),
        MaxDecay = maxDecay is null ? null : parsed.GetValue(maxDecay),
    };
}
