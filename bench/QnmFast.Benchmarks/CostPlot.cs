using BenchmarkDotNet.Reports;
using QnmFast.Cli;

namespace QnmFast.Benchmarks;

/// <summary>
/// Plots the times of <see cref="CostBenchmarks"/>: a sweep against its points, and where it costs as much as set-up.
/// </summary>
internal static class CostPlot
{
    public static void Report(Summary summary)
    {
        Case[] cases =
        [
            .. summary.Reports.Select(report => new Case(
                (int)report.BenchmarkCase.Parameters["Modes"], (int)report.BenchmarkCase.Parameters["Ports"],
                report.BenchmarkCase.Parameters["points"] as int? ?? 0, report.ResultStatistics!.Median)),
        ];
        Case[] setUps = [.. cases.Where(c => c.F == 0)], sweeps = [.. cases.Where(c => c.F > 0)];
        PlotSweeps(sweeps);
        PlotBreakEven(setUps, sweeps);
    }

    private static void PlotSweeps(Case[] sweeps)
    {
        using var chart = new Chart("A sweep of a general two-port", "points", "time (µs)");
        foreach ((int color, var byModes) in
            sweeps.Where(c => c.P == 2).OrderBy(c => (c.N, c.F)).GroupBy(c => c.N).Index())
            chart.Line(
                $"{byModes.Key} modes",
                [.. byModes.Select(c => Math.Log10(c.F))],
                [.. byModes.Select(c => Math.Log10(c.Nanoseconds / 1e3))],
                color);
        chart.ShowPowersOfTen(horizontal: true, vertical: true);
        chart.Save(Path.Join(Jobs.Results, "sweep-time.png"));
    }

    private static void PlotBreakEven(Case[] setUps, Case[] sweeps)
    {
        using var chart = new Chart(
            "Above its line, set-up costs less than the sweep", "modes", "points at which the two cost the same");
        foreach ((int color, var byPorts) in setUps.GroupBy(c => c.P).Index())
        {
            double[] points =
            [
                .. byPorts.Select(setUp =>
                    BreakEven(setUp, [.. sweeps.Where(c => c.N == setUp.N && c.P == setUp.P).OrderBy(c => c.F)])),
            ];
            chart.Line($"P = {byPorts.Key}", [.. byPorts.Select(c => Math.Log10(c.N))], points, color);
        }

        chart.ShowPowersOfTen(horizontal: true, vertical: true);
        chart.Save(Path.Join(Jobs.Results, "cost.png"));
    }

    /// <summary>log₁₀ of the points, on the straight line in log–log between the two nearest measurements.</summary>
    private static double BreakEven(Case setUp, Case[] sweeps)
    {
        int upper = Math.Clamp(sweeps.Count(c => c.Nanoseconds < setUp.Nanoseconds), 1, sweeps.Length - 1);
        Case a = sweeps[upper - 1];
        Case b = sweeps[upper];
        return double.Lerp(
            Math.Log10(a.F),
            Math.Log10(b.F),
            Math.Log(setUp.Nanoseconds / a.Nanoseconds) / Math.Log(b.Nanoseconds / a.Nanoseconds));
    }

    private sealed record Case(double N, double P, double F, double Nanoseconds);
}
