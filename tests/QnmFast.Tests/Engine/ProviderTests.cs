using System.Diagnostics;
using System.Runtime.InteropServices;
using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

/// <summary>How each build of a native LAPACK is found, refused and kept to one thread.</summary>
public class ProviderTests
{
    [Theory]
    [InlineData("pthread")]
    [InlineData("openmp")]
    [InlineData("serial")]
    public void EveryOpenBlasBuildGivesTheSameBitsFromAnyThread(string build)
    {
        ILapack lapack = Lapack.Load(DebianBuild(build));
        var random = new Random(5);
        Matrix<Complex> a = Matrix.From(200, 200, (_, _) => random.NextComplex());
        Complex[] Solve()
        {
            Matrix<Complex> b = lapack.Multiply(a, a);
            return lapack.LuSolve(a.Copy(), b) ? b.Data : [];
        }

        Complex[] alone = Solve();
        Near(a.Data, alone, 1e-10);
        int differing = 0;
        Thread[] threads = [.. Enumerable.Range(0, 4).Select(_ => new Thread(() =>
            Interlocked.Add(
                ref differing,
                Enumerable.Range(0, 10).Count(_ => !Solve().AsSpan().SequenceEqual(alone)))))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.Equal(0, differing);
    }

    [Fact]
    public unsafe void OpenMpCountIsOneOnEachThreadAndIsRestored()
    {
        nint library = NativeLibrary.Load(DebianBuild("openmp"));
        int Count() => ((delegate* unmanaged<int>)NativeLibrary.GetExport(library, "omp_get_max_threads"))();
        var vendor = new NativeVendor(library);
        using var outer = vendor.OneThread();
        (int Inside, int After) seen = default;
        var other = new Thread(() =>
        {
            ((delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "omp_set_num_threads"))(3);
            using (vendor.OneThread())
                seen.Inside = Count();
            seen.After = Count();
        });
        other.Start();
        other.Join();
        Assert.Equal((1, 3), seen);
    }

    [Theory]
    [InlineData("WINDOWS", "CONDA_PREFIX", "root/Library/bin/mkl_rt.2.dll")]
    [InlineData("WINDOWS", "CONDA_PREFIX", "root/Library/bin/openblas.dll")]
    [InlineData("OSX", "CONDA_PREFIX", "root/lib/libopenblas.0.dylib")]
    [InlineData("OSX", "HOMEBREW_PREFIX", "root/opt/openblas/lib/libopenblas.dylib")]
    [InlineData("OSX", "", "/usr/local/opt/openblas/lib/libopenblas.dylib")]
    public void EachSystemIsSearchedWhereItsPackagesInstall(string system, string variable, string expected)
    {
        var places = new LapackPlaces(OSPlatform.Create(system), name => name == variable ? "root" : null);
        Assert.Contains(expected, places.Mkl.Concat(places.OpenBlas).Select(path => path.Replace('\\', '/')));
    }

    [Theory]
    [InlineData("CONDA_PREFIX", "", "mkl: ")]
    [InlineData("MKLROOT", "LP64", "mkl: ")]
    [InlineData("MKLROOT", "GNU,ilp64", "64-bit integers")]
    public void MklIsFoundUnderItsPrefixAndRefusedWithWideIntegers(string variable, string layer, string expected)
    {
        string? mkl = Environment.GetEnvironmentVariable("QNMFAST_TEST_MKL");
        Available(mkl is not null && OperatingSystem.IsLinux(), "mkl");
        var start = new ProcessStartInfo("sh", ["-c", "dotnet \"$0\" info 2>&1", typeof(Cli.App).Assembly.Location])
        {
            RedirectStandardOutput = true,
            Environment =
            {
                ["QNMFAST_LAPACK"] = "mkl",
                [variable] = Directory.GetParent(mkl!)!.Parent!.FullName,
                ["MKL_INTERFACE_LAYER"] = layer,
            },
        };
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        Assert.Contains(expected, output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("managed")]
    [InlineData("openblas")]
    [InlineData("mkl")]
    public void EigenvaluesOfSingularAndExtremeMatricesAreFound(string name)
    {
        ILapack lapack = LapackTests.Provider(name);
        Func<int, int, Complex>[] shapes =
        [
            (_, _) =>
                1, (i, j) => i == 3 && j == 3 ? 1 : 0, (i, j) => j == i + 1 ? 1 : 0, (i, j) => i == (j + 1) % 4 ? 1 : 0,
            (i, j) => i + j == 3 ? Complex.ImaginaryOne : 0, (i, j) => (i + 1) * new Complex(j, 1),
        ];
        foreach (
            (Func<int, int, Complex> entry, double scale) in
            from shape in shapes from size in new[] { 1, 1e-250, 1e250 } select (shape, size))
        {
            Matrix<Complex> a = Matrix.From(4, 4, entry);
            Complex[] values =
                [.. lapack.Eigen(Matrix.From(4, 4, (i, j) => a[i, j] * scale), null).Select(value => value / scale)];
            static Complex Trace(Matrix<Complex> m) => m[0, 0] + m[1, 1] + m[2, 2] + m[3, 3];
            Near(Trace(a), values.Aggregate(Complex.Add), 1e-13);
            Near(Trace(lapack.Multiply(a, a)), values.Select(value => value * value).Aggregate(Complex.Add), 1e-12);
        }
    }

    private static string DebianBuild(string build)
    {
        string machine = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "aarch64" : "x86_64";
        string path = $"/usr/lib/{machine}-linux-gnu/openblas-{build}/libopenblas.so.0";
        Available(File.Exists(path), $"libopenblas0-{build}");
        return path;
    }
}
