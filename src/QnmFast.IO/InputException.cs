namespace QnmFast.IO;

/// <summary>A file that cannot be read, with the place and the cause.</summary>
/// <param name="path">The file.</param>
/// <param name="line">The line, from 1; 0 if the cause is not on one line.</param>
/// <param name="cause">What is wrong, and how to mend it.</param>
public sealed class InputException(string path, int line, string cause)
    : Exception(line > 0 ? Invariant($"{path}, line {line}: {cause}") : $"{path}: {cause}")
{
    /// <summary>The file.</summary>
    public string Path => path;

    /// <summary>The line, from 1; 0 if the cause is not on one line.</summary>
    public int Line => line;
}
