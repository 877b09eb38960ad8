using System.Diagnostics;
using System.Runtime.InteropServices;

namespace QnmFast.Benchmarks;

/// <summary>
/// A Python process that holds its inputs and repeats a task on request, so that BenchmarkDotNet can time it.
/// </summary>
internal sealed class NumPyPeer : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("qnmfast-");
    private readonly Process python;

    public NumPyPeer(string task, params (string Name, Complex[] Values)[] inputs)
    {
        foreach ((string name, Complex[] values) in inputs)
            File.WriteAllBytes(Path.Join(folder.FullName, name), MemoryMarshal.AsBytes(values.AsSpan()));
        string script = Path.Join(AppContext.BaseDirectory, "Peers", "numpy_peer.py");
        python = Process.Start(
            new ProcessStartInfo(
                Environment.GetEnvironmentVariable("PYTHON") ?? "python3",
                [script, task, folder.FullName])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                Environment = { ["OPENBLAS_NUM_THREADS"] = "1", ["MKL_NUM_THREADS"] = "1" },
            })!;
    }

    public void Repeat(int times) => Ask($"{times}");

    public Complex[] Answer()
    {
        Ask("save");
        return MemoryMarshal.Cast<byte, Complex>(File.ReadAllBytes(Path.Join(folder.FullName, "answer"))).ToArray();
    }

    public void Dispose()
    {
        python.StandardInput.Close();
        python.WaitForExit();
        python.Dispose();
        folder.Delete(recursive: true);
    }

    private void Ask(string request)
    {
        python.StandardInput.WriteLine(request);
        if (python.StandardOutput.ReadLine() != "done")
            throw new InvalidOperationException("The NumPy peer stopped. Set PYTHON to an interpreter that has NumPy.");
    }
}
