namespace QnmFast;

/// <summary>Exceptions as a user should read them.</summary>
internal static class ErrorText
{
    public const string OutOfMemory =
        "There is not enough memory for this. Use fewer points, modes, ports, harmonics or threads, or raise the "
        + "process's memory limit.";

    /// <summary>The message without the parameter name that .NET appends, which means nothing outside code.</summary>
    public static string ForUser(this Exception error) => error is OutOfMemoryException
        ? OutOfMemory
        : error.Message.Split(" (Parameter '")[0];
}
