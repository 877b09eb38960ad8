namespace QnmFast.IO;

/// <summary>
/// Paths as the kernel resolves them.
/// .NET cancels <c>link/..</c> as text, where Unix goes to the parent of the link's target.
/// </summary>
internal static class PhysicalPath
{
    private const int MostLinks = 40;

    /// <summary>A path that .NET opens as the kernel would open the given one.</summary>
    public static string ToOpen(string path) =>
        !OperatingSystem.IsWindows() && path.Split('/').Contains("..") ? Resolve(path) : path;

    /// <summary>
    /// The absolute path with every link followed, whether or not its end exists. A link that stands for an open file
    /// descriptor is left alone: its text is only the name that the file once had.
    /// </summary>
    public static string Resolve(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            var file = new FileInfo(path);
            return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        }

        string reached = Path.IsPathRooted(path) ? "/" : Environment.CurrentDirectory;
        var ahead = new Stack<string>(NamesLastFirst(path));
        int links = 0;
        while (ahead.TryPop(out string? name))
        {
            if (name == "..")
            {
                if (!Directory.Exists(reached))
                    throw new InputException(path, 0, $"{reached} is no folder.");
                reached = Path.GetDirectoryName(reached) ?? "/";
                continue;
            }

            string next = Path.Join(reached, name);
            if (new FileInfo(next).LinkTarget is not { } target || (ahead.Count == 0 && IsDescriptor(next)))
            {
                reached = next;
                continue;
            }

            if (++links > MostLinks)
                throw new InputException(path, 0, "its symbolic links form a loop.");
            if (Path.IsPathRooted(target))
                reached = "/";
            foreach (string part in NamesLastFirst(target))
                ahead.Push(part);
        }

        return reached;
    }

    /// <summary>Whether a resolved path names a file descriptor of some process.</summary>
    public static bool IsDescriptor(string resolved) =>
        resolved.Split('/') is ["", "dev", "fd", _] or ["", "proc", .., "fd", _];

    /// <summary>
    /// The file descriptor of this process that a resolved path names, as <c>/dev/stdout</c> names 1; or null.
    /// </summary>
    public static int? OwnDescriptor(string resolved)
    {
        string[] names = resolved.Split('/');
        bool isOwn = IsDescriptor(resolved) && (names[1] == "dev" || names[2] == Invariant($"{Environment.ProcessId}"));
        return isOwn && int.TryParse(names[^1], NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : null;
    }

    private static IEnumerable<string> NamesLastFirst(string path) =>
        path.Split('/').Where(name => name is not ("" or ".")).Reverse();
}
