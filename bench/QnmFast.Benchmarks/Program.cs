using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using QnmFast.Benchmarks;

IConfig config = DefaultConfig.Instance
    .AddJob(Jobs.Short.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(20), logOutput: true)))
    .AddFilter(new SimpleFilter(
        benchmark =>
            benchmark.Descriptor.Type != typeof(WidthBenchmarks)
            || benchmark.Job.Infrastructure.Toolchain is not InProcessEmitToolchain))
    .AddFilter(new SimpleFilter(benchmark =>
        MetasurfaceBenchmarks.HasPeer || benchmark.Descriptor.DisplayInfo != "MetasurfaceBenchmarks.NumPy"))
    .AddDiagnoser(MemoryDiagnoser.Default)
    .WithArtifactsPath(Jobs.Results);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Jobs).Assembly)
    .Run(args.Length > 0 ? args : ["--filter", "*"], config)
    .ToList();
if (!summaries.SelectMany(summary => summary.Reports)
    .All(report => report.Success && report.ResultStatistics is not null))
    return 1;
static int CostMethods(Summary summary) =>
    summary.BenchmarksCases.Select(benchmark => benchmark.Descriptor)
        .Distinct()
        .Count(method => method.Type == typeof(CostBenchmarks));
if (summaries.Find(summary => CostMethods(summary) == 2) is { } costs)
    CostPlot.Report(costs);
if (summaries.Exists(summary => summary.BenchmarksCases.Any(c => c.Descriptor.Type == typeof(SolveBenchmarks))))
    Console.WriteLine(
        $"Peers: {new LapackPeer(LapackPeer.MklPath, 1, 1).Version}; "
        + $"{new LapackPeer(LapackPeer.OpenBlasPath, 1, 1).Version}");
return 0;
