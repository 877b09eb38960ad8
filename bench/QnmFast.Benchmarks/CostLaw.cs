using BenchmarkDotNet.Reports;
using QnmFast.Cli;
using QnmFast.LinearAlgebra;

namespace QnmFast.Benchmarks;

/// <summary>
/// Fits the times of <see cref="CostBenchmarks"/>, and plots the number of points at which a sweep costs as much as set-up.
/// </summary>
internal static class CostLaw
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
        bool UsesPanels(Case c) => c.N >= Panels.FewestTerms && c.F >= 1000;
        Fit(
            "set-up",
            setUps,
            ("", c => 1),
            ("·N", c => c.N),
            ("·NP²", c => c.N * c.P * c.P),
            ("·N²", c => c.N * c.N),
            ("·N²P", c => c.N * c.N * c.P));
        Fit(
            "direct sweep",
            [.. sweeps.Where(c => !UsesPanels(c))],
            ("", c => 1),
            ("·FP²", c => c.F * c.P * c.P),
            ("·FN", c => c.F * c.N),
            ("·FNP²", c => c.F * c.N * c.P * c.P));
        Fit(
            "panel sweep",
            [.. sweeps.Where(UsesPanels)],
            ("·F", c => c.F),
            ("·FP²", c => c.F * c.P * c.P),
            ("·N", c => c.N),
            ("·NP²", c => c.N * c.P * c.P));

        using var chart = new Chart("Above its line, set-up costs less than the sweep", "modes", "points at which the two cost the same");
        foreach ((int color, var byPorts) in setUps.GroupBy(c => c.P).Index())
        {
            double[] points =
            [
                .. byPorts.Select(setUp => BreakEven(setUp, [.. sweeps.Where(c => c.N == setUp.N && c.P == setUp.P).OrderBy(c => c.F)])),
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
        (Case a, Case b) = (sweeps[upper - 1], sweeps[upper]);
        return double.Lerp(
            Math.Log10(a.F),
            Math.Log10(b.F),
            Math.Log(setUp.Nanoseconds / a.Nanoseconds) / Math.Log(b.Nanoseconds / a.Nanoseconds));
    }

    /// <summary>Least squares on the relative error.</summary>
    private static void Fit(string name, Case[] cases, params (string Name, Func<Case, double> Of)[] terms)
    {
        Matrix<double> shares = Matrix.From(cases.Length, terms.Length, (i, j) => terms[j].Of(cases[i]) / cases[i].Nanoseconds);
        double[] costs = LeastSquares.Step(shares, [.. cases.Select(_ => -1.0)]), fitted = shares.Times(costs);
        Console.WriteLine($"Cost law, {name}: {string.Join(" + ", terms.Select((term, j) => $"{costs[j]:g2}{term.Name}"))} ns; "
            + $"fitted/measured from {fitted.Min():f2} to {fitted.Max():f2}");
    }

    private sealed record Case(double N, double P, double F, double Nanoseconds);
}
