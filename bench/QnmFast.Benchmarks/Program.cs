using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using QnmFast.Benchmarks;

IConfig config = DefaultConfig.Instance
    .AddJob(Jobs.Short.WithToolchain(InProcessEmitToolchain.Instance))
    .AddFilter(new SimpleFilter(
        benchmark => benchmark.Descriptor.Type != typeof(WidthBenchmarks) || benchmark.Job.Infrastructure.Toolchain is not InProcessEmitToolchain))
    .AddDiagnoser(MemoryDiagnoser.Default)
    .WithArtifactsPath(Jobs.Results);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Jobs).Assembly).Run(args.Length > 0 ? args : ["--filter", "*"], config).ToList();
if (!summaries.SelectMany(summary => summary.Reports).All(report => report.Success && report.ResultStatistics is not null))
    return 1;
if (
    summaries.Find(summary =>
        summary.BenchmarksCases.Select(c => c.Descriptor).Distinct().Count(d => d.Type == typeof(CostBenchmarks)) == 2) is
    { } costs)
    CostLaw.Report(costs);
if (summaries.Exists(summary => summary.BenchmarksCases.Any(c => c.Descriptor.Type == typeof(SolveBenchmarks))))
    Console.WriteLine(
        $"Peers: {new LapackPeer(LapackPeer.MklPath, 1, 1).Version}; {new LapackPeer(LapackPeer.OpenBlasPath, 1, 1).Version}");
return 0;
