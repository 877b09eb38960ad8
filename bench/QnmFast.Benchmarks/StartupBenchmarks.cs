using System.Diagnostics;

namespace QnmFast.Benchmarks;

/// <summary>The installed tool as a whole process, beside the first release's; bench/run installs both.</summary>
public class StartupBenchmarks
{
    private readonly string folder = Directory.CreateTempSubdirectory("qnmfast-").FullName;

    [GlobalCleanup]
    public void RemoveFolder() => Directory.Delete(folder, recursive: true);

    [Benchmark(Baseline = true)]
    public void Released() => Sweep("QNMFAST_BENCH_RELEASED_TOOL", cache: "off");

    [Benchmark]
    public void Tool() => Sweep("QNMFAST_BENCH_TOOL", cache: folder);

    [Benchmark]
    public void ToolWithoutCache() => Sweep("QNMFAST_BENCH_TOOL", cache: "off");

    private void Sweep(string variable, string cache)
    {
        string tool =
            Environment.GetEnvironmentVariable(variable)
                ?? throw new InvalidOperationException($"{variable} is not set; use bench/run.");
        string[] arguments = ["sweep", "examples/metasurface.csv", "--tune", "auto", "-o", Path.Join(folder, "s.csv")];
        using var process = Process.Start(
            new ProcessStartInfo(tool, arguments)
            {
                RedirectStandardError = true,
                Environment = { ["QNMFAST_CACHE"] = cache }
            })!;
        string messages = process.StandardError.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new InvalidOperationException(messages);
    }
}
