using System.Runtime.InteropServices;

namespace QnmFast.LinearAlgebra;

/// <summary>Where a native LAPACK may be: first by name, for the system's loader, and then in known folders.</summary>
/// <param name="system">The operating system.</param>
/// <param name="variable">Reads the environment.</param>
internal sealed class LapackPlaces(OSPlatform system, Func<string, string?> variable)
{
    /// <summary>Only a development install has the plain name. Others have the version of the interface.</summary>
    private static readonly string[] MklVersions = ["", ".3", ".2", ".1"];

    public static OSPlatform ThisSystem =>
        OperatingSystem.IsWindows() ? OSPlatform.Windows
        : OperatingSystem.IsMacOS() ? OSPlatform.OSX
        : OSPlatform.Linux;

    public string[] Mkl => Everywhere(
        Array.ConvertAll(MklVersions, version => FileName("mkl_rt", version)),
        [.. Under("MKLROOT", "lib", "lib/intel64", "bin", "redist/intel64"), .. Conda]);

    public string[] OpenBlas => Everywhere(
        system == OSPlatform.Windows
            ? ["libopenblas.dll", "openblas.dll"]
            : [FileName("openblas", ".0"), FileName("openblas", "")],
        [.. Conda, .. Under("HOMEBREW_PREFIX", "opt/openblas/lib"), .. MacFolders]);

    private IEnumerable<string> Conda => Under("CONDA_PREFIX", system == OSPlatform.Windows ? "Library/bin" : "lib");

    /// <summary>Homebrew's on Apple's processors and on Intel's, and MacPorts'.</summary>
    private string[] MacFolders => system == OSPlatform.OSX
        ? ["/opt/homebrew/opt/openblas/lib", "/usr/local/opt/openblas/lib", "/opt/local/lib"]
        : [];

    private static string[] Everywhere(string[] names, string[] folders) =>
        [.. names, .. folders.SelectMany(_ => names, (folder, name) => Path.Join(folder, name))];

    private string FileName(string library, string version) =>
        system == OSPlatform.Windows ? $"{library}{version}.dll"
        : system == OSPlatform.OSX ? $"lib{library}{version}.dylib"
        : $"lib{library}.so{version}";

    private IEnumerable<string> Under(string name, params string[] folders) =>
        variable(name) is { Length: > 0 } root
            ? folders.Select(folder => Path.Join([root, .. folder.Split('/')]))
            : [];
}
