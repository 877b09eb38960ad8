using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using QnmFast.Benchmarks;

IConfig config = DefaultConfig.Instance
    .AddJob(Jobs.Short.WithToolchain(InProcessEmitToolchain.Instance).AsDefault())
    .AddDiagnoser(MemoryDiagnoser.Default)
    .WithArtifactsPath(Jobs.Results);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Jobs).Assembly).Run(args.Length > 0 ? args : ["--filter", "*"], config).ToList();
return summaries.All(summary => summary.Reports.All(report => report.Success && report.ResultStatistics is not null)) ? 0 : 1;
