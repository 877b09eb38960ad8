using BenchmarkDotNet.Jobs;
using Perfolizer.Horology;

namespace QnmFast.Benchmarks;

/// <summary>How benchmarks are run.</summary>
internal static class Jobs
{
    public const string Results = "artifacts/benchmarks";

    /// <summary>
    /// About a second a case, so that the whole suite takes minutes. The warm-up outlasts the JIT's tiering delay.
    /// </summary>
    public static Job Short => Job.Default.WithIterationTime(TimeInterval.FromMilliseconds(50))
        .WithWarmupCount(6)
        .WithIterationCount(10)
        .WithUnrollFactor(1).WithEvaluateOverhead(false).WithMinInvokeCount(1).DontEnforcePowerPlan();
}
