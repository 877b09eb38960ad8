using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>
/// The LAPACK in use: MKL if it is found, else OpenBLAS, else managed code. The environment variable
/// <c>QNMFAST_LAPACK</c> picks one: <c>mkl</c>, <c>openblas</c>, <c>managed</c> or the path of a library. It is loaded
/// when first needed; a choice that cannot be loaded then throws <see cref="DllNotFoundException"/>.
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

    private static LapackPlaces Places => new(LapackPlaces.ThisSystem, Environment.GetEnvironmentVariable);

    internal static ILapack Load(string? choice) => choice?.Trim().ToUpperInvariant() switch
    {
        null or "" => Probe(Places.Mkl, out _) ?? Probe(Places.OpenBlas, out _) ?? (ILapack)new ManagedLapack(),
        "MANAGED" => new ManagedLapack(),
        "MKL" => Probe(Places.Mkl, out string cause) ?? throw Missing(choice, cause),
        "OPENBLAS" => Probe(Places.OpenBlas, out string cause) ?? throw Missing(choice, cause),
        _ => TryOpen(choice, out string? cause)
            ?? throw Missing(choice, cause ?? "it is not mkl, openblas, managed, "
                + "or the path of a library that loads here"),
    };

    private static NativeLapack? Probe(IEnumerable<string> names, out string cause)
    {
        cause = $"none of {string.Join(", ", names)} was found";
        foreach (string name in names)
        {
            if (TryOpen(name, out string? flaw) is { } library)
                return library;
            cause = flaw ?? cause;
        }

        return null;
    }

    /// <summary>Null if the library is absent, or if it is there but has a flaw.</summary>
    private static NativeLapack? TryOpen(string name, out string? flaw)
    {
        flaw = null;

        // Searching from this assembly also finds the native assets of the program's NuGet packages.
        if (!NativeLibrary.TryLoad(name, out nint library)
            && !NativeLibrary.TryLoad(name, typeof(Lapack).Assembly, null, out library))
            return null;
        try
        {
            return new NativeLapack(library);
        }
        catch (EntryPointNotFoundException missing)
        {
            flaw = missing.Message;
            return null;
        }
    }

    private static DllNotFoundException Missing(string choice, string cause) => new(
        $"{Variable}={choice} cannot be loaded: {cause}.");
}
