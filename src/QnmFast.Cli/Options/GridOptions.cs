namespace QnmFast.Cli;

internal sealed class GridOptions(Subcommand command, bool hasModes = true)
{
    public RangeOptions Range { get; } =
        new(command, "The first frequency or wavelength", "The last one", needsTo: !hasModes);

    public Option<long?> Points { get; } = command.DeclareCount(
        "--points",
        "The number of evenly spaced points, both ends included "
        + $"(default: {(hasModes ? "a grid that resolves every mode" : $"{DeviceSweeps.DefaultPoints}")})",
        most: 1_000_000_000_000);
}
