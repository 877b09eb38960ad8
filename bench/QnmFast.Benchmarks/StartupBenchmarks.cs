using System.Diagnostics;

namespace QnmFast.Benchmarks;

/// <summary>The installed tool as a whole process; bench/run installs it.</summary>
public class StartupBenchmarks
{
    private readonly string folder = Directory.CreateTempSubdirectory("qnmfast-").FullName;
    private byte[] text = [];

    private string Output => Path.Join(folder, "s.csv");

    [GlobalSetup(Target = nameof(WritingThoseBytes))]
    public void MakeText()
    {
        MillionPointsToCsv();
        text = File.ReadAllBytes(Output);
    }

    [GlobalCleanup]
    public void RemoveFolder() => Directory.Delete(folder, recursive: true);

    [Benchmark(Baseline = true)]
    public void Tool() => Sweep(cache: folder);

    [Benchmark]
    public void ToolWithoutCache() => Sweep(cache: "off");

    [Benchmark]
    public void MillionPointsToCsv() => Sweep(cache: folder, "--points", "1000000");

    [Benchmark]
    public void WritingThoseBytes() => IO.AtomicFile.Write(Output, stream => stream.Write(text));

    private void Sweep(string cache, params string[] more)
    {
        string tool = Environment.GetEnvironmentVariable("QNMFAST_BENCH_TOOL")
            ?? throw new InvalidOperationException("QNMFAST_BENCH_TOOL is not set; use bench/run.");
        string[] arguments = ["sweep", "examples/metasurface.csv", "--tune", "auto", "-o", Output, .. more];
        Directory.CreateDirectory(folder);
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
