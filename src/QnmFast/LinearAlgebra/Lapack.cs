using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>
/// The LAPACK in use: MKL if it is found, else OpenBLAS, else managed code. The environment variable <c>QNMFAST_LAPACK</c>
/// picks one: <c>mkl</c>, <c>openblas</c>, <c>managed</c> or the path of a library. It is loaded when first needed; a choice
/// that cannot be loaded then throws <see cref="DllNotFoundException"/>.
/// </summary>
public static class Lapack
{
    private const string Variable = "QNMFAST_LAPACK";

    private static readonly Lazy<ILapack> Chosen = new(() => Load(Environment.GetEnvironmentVariable(Variable)));

    /// <summary><c>mkl</c>, <c>openblas</c>, <c>managed</c>, or <c>lapack</c> for another native library.</summary>
    public static string Name => Provider.Name;

    /// <summary>The library's own account of its version and build.</summary>
    public static string Description => Provider.Description;

    internal static ILapack Provider => Chosen.Value;

    internal static ILapack Load(string? choice) => choice?.Trim().ToUpperInvariant() switch
    {
        null or "" => Probe(MklNames()) ?? Probe(OpenBlasNames()) ?? (ILapack)new ManagedLapack(),
        "MANAGED" => new ManagedLapack(),
        "MKL" => Probe(MklNames()) ?? throw Missing(choice, $"none of {string.Join(", ", MklNames())} was found"),
        "OPENBLAS" => Probe(OpenBlasNames()) ?? throw Missing(choice, $"none of {string.Join(", ", OpenBlasNames())} was found"),
        _ => TryOpen(choice, out string cause) ?? throw Missing(choice, cause),
    };

    private static IEnumerable<string> MklNames()
    {
        string[] names = OperatingSystem.IsWindows() ? ["mkl_rt.dll", "mkl_rt.2.dll"]
            : OperatingSystem.IsMacOS() ? ["libmkl_rt.dylib", "libmkl_rt.2.dylib"]
            : ["libmkl_rt.so", "libmkl_rt.so.2"];
        string[] folders = Environment.GetEnvironmentVariable("MKLROOT") is { Length: > 0 } root
            ? [Path.Join(root, "lib"), Path.Join(root, "lib", "intel64"), Path.Join(root, "bin"), Path.Join(root, "redist", "intel64")]
            : [];
        return names.Concat(folders.SelectMany(folder => names.Select(name => Path.Join(folder, name))));
    }

    private static string[] OpenBlasNames() =>
        OperatingSystem.IsWindows() ? ["libopenblas.dll", "openblas.dll"]
        : OperatingSystem.IsMacOS() ? ["libopenblas.dylib", "/opt/homebrew/opt/openblas/lib/libopenblas.dylib"]
        : ["libopenblas.so.0", "libopenblas.so"];

    private static NativeLapack? Probe(IEnumerable<string> names) =>
        names.Select(name => TryOpen(name, out _)).FirstOrDefault(library => library is not null);

    private static NativeLapack? TryOpen(string name, out string cause)
    {
        cause = "it is not mkl, openblas, managed, or the path of a library that loads here";

        // Searching from this assembly also finds the native assets of the program's NuGet packages.
        if (!NativeLibrary.TryLoad(name, out nint library) && !NativeLibrary.TryLoad(name, typeof(Lapack).Assembly, null, out library))
            return null;
        try
        {
            return new NativeLapack(library);
        }
        catch (EntryPointNotFoundException missing)
        {
            cause = missing.Message;
            return null;
        }
    }

    private static DllNotFoundException Missing(string choice, string cause) => new($"{Variable}={choice} cannot be loaded: {cause}.");
}
