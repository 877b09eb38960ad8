using System.Runtime.Loader;

namespace QnmFast.Cli;

/// <summary>
/// Has the runtime compile, on another core, the methods that this command needed before. The kernels and the generic
/// code cannot be precompiled, and compiling them as they are met is most of a short run.
/// </summary>
/// <remarks>
/// The list is a file in the user's cache folder. The runtime reads it at the start and rewrites it in place at the
/// end, which tasks that share a home folder would garble. So each run reads a copy in a folder of its own, and removes
/// that folder, which stops the rewriting. Only if the list is stale does the folder come back at the end, for a new
/// list to be renamed into place. Nothing depends on any of this, so failures are ignored.
/// </remarks>
internal sealed class StartupProfile(string shared, string own) : IDisposable
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(1);

    /// <summary>
    /// Null unless there will be a new list to keep. <c>QNMFAST_CACHE</c> names another folder, or is <c>off</c>.
    /// </summary>
    public static StartupProfile? Start(string command)
    {
        string? folder = Environment.GetEnvironmentVariable("QNMFAST_CACHE") ?? UsualFolder();
        if (folder is null or "" or "off" || Environment.ProcessorCount < 2)
            return null;
        try
        {
            string ownFolder = Directory.CreateDirectory(Path.Join(folder, Path.GetRandomFileName())).FullName;
            string name = command + ".jit", shared = Path.Join(folder, name), own = Path.Join(ownFolder, name);
            if (File.Exists(shared))
                File.Copy(shared, own);
            AssemblyLoadContext.Default.SetProfileOptimizationRoot(ownFolder);
            AssemblyLoadContext.Default.StartProfileOptimization(name);

            // A list from before this build was installed is of no use to it.
            DateTime written = File.GetLastWriteTimeUtc(shared);
            bool isFresh = DateTime.UtcNow - written < Lifetime
                && written > Directory.GetLastWriteTimeUtc(AppContext.BaseDirectory);
            File.Delete(own);
            Directory.Delete(ownFolder);
            return isFresh ? null : new StartupProfile(shared, own);
        }
        catch (Exception error) when (IsFailure(error))
        {
            return null;
        }
    }

    public void Dispose()
    {
        try
        {
            DirectoryInfo ownFolder = Directory.CreateDirectory(Path.GetDirectoryName(own)!);
            AssemblyLoadContext.Default.StartProfileOptimization(null);
            if (File.Exists(own))
                File.Move(own, shared, overwrite: true);
            ownFolder.Delete();
        }
        catch (Exception error) when (IsFailure(error))
        {
            // The next run starts a little slower.
        }
    }

    private static string? UsualFolder()
    {
        string? home = Environment.GetEnvironmentVariable("HOME");
        string? root = OperatingSystem.IsWindows()
            ? Environment.GetEnvironmentVariable("LOCALAPPDATA")
            : Environment.GetEnvironmentVariable("XDG_CACHE_HOME") ?? (home is null ? null : Path.Join(home, ".cache"));
        return Path.IsPathRooted(root) ? Path.Join(root, "qnmfast") : null;
    }

    /// <summary>.NET reports a file that passes the system's limit on size as an argument out of range.</summary>
    private static bool IsFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;
}
