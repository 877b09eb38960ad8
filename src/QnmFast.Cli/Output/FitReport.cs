namespace QnmFast.Cli;

/// <summary>What the user is told of a fit, and the tables that it makes.</summary>
internal static class FitReport
{
    public static ModeTable[] Tables(BandFit fit, string? unit) =>
    [
        .. fit.Tables.Select(modes =>
            new ModeTable(modes)
            {
                Unit = unit,
                Axis = SpectralAxis.Spoken,
                IsReciprocal = Reciprocity.IsReciprocal(modes),
            }),
    ];

    /// <param name="fit">The fit.</param>
    /// <param name="source">What it was made from, such as "14 direct solves".</param>
    public static string[] Notes(BandFit fit, string source)
    {
        int resonances =
            fit.Tables.Sum(table => Enumerable.Range(0, table.Count).Count(n => IsResonanceInBand(table, n)));
        string pieces = fit.Tables.Count > 1 ? $", in {fit.Tables.Count} pieces" : "";
        return
        [
            $"{source} gave {resonances} resonance(s) from {fit.Band}{pieces}; the error in S is {fit.Error.Value:g2}, "
                + $"measured with {fit.Checks} of them held out.",
            $"A line narrower than {SpectralAxis.SayWidth(fit.HiddenWidth, fit.Band.Center, 1)} could hide "
            + "between those.",
        ];
    }

    private static bool IsResonanceInBand(ModeSet table, int mode) =>
        !table.Background[mode] && table.Band!.Value.Contains(table.Poles[mode].Real);
}
